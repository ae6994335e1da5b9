package io.fadectl.iq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.cli.Cli;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Holds the SNR that is reported against the output's own. Inputs are constant, so that is its mean
 * against its variance.
 */
class PrintedSnrTest {
  private static final int SAMPLES = 100_000;
  private static final double TOLERANCE_DB = 0.15;

  @TempDir Path folder;

  @Test
  void samplesBeyondTheDurationDoNotCount() throws IOException {
    emulate(1, 0, "y.cf32", "--in", input("x", SAMPLES / 4, 1, 0.001f), "--duration=25ms");

    assertThat(reportedDb())
        .isCloseTo(snrDb(Iq.read(folder.resolve("y.cf32"))), within(TOLERANCE_DB))
        .isGreaterThan(25);
  }

  @Test
  void antennasThatTakeTurnsDoNotCountAsSendingAtOnce() throws IOException {
    emulate(
        2,
        0,
        "y.cf32",
        "--in",
        input("a", SAMPLES / 2, 1, 0),
        "--in",
        input("b", SAMPLES / 2, 0, 1));

    assertThat(snrDb(Iq.read(folder.resolve("y.cf32")))).isCloseTo(20, within(TOLERANCE_DB));
    assertThat(reportedDb()).isCloseTo(20, within(TOLERANCE_DB));
  }

  @Test
  void roundingToIntegersCountsAsNoise() throws IOException {
    Cli.Result result = emulate(1, 70, "y.cs16", "--in", input("x", SAMPLES, 1, 1));

    var integers =
        ByteBuffer.wrap(Files.readAllBytes(folder.resolve("y.cs16")))
            .order(ByteOrder.LITTLE_ENDIAN)
            .asShortBuffer();
    float[] received = new float[integers.remaining()];
    IntStream.range(0, received.length).forEach(i -> received[i] = integers.get(i));
    assertThat(reportedDb()).isCloseTo(snrDb(received), within(TOLERANCE_DB)).isLessThan(19.5);
    assertThat(result.err())
        .contains("rounding its output to integers lowers the SNR by about 0.6 dB");
  }

  @Test
  void burstsWithAWeakSignalBetweenThemGetAWarning() throws IOException {
    Cli.Result result = emulate(1, 0, "y.cf32", "--in", input("x", SAMPLES / 5, 1, 0.004f));

    assertThat(result.err()).contains("sends up to 7.0 dB above its mean power");
  }

  @Test
  void aSweepKeepsItsPointsWarningsInItsFolder() throws IOException {
    Cli.run(
            "sweep",
            profile(1, 0),
            "-o",
            folder.resolve("out"),
            "--sample-rate=1MHz",
            "--seeds=1..3",
            "--in",
            input("x", SAMPLES, 2, 2),
            "--out",
            folder.resolve("y.cs16"),
            "--",
            "echo",
            "{\"x\": 1}")
        .expect(0);

    assertThat(Cli.json(folder.resolve("out/results.json")).get("warnings"))
        .singleElement()
        .asString()
        .contains("and 2 other points: ", "samples were clipped");
    assertThat(folder.resolve("out/report.html")).content().contains("samples were clipped");
  }

  /** Real samples, whose value changes once. */
  private Path input(String name, int firstCount, float first, float rest) throws IOException {
    float[] samples = new float[2 * SAMPLES];
    IntStream.range(0, SAMPLES).forEach(n -> samples[2 * n] = n < firstCount ? first : rest);
    return Iq.write(folder.resolve(name + ".cf32"), samples);
  }

  private Cli.Result emulate(int antennas, int lossDb, String output, Object... more)
      throws IOException {
    Stream<Object> fixed =
        Stream.of(
            "emulate",
            profile(antennas, lossDb),
            "--sample-rate=1MHz",
            "--snr=20",
            "--input-power=auto",
            "--report",
            folder.resolve("report.json"),
            "--out",
            folder.resolve(output));
    return Cli.run(Stream.concat(fixed, Stream.of(more)).toArray()).expect(0);
  }

  private Path profile(int antennas, int lossDb) throws IOException {
    return Files.writeString(
        folder.resolve("p.yaml"),
        """
        nodes: [{name: a, role: tx, antennas: %s}, {name: b, role: rx}]
        defaults: {fading: none, path_loss: %s dB}
        """
            .formatted(antennas, lossDb));
  }

  private double reportedDb() throws IOException {
    return Cli.json(folder.resolve("report.json")).at("/radios/1/snr_db").asDouble();
  }

  private static double snrDb(float[] samples) {
    int count = samples.length / 2;
    double real = IntStream.range(0, count).mapToDouble(n -> samples[2 * n]).sum() / count;
    double imaginary = IntStream.range(0, count).mapToDouble(n -> samples[2 * n + 1]).sum() / count;
    double power =
        IntStream.range(0, samples.length).mapToDouble(i -> (double) samples[i] * samples[i]).sum()
            / count;
    double signal = real * real + imaginary * imaginary;
    return 10 * Math.log10(signal / (power - signal));
  }
}
