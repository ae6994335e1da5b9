package io.fadectl.iq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.cli.Cli;
import io.fadectl.profile.Profile;
import io.fadectl.profile.ShippedFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Input powers, noise and full scale, against what is measured in the outputs. */
class LevelsTest {
  private static final int SAMPLES = 50_000;
  private static final double LOSS_DB = 17;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"65 dB, -12 dB", "auto, auto"})
  void eachReceiverHasItsSnrWhateverItsSendersLevel(String loud, String quiet) throws IOException {
    float[] a = input("a.cf32", 65);
    float[] b = input("b.cf32", -12);

    String log =
        bench(
                "{node: a, in: a.cf32, out: to-a.cf32, input_power: " + loud + ", snr: 7 dB}",
                "{node: b, in: b.cf32, out: to-b.cf32, input_power: " + quiet + ", snr: 23 dB}")
            .expect(0)
            .err();

    assertThat(snrDb("to-a.cf32", b)).isCloseTo(7, within(0.1));
    assertThat(snrDb("to-b.cf32", a)).isCloseTo(23, within(0.1));
    assertThat(log)
        .contains("a sent at a power of 65.0 dB", "b sent at a power of -12.0 dB")
        .contains("SNR of 7.0 dB", "SNR of 23.0 dB")
        .doesNotContain("warning");
  }

  @ParameterizedTest
  @CsvSource({"70, true", "10.5, true", "9.5, false", "-9.5, false", "-24, true"})
  void aPowerFarFromTheAssumedOneIsNamedWithTheRightFigure(double powerDb, boolean warns)
      throws IOException {
    float[] x = input("x.cf32", powerDb);

    String log = pair("--snr=20").expect(0).err();

    assertThat(snrDb("y.cf32", x)).isCloseTo(20 + powerDb, within(0.1));
    assertThat(log).contains("SNR of " + (20 + powerDb) + " dB");
    assertThat(log.contains("--input-power " + powerDb + "dB")).isEqualTo(warns);
    assertThat(pair().expect(0).err()).doesNotContain("warning", "SNR");
  }

  @Test
  void noiseMayBeAbsoluteOrCountedInABand() throws IOException {
    float[] x = input("x.cf32", 30);

    assertThat(pair("--noise-power=-5").expect(0).err()).contains("SNR of 18.0 dB");
    assertThat(snrDb("y.cf32", x)).isCloseTo(30 - LOSS_DB + 5, within(0.1));
    pair("--snr=20", "--input-power=30", "--snr-bandwidth=100kHz").expect(0);
    assertThat(snrDb("y.cf32", x)).as("over ten times the band").isCloseTo(10, within(0.1));
  }

  @Test
  void theSilenceBetweenBurstsDoesNotLowerThePower() throws IOException {
    float[] x = Iq.constant(SAMPLES, 10);
    Arrays.fill(x, 2 * 500, 2 * (SAMPLES - 500), 0);
    Iq.write(folder.resolve("x.cf32"), x);

    assertThat(pair("--snr=5", "--input-power=auto").expect(0).err())
        .contains("power of 20.0 dB", "SNR of 5.0 dB");
  }

  @Test
  void samplesBeyondFullScaleAreCounted() throws IOException {
    float[] x = Iq.constant(SAMPLES, 1);
    Arrays.fill(x, 0, 2 * 3, (float) (-2 * Math.pow(10, LOSS_DB / 20)));
    Iq.write(folder.resolve("x.cf32"), x);

    assertThat(pair("--full-scale=1.0").expect(0).err())
        .contains("beyond its full scale of 1, by up to 6.0 dB", "3 were beyond");
    assertThat(pair("--full-scale=2.1").expect(0).err()).doesNotContain("beyond");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          in: a.cf32                              | snr: 1 dB, noise_power: 0 dB | 'snr' sets the noise too
          in: a.cf32                              | input_power: 0 dB            | this radio has no 'in'
          in: a.cf32                              | snr_bandwidth: 2 MHz         | more than the sample rate
          in: a.cf32, optional: true              | snr: 1 dB                    | only a radio on ZeroMQ
          in: zeros.cf32, input_power: auto       | snr: 1 dB                    | zeros.cf32 is silent
          in: "tcp://:1", input_power: auto       | snr: 1 dB                    | only a file can be read twice
          in: "tcp://:1"                          | in: "tcp://127.0.0.1:1"      | is also the 'in' on line 3
          """)
  void whatCannotWorkIsRefused(String sender, String receiver, String cause) throws IOException {
    input("a.cf32", 0);
    Iq.write(folder.resolve("zeros.cf32"), new float[20]);

    assertThat(
            bench("{node: a, " + sender + "}", "{node: b, out: y, " + receiver + "}")
                .expect(2)
                .err())
        .contains(cause);
  }

  /** On files, with srsRAN's powers at full load. */
  @ParameterizedTest
  @CsvSource({"srsran-4g, 2", "srsran-4g-two-ues, 3"})
  void theShippedCellsHaveTheSnrThatIsAskedFor(String name, int radios) throws IOException {
    input("2000", 64.7);
    input("2001", 64);
    input("2002", 64);
    String text = ShippedFiles.ownOrShippedBench(Path.of(name), warning -> {}).text();
    Path bench =
        Files.writeString(
            folder.resolve("bench.yaml"),
            text.replace("tcp://127.0.0.1:", "").replace("optional: true", ""));

    String log = Cli.run("emulate", name, "--bench", bench, "--snr=20").expect(0).err();

    assertThat(log).doesNotContain("warning");
    assertThat(log.lines().filter(line -> line.contains(" received ")))
        .hasSize(radios)
        .allMatch(
            line -> line.contains(line.startsWith("enb") ? "SNR of 20.0 dB" : "SNR of 19.7 dB"));
    assertThat(Profile.load(name, warning -> {}).links()).hasSize(2 * (radios - 1));
    assertThat(Cli.run("emulate", "relay", "--bench", name).expect(2).err()).contains("'enb'");
  }

  /** The gNB's precoder shares its power, 12 dB below full scale, between the two ports. */
  @Test
  void theShippedCellWithTwoAntennasHasItsSnrWithinFullScale() throws IOException {
    for (String port : List.of("2000", "2001", "2002", "2003")) {
      input(port, -12 - 10 * Math.log10(2));
    }
    String name = "srsran-5g-2x2";
    String text = ShippedFiles.ownOrShippedBench(Path.of(name), warning -> {}).text();
    Path bench =
        Files.writeString(
            folder.resolve("bench.yaml"),
            text.replace("tcp://127.0.0.1:", "").replace("optional: true", ""));

    String log = Cli.run("emulate", name, "--bench", bench, "--snr=20").expect(0).err();

    assertThat(log).doesNotContain("warning").containsPattern("ue received .* SNR of 20.0 dB\\R");
  }

  /** The cell sends at its stated power for a fifth of the time, and otherwise 15 dB less. */
  @Test
  void aCellAtPartLoadHasTheSnrThatItsBusyMomentsMeet() throws IOException {
    float[] x = input("a.cf32", 65);
    int busy = x.length / 10 * 2;
    for (int i = busy; i < x.length; i++) {
      x[i] *= (float) Math.pow(10, -15 / 20.0);
    }
    Iq.write(folder.resolve("a.cf32"), x);
    String cell = "{node: a, in: a.cf32, input_power: %s dB, full_load: %s}";
    String handset = "{node: b, out: y.cf32, snr: 25 dB}";

    assertThat(bench(cell.formatted(65, true), handset).expect(0).err())
        .contains("SNR of 25.0 dB")
        .doesNotContain("warning");
    Iq.write(folder.resolve("busy.cf32"), Arrays.copyOf(Iq.read(folder.resolve("y.cf32")), busy));
    assertThat(snrDb("busy.cf32", Arrays.copyOf(x, busy))).isCloseTo(25, within(0.2));
    assertThat(bench(cell.formatted(65, false), handset).expect(0).err())
        .contains("SNR of 18.5 dB");
    assertThat(bench(cell.formatted(80, true), handset).expect(0).err())
        .contains("SNR of 3.5 dB", "to what it sends at full load")
        .doesNotContain("--input-power");
    assertThat(bench(cell.formatted(80, false), handset).expect(0).err())
        .contains("set its input_power in the bench to 58.5 dB")
        .doesNotContain("--input-power");
  }

  private float[] input(String name, double powerDb) throws IOException {
    float[] samples = Iq.random(SAMPLES, name.hashCode());
    double energy = 0;
    for (float value : samples) {
      energy += value * value;
    }
    for (int i = 0; i < samples.length; i++) {
      samples[i] *= (float) Math.sqrt(Math.pow(10, powerDb / 10) * SAMPLES / energy);
    }
    Iq.write(folder.resolve(name), samples);
    return samples;
  }

  private double snrDb(String output, float[] sent) throws IOException {
    return -Iq.errorDb(
        Iq.read(folder.resolve(output)),
        n -> Iq.at(sent, n).multiply(Math.pow(10, -LOSS_DB / 20)),
        0,
        sent.length / 2);
  }

  private Cli.Result pair(String... flags) throws IOException {
    Stream<Object> fixed =
        Stream.of(
            "emulate",
            profile(),
            "--link=a:b",
            "--sample-rate=1MHz",
            "--in",
            folder.resolve("x.cf32"),
            "--out",
            folder.resolve("y.cf32"));
    return Cli.run(Stream.concat(fixed, Stream.of(flags)).toArray());
  }

  private Cli.Result bench(String a, String b) throws IOException {
    String text = "sample_rate: 1 MHz\nradios:\n- " + a + "\n- " + b;
    return Cli.run(
        "emulate", profile(), "--bench", Files.writeString(folder.resolve("bench.yaml"), text));
  }

  private Path profile() throws IOException {
    return Files.writeString(
        folder.resolve("p.yaml"),
        "nodes: [{name: a}, {name: b}]\ndefaults: {fading: none, path_loss: " + LOSS_DB + " dB}");
  }
}
