package io.fadectl.iq;

import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.InputException;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.cli.Main;
import io.fadectl.formats.rays.Band;
import io.fadectl.formats.rays.RayFile;
import io.fadectl.formats.taps.ImportedTaps;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSource;
import io.fadectl.frames.Interval;
import io.fadectl.frames.StoredFrames;
import io.fadectl.iq.ports.FilePort;
import io.fadectl.iq.ports.IqLog;
import io.fadectl.iq.taps.SequenceTaps;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Period;
import io.fadectl.time.Times;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Threads that die, and files that change while they are read. */
class FailureTest {
  private static final int SAMPLES = 1_000_000;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTapsFileThatChangesLeavesTheOldOutput(boolean truncate) throws Exception {
    Path taps = taps();
    Path in = Outside.namedPipe(folder);
    Path out = Files.writeString(folder.resolve("y.cf32"), "earlier");
    var result =
        inBackground(
            () ->
                Cli.run(
                    "emulate",
                    taps,
                    "--rate=1kHz",
                    "--sample-rate=100kHz",
                    "--in",
                    in,
                    "--out",
                    out));
    try (OutputStream samples = Files.newOutputStream(in)) {
      samples.write(new byte[8 * 1000]);
      damage(taps, truncate);
      samples.write(new byte[8 * SAMPLES]);
    } catch (IOException readerHasGivenUp) {
      // Its exit code says why.
    }
    assertThat(result.get().expect(2).err()).contains("taps.npy has changed", "was not kept");
    assertThat(out).hasContent("earlier");
    assertNoDraft();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anInputThatChangesIsNamed(boolean truncate) throws Exception {
    Path in = Iq.write(folder.resolve("x.cf32"), Iq.constant(SAMPLES, 1));
    Path out = Outside.namedPipe(folder);
    var result =
        inBackground(
            () ->
                Cli.run(
                    "emulate",
                    "relay",
                    "--link=source:relay",
                    "--sample-rate=100MHz",
                    "--in",
                    in,
                    "--out",
                    out));
    try (InputStream samples = Files.newInputStream(out)) {
      assertThat(samples.read()).isNotNegative();
      damage(in, truncate);
      samples.transferTo(OutputStream.nullOutputStream());
    }
    assertThat(result.get().expect(2).err()).contains("x.cf32: it has changed", "is incomplete");
  }

  /** This is how replay and export get their frames. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void changedFramesOfATapsFileAreNeverGivenOut(boolean truncate) throws IOException {
    Path taps = taps();
    FrameSource source = read(taps).open();
    damage(taps, truncate);
    assertThatThrownBy(() -> source.render(0, 10_000, new float[20_000]))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("taps.npy has changed");
  }

  @Test
  void aTapsFileThatIsReplacedByNameKeepsItsFrames() throws IOException {
    Path taps = taps();
    StoredFrames stored = read(taps);
    float[] before = new float[20_000];
    stored.open().render(0, 10_000, before);
    Cli.run("generate", folder.resolve("p.yaml"), "--seed=9", "--duration=1s", "-o", taps)
        .expect(0);
    float[] after = new float[20_000];
    stored.open().render(0, 10_000, after);
    assertThat(after).isEqualTo(before);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aThreadThatDiesKeepsNoOutput(boolean byError) throws IOException {
    FrameSequence model = FrameSequence.of(Profiles.grid(1, 1, 1, 0, ""));
    FrameSource dying =
        (first, count, frames) -> {
          if (first < 500) {
            Arrays.fill(frames, 1);
          } else if (byError) {
            throw new InternalError("on purpose");
          } else {
            throw new ArithmeticException("on purpose");
          }
        };
    var stored =
        new StoredFrames(
            "dying",
            Optional.empty(),
            1e9,
            model.times(),
            model.links(),
            model.tapsPerLink(),
            () -> dying);
    Path in = Iq.write(folder.resolve("x.cf32"), Iq.constant(SAMPLES, 1));
    Path out = folder.resolve("y.cf32");
    var network =
        new SampleEmulator(
            new SequenceTaps(stored),
            List.of(
                Radio.sender("t0", List.of(new FilePort(in, Optional.empty())), Levels.DEFAULT),
                Radio.receiver(
                    "r0", List.of(new FilePort(out, Optional.empty())), Levels.DEFAULT, 0)),
            new IqOptions(Optional.of(1e6), 0, Optional.empty(), Optional.empty()),
            NanoClock.system(),
            new IqLog(line -> {}));
    assertThatThrownBy(() -> network.run(() -> {})).hasMessage("on purpose");
    assertThat(out).doesNotExist();
    assertNoDraft();
  }

  @Test
  void theSimulatorEndsWhenAThreadDies() throws Exception {
    var text = new StringWriter();
    var lines = new PrintWriter(text);
    var exitCode = inBackground(() -> Main.run(lines, lines, "sim", "--listen=tcp://:0"));
    Outside.await(() -> text.toString().contains("listening on"));
    Times.startDaemon(
        "test-dying",
        () -> {
          throw new InternalError("on purpose");
        });
    assertThat(exitCode.get()).isEqualTo(70);
    assertThat(text.toString()).contains("a thread of the simulated device died", "on purpose");
  }

  private Path taps() throws IOException {
    Path profile = Files.writeString(folder.resolve("p.yaml"), Profiles.gridText(1, 1, 1, 0, ""));
    Path taps = folder.resolve("taps.npy");
    Cli.run("generate", profile, "--duration=10s", "-o", taps).expect(0);
    return taps;
  }

  private static StoredFrames read(Path taps) {
    var band = new Band(Optional.empty(), Optional.empty(), false);
    var given =
        new RayFile.Given(
            Optional.of(Period.ofHz(1000)),
            Optional.empty(),
            List.of(),
            Optional.empty(),
            List.of(),
            band);
    var whole = new Interval(Optional.empty(), Optional.empty());
    return ImportedTaps.read(taps, given, Optional.empty(), whole, note -> {}).frames();
  }

  /** Cuts the second half off, or rewrites it in place with zeros. */
  private static void damage(Path file, boolean truncate) throws IOException {
    try (FileChannel channel = FileChannel.open(file, WRITE)) {
      int half = (int) channel.size() / 16 * 8;
      if (truncate) {
        channel.truncate(half);
      } else {
        channel.write(ByteBuffer.allocate(half), half);
      }
    }
  }

  private void assertNoDraft() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      assertThat(files).noneMatch(file -> file.toString().endsWith(".part"));
    }
  }

  private static <T> CompletableFuture<T> inBackground(Supplier<T> work) {
    return CompletableFuture.supplyAsync(work, task -> Times.startDaemon("test-command", task));
  }
}
