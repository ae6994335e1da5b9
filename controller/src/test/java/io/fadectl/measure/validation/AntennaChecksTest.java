package io.fadectl.measure.validation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.measure.validation.theory.Eigenmodes;
import io.fadectl.measure.validation.theory.MatrixTheory;
import io.fadectl.model.Link;
import io.fadectl.model.antennas.ComplexMatrix;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.analysis.integration.SimpsonIntegrator;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AntennaChecksTest {
  private static final String RAYLEIGH = "fading: rayleigh, ";

  @TempDir Path folder;

  @Test
  void theEigenmodesOfAKnownMatrix() {
    var matrix = new ComplexMatrix(2, 2, (i, k) -> i == k ? Complex.ZERO : new Complex(i, 3.0 * k));
    var modes = new Eigenmodes(List.of(matrix));
    // Scaled to a mean power of 1, its modes have 3.6 and 0.4, and each sender has an SNR of 5.
    assertThat(modes.capacities[0]).isCloseTo(Math.log(19 * 3) / Math.log(2), within(1e-9));
    assertThat(modes.conditionsDb[0]).isCloseTo(20 * Math.log10(3), within(1e-9));
  }

  /** Telatar's integral for 2x2, whose eigenvalues have the density (1 + (1 − x)²)·exp(−x). */
  @Test
  void theTheorysCapacityIsTelatars() {
    Link link = Profiles.parse(text(2, 2, "fading: rayleigh")).links().get(0);
    var theory =
        new MatrixTheory(link.antennas().model(), link.delays(), Map.of(link.fading(), 1.0));
    double integral =
        new SimpsonIntegrator()
            .integrate(
                1_000_000,
                x -> Math.log1p(5 * x) / Math.log(2) * (1 + (1 - x) * (1 - x)) * Math.exp(-x),
                0,
                40);
    assertThat(StatUtils.mean(theory.eigenmodes().capacities))
        .isCloseTo(integral, within(0.005 * integral));
  }

  @Test
  void thePageHasTheDistributions() throws IOException {
    Path page = folder.resolve("report.html");
    Path profile = write("p.yaml", text(2, 2, RAYLEIGH + "correlation: medium"));
    assertThat(Cli.run("validate", profile, "--duration=20s", "-o", page).expect(0).out())
        .containsPattern("pass +Antenna correlation: ")
        .containsPattern("pass +Power of each antenna pair: ")
        .containsPattern("pass +Capacity: ");
    assertThat(Files.readString(page))
        .contains("samples of 8 antenna pairs on 2 links,")
        .contains("Antenna correlation: a:b", "Capacity: a:b", "Condition number: a:b")
        .doesNotContain("NaN");
  }

  /** Pairs that fade together must not count as separate evidence in the other checks either. */
  @ParameterizedTest
  @Tag("slow")
  @ValueSource(
      strings = {
        RAYLEIGH + "correlation: high",
        RAYLEIGH + "taps: tgn-b, correlation: tgn",
        "fading: {a: 1, b: 0}, double_scattering: keyhole",
        "fading: {a: 0.4, b: 0.4}, taps: epa, correlation: medium-a",
        "fading: measured, correlation: medium",
        "fading: none"
      })
  void generatedFadingPasses(String settings) throws IOException {
    assertThat(Cli.run("validate", write("p.yaml", text(4, 2, settings))).expect(0).out())
        .containsPattern("pass +Antenna correlation")
        .containsPattern("pass +Capacity");
  }

  @ParameterizedTest
  @Tag("slow")
  @CsvSource(
      delimiter = '|',
      value = {
        "rayleigh, correlation: medium | rayleigh, correlation: high | Antenna correlation",
        "rayleigh, correlation: {rx: [[1, 0.3j], [-0.3j, 1]]} | rayleigh, correlation: {rx: [[1,"
            + " -0.3j], [0.3j, 1]]} | Antenna correlation: .* imaginary",
        "rayleigh, taps: tgn-b, correlation: tgn | rayleigh, taps: tgn-b | Antenna correlation: .*"
            + " tap",
        "{a: 1, b: 0} | {a: 1, b: 0}, double_scattering: keyhole | Capacity"
      })
  void aCaptureOfOtherAntennasFails(String wanted, String played, String check) throws IOException {
    Path capture = folder.resolve("h.npy");
    Cli.run("generate", write("q.yaml", text(2, 2, "fading: " + played)), "--seed=9", "-o", capture)
        .expect(0);
    Path profile = write("p.yaml", text(2, 2, "fading: " + wanted));
    assertThat(Cli.run("validate", profile, "--capture", capture).expect(1).out())
        .containsPattern("fail +" + check);
  }

  @Test
  @Tag("slow")
  void aRecordTooShortToTellIsNoPass() throws IOException {
    Path profile = write("p.yaml", text(2, 2, "fading: {a: 1, b: 0}"));
    assertThat(Cli.run("validate", profile, "--duration=2s").out())
        .containsPattern("not judged +Antenna correlation");
  }

  @Test
  @Tag("slow")
  void someOfALinksPairsHaveACorrelationButNoCapacity() throws IOException {
    Path profile = write("p.yaml", text(2, 2, RAYLEIGH + "correlation: high"));
    assertThat(Cli.run("validate", profile, "--links=a.1:b.2,a.2:b.1").expect(0).out())
        .containsPattern("pass +Antenna correlation: a.1:b.2 with a.2:b.1")
        .doesNotContain("Capacity");
  }

  @Test
  @Tag("slow")
  void aScanThatIsTooSlowForTheFadingIsNotJudged() throws IOException {
    Path profile = write("p.yaml", text(2, 2, RAYLEIGH + "correlation: high"));
    Path sounding = folder.resolve("h.npy");
    Cli.run("sound", profile, "--guard=10ms", "--burst=1", "--tones=31", "-o", sounding).expect(0);
    assertThat(Cli.run("validate", profile, "--sounding", sounding).out())
        .containsPattern("not judged +Antenna correlation: the channel changes while");
  }

  private static String text(int senders, int receivers, String settings) {
    return """
    version: 2
    duration: 100 s
    update_rate: 125 Hz
    nodes: [{name: a, antennas: %d}, {name: b, antennas: %d, speed: 1 m/s}]
    defaults: {%s}
    """
        .formatted(senders, receivers, settings);
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }
}
