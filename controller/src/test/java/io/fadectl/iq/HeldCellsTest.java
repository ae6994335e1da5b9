package io.fadectl.iq;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Outside;
import io.fadectl.cli.Cli;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.ComplexUtils;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Colosseum's cells hold until the next timestamp, wherever their frames go. */
class HeldCellsTest {
  private static final int CELLS = 17;
  private static final int SAMPLES_PER_CELL = 10;

  @TempDir static Path folder;

  /** Cell n has one tap of -20 dB, whose phase is n squared. */
  @BeforeAll
  static void writeFiles() throws Exception {
    Outside.run(
        Outside.python(
            "numpy as np, scipy.io, os",
            """
            os.chdir(sys.argv[1])
            cells = np.empty((2, 2, 17), object)
            for at in np.ndindex(cells.shape):
                cells[at] = {'delay': [0.0], 'iq': [0.1 * np.exp(1j * at[2] ** 2)]}
            scipy.io.savemat('even.mat', {'chMatrix': cells, 'time': 10.0 * np.arange(17)})
            """,
            folder));
    Iq.write(folder.resolve("ones.cf32"), Iq.constant(CELLS * SAMPLES_PER_CELL, 1));
  }

  @Test
  void evenlySpacedCellsHoldAndSoDoesTheirRecording() throws IOException {
    Path recording = folder.resolve("emulated.fadectl");

    assertHolds(folder.resolve("even.mat"), "--record=" + recording);
    assertHolds(recording);
    Cli.run("verify", recording).expect(0);
  }

  @Test
  @Tag("slow")
  void aRecordingOfADeviceRunHolds() throws IOException {
    Path recording = folder.resolve("run.fadectl");
    Cli.run("run", folder.resolve("even.mat"), "--lead=200ms", "--record", recording);

    assertHolds(recording);
  }

  @Test
  void sigmfTapsHold() throws IOException {
    Path taps = folder.resolve("taps.sigmf-meta");
    Cli.run("generate", folder.resolve("even.mat"), "-o", taps).expect(0);

    assertHolds(taps);
  }

  private static void assertHolds(Path channel, Object... flags) throws IOException {
    Path out = folder.resolve("out.cf32");
    Stream<Object> fixed =
        Stream.of(
            "emulate",
            channel,
            "--link=node1:node2",
            "--sample-rate=1kHz",
            "--in",
            folder.resolve("ones.cf32"),
            "--out",
            out);
    assertThat(Cli.run(Stream.concat(fixed, Stream.of(flags)).toArray()).expect(0).err())
        .doesNotContain("Doppler period");

    float[] samples = Iq.read(out);
    assertThat(samples).hasSize(2 * CELLS * SAMPLES_PER_CELL);
    for (int i = 0; i < CELLS * SAMPLES_PER_CELL; i++) {
      int cell = i / SAMPLES_PER_CELL;
      assertThat(Iq.at(samples, i).subtract(ComplexUtils.polar2Complex(0.1, cell * cell)).abs())
          .as("sample %s", i)
          .isLessThan(1e-6);
    }
  }
}
