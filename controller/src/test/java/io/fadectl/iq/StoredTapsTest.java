package io.fadectl.iq;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Outside;
import io.fadectl.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Stored frames at the edges: their start and end, their rate, and a device with too few taps. */
class StoredTapsTest {
  @TempDir Path folder;
  private Path taps;
  private Path in;
  private Path out;

  @BeforeEach
  void store() throws IOException {
    taps = folder.resolve("taps.sigmf-meta");
    Cli.run("generate", "single-mobile-small-scale", "--rate=100Hz", "--duration=1s", "-o", taps)
        .expect(0);
    in = Iq.write(folder.resolve("in.cf32"), Iq.random(1050, 1));
    out = folder.resolve("out.cf32");
  }

  @Test
  void aRecordingThatEndsBeforeItsTapsGivesTheSameSamplesAgain() throws IOException {
    Path recording = folder.resolve("run.fadectl");
    onSamples("emulate", taps, "--record", recording).expect(0);
    float[] first = Iq.read(out);
    onSamples("emulate", recording).expect(0);
    assertThat(Iq.read(out)).isEqualTo(first);
    Cli.run("verify", recording).expect(0);
  }

  @Test
  void aStartBetweenFramesIsNamed() {
    assertThat(onSamples("emulate", taps, "--start=104ms").expect(0).err())
        .contains("begins with the next, at 110 ms");
    assertThat(onSamples("emulate", taps, "--start=110ms").expect(0).err())
        .doesNotContain("the next");
  }

  @Test
  void aSweepDoesNotBlameTheRadioForTapsThatRunOut() {
    assertThat(
            sweep("--start=950ms", "--failed-as=x=0", "--", "echo", "{\"x\": 1}").expect(1).err())
        .contains("does not count", "550 of the 1050 samples");
  }

  @Test
  void aSweepStopsIfItsInputChanges() {
    String test = "echo '{\"x\": 1}'; printf 12345678 >> " + in;
    assertThat(sweep("--seeds=1..2", "--", Outside.program("sh"), "-c", test).expect(2).err())
        .contains("in.cf32 has changed during the sweep");
    assertThat(folder.resolve("s/junit.xml")).content().contains("not finished");
    String touch = "echo '{\"x\": 1}'; touch -d 2001-01-01 " + in;
    sweep("--force", "--seeds=1..2", "--", Outside.program("sh"), "-c", touch).expect(0);
  }

  @Test
  void aSweepOfOneFrameOnDevicesIsRefused() {
    assertThat(
            Cli.run("sweep", taps, "--duration=10ms", "-o", folder.resolve("s"), "--", "true")
                .expect(2)
                .err())
        .contains("give --duration");
  }

  @Test
  void aRecordingAtTooLowARateIsNamed() {
    Path recording = folder.resolve("run.fadectl");
    onSamples("emulate", "single-mobile-small-scale", "--record", recording).expect(0);
    assertThat(Cli.run("check", recording, "--rate=10Hz").expect(0).err()).contains("undersamples");
  }

  @Test
  void aLinkWhosePowerMovesIntoADroppedTapIsNotClean() throws IOException {
    float[] frames = new float[4 * 1000];
    for (int n = 0; n < 1000; n++) {
      frames[4 * n + (n < 950 ? 0 : 2)] = 0.1f;
    }
    Iq.write(folder.resolve("hop.sigmf-data"), frames);
    Path hop =
        Files.writeString(
            folder.resolve("hop.sigmf-meta"),
            "{\"global\": {\"core:datatype\": \"cf32_le\", \"core:sample_rate\": 1000,"
                + " \"core:num_channels\": 2}}");
    assertThat(Cli.run("run", hop, "--delays=0ns,100ns", "--device=sim:?taps=1").expect(1).err())
        .contains("at 950 ms, all of it in taps that the device has no room for");
  }

  private Cli.Result sweep(Object... args) {
    return onSamples(
        "sweep",
        taps,
        Stream.concat(Stream.of("-o", folder.resolve("s"), "--attempts=1"), Stream.of(args))
            .toArray());
  }

  private Cli.Result onSamples(String command, Object channel, Object... args) {
    Stream<Object> fixed =
        Stream.of(command, channel, "--sample-rate=10kHz", "--in", in, "--out", out);
    return Cli.run(Stream.concat(fixed, Stream.of(args)).toArray());
  }
}
