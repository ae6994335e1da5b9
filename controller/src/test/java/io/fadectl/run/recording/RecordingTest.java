package io.fadectl.run.recording;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.InputException;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.Witness;
import io.fadectl.cli.Cli;
import io.fadectl.profile.Profile;
import io.fadectl.run.schedule.LiveRun;
import io.fadectl.sim.DeviceObserver;
import io.fadectl.time.Times;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecordingTest {
  /** A run with a fault and one of each action. It must never change. */
  private static final Path VERSION_1 = Path.of("src/test/resources/recordings/version-1.fadectl");

  @TempDir Path folder;

  @Test
  void formatVersionOneStillOpensAndVerifies() {
    assertThat(Cli.run("verify", VERSION_1).expect(0).out())
        .contains(
            "seed 42, model version 1",
            "fault of",
            "\"pause\"",
            "\"step\"",
            "\"seek\"",
            "\"loss_db\":6.5",
            "\"mixture\"")
        .contains(
            "digest eda4b462a2b39150d3b5ba02169371049d3e7c758a5b39247b362b093486fa6f",
            "every frame equals");
  }

  /** The first release made these, and left out the tables' columns of "LOS path" and "Rice". */
  @ParameterizedTest
  @ValueSource(strings = {"los-path.fadectl", "rice.fadectl"})
  void aDelayTableIsReadAsItWasWhenItWasRecorded(String name) {
    assertThat(Cli.run("verify", VERSION_1.resolveSibling(name)).expect(0).out())
        .contains("every frame equals");
  }

  @Test
  void aNewRecordingKeepsTheLineOfSightOfAStandardsHeading() throws Exception {
    Files.writeString(
        folder.resolve("own.csv"),
        "delay_ns,power_db,Fading distribution\n0,-1,LOS path\n0,-10,Rayleigh\n50,-12,Rayleigh\n");
    Path file =
        Files.writeString(
            folder.resolve("p.yaml"),
            "duration: 20 ms\n"
                + "nodes: [{name: a, speed: 1 m/s}, {name: b}]\n"
                + "defaults: {taps: own.csv, fading: standard}");
    Profile profile = Profile.load(file.toString(), warning -> {});
    assertThat(profile.channel().shape().taps()).isEqualTo(2);

    Cli.run("verify", Recordings.write(folder.resolve("new.fadectl"), profile)).expect(0);
  }

  @Test
  @Tag("slow")
  void aReplayOverTcpGivesTheDeviceTheSameDigest() throws Exception {
    Files.writeString(folder.resolve("own.csv"), "delay_ns,power_db\n0,0\n30,-4\n");
    Path profile =
        Files.writeString(folder.resolve("p.yaml"), Profiles.gridText(2, 1, 2, 0, "taps: own.csv"));
    Path file = folder.resolve("r");
    try (var sim = LiveRun.simulate("tcp://:0", DeviceObserver.NONE)) {
      JsonNode first =
          report(
              "run",
              profile,
              "--start=70s",
              "--duration=0.4s",
              "--links=t1:*",
              "--record",
              file,
              "--device",
              sim.uri());
      Files.delete(profile);
      Files.delete(folder.resolve("own.csv"));
      JsonNode again =
          report(
              "replay",
              file,
              "--device",
              sim.uri(),
              "--expect-digest",
              first.get("digest").asText());
      assertThat(again.get("device_digest")).isEqualTo(first.get("device_digest"));
      assertThat(again.get("seed").asInt()).isEqualTo(5);
    }
    Cli.run("verify", file).expect(0);
    assertThat(report("replay", file, "--start=70.3s", "--links=t1:r1").get("digest").asText())
        .isEqualTo(
            digest(
                Profiles.grid(
                    2,
                    1,
                    2,
                    0,
                    "taps: [{delay: 0 ns, power: 0 dB}, {delay: 30 ns, power: -4 dB}]")));

    byte[] before = Files.readAllBytes(file);
    assertThat(Cli.run("run", "relay", "--record", file).expect(2).err()).contains("--force");
    assertThat(Cli.run("replay", file, "--record", file, "--force").expect(2).err())
        .contains("input itself");
    assertThat(file).hasBinaryContent(before);
  }

  @Test
  void aFlippedByteIsFoundWhereverItIs() throws Exception {
    byte[] sound = Files.readAllBytes(VERSION_1);
    Path file = folder.resolve("r");
    for (int at = 0; at < sound.length; at += at < 64 || at > sound.length - 4 ? 1 : 3) {
      byte[] damaged = sound.clone();
      damaged[at] ^= (byte) (1 << (at % 8));
      Files.write(file, damaged);
      try (Recording recording = Recording.open(file)) {
        assertThat(recording.damage()).as("byte %d", at).isNotEmpty();
      } catch (InputException e) {
        assertThat(e).hasMessageContaining("damaged");
      }
    }
  }

  @Test
  void aDamagedBlockIsNamedAndNeverPlayed() throws Exception {
    RecordingIndex.FrameBlock frameBlock = frameBlocks().get(1);
    byte[] bytes = Files.readAllBytes(VERSION_1);
    // The last frame of the block ends with the imaginary part of the last link's last tap.
    bytes[(int) frameBlock.place().end() - 3] ^= 1;
    Path file = Files.write(folder.resolve("r"), bytes);
    assertThat(Cli.run("verify", file).expect(1).out())
        .contains("is damaged, which loses frames " + frameBlock.firstFrame())
        .containsPattern("frame " + (frameBlock.endFrame() - 1) + " .*link b:a, tap 1");
    assertThat(Cli.run("replay", file).expect(2).err())
        .containsPattern("block \\d+, at byte \\d+, is damaged");
    assertThat(report("replay", file, "--duration=0.1s").get("frames_applied").asInt())
        .isEqualTo(10);
  }

  @Test
  void framesThatDifferUnderASoundChecksumAreFound() throws Exception {
    BlockFraming.Place place = frameBlocks().get(0).place();
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(VERSION_1));
    bytes.array()[(int) place.end() - 32] ^= 1;
    bytes.put(
        (int) place.offset() - 16,
        BlockFraming.headOf(bytes.slice((int) place.offset(), place.length())).array());
    assertThat(Cli.run("verify", Files.write(folder.resolve("r"), bytes.array())).expect(1).out())
        .containsPattern("frame 19 .*link a:b, tap 0")
        .contains("another digest");
  }

  @Test
  void aCutAnywhereLeavesTheWholeBlocks() throws Exception {
    byte[] whole = Files.readAllBytes(VERSION_1);
    List<RecordingIndex.FrameBlock> frameBlocks = frameBlocks();
    for (int size = (int) frameBlocks.get(0).place().end(); size < whole.length; size += 7) {
      int cut = size;
      try (Recording recording =
          Recording.open(Files.write(folder.resolve("r"), Arrays.copyOf(whole, cut)))) {
        assertThat(recording.cutOff()).isPresent();
        assertThat(recording.damage()).isEmpty();
        assertThat(recording.times.count())
            .isEqualTo(
                frameBlocks.stream()
                    .filter(s -> s.place().end() <= cut)
                    .mapToLong(RecordingIndex.FrameBlock::count)
                    .sum());
      }
    }
  }

  @Test
  void aNewerFormatIsRefused() throws Exception {
    ByteBuffer bytes =
        ByteBuffer.wrap(Files.readAllBytes(VERSION_1)).order(LITTLE_ENDIAN).putInt(8, 2);
    Path file =
        Files.write(
            folder.resolve("r"),
            bytes.putInt(12, BlockFraming.checksum(bytes.slice(0, 12))).array());
    assertThat(Cli.run("replay", file).expect(2).err())
        .contains("format version 2", "newer release");
  }

  @Test
  @Tag("slow")
  void aKilledRunLeavesARecordingThatReplays() throws Exception {
    Path file = folder.resolve("r");
    try (var run = Cli.start(folder, "run", "relay", "--record", file)) {
      Outside.await(() -> file.toFile().length() > 20_000 || !run.process().isAlive());
      run.process().destroyForcibly().waitFor();
    }
    assertThat(Cli.run("verify", file).expect(0).err()).contains("was cut off");
    assertThat(report("replay", file).get("frames_applied").asInt()).isGreaterThanOrEqualTo(200);
  }

  /** The pipe takes nothing until the device has played everything, and then breaks. */
  @Test
  void aStuckDiskDelaysNoFrameAndIsReported() throws Exception {
    Path pipe = Outside.namedPipe(folder);
    var witness = new Witness();
    try (var sim = LiveRun.simulate("tcp://:0", witness)) {
      var run =
          CompletableFuture.supplyAsync(
              () ->
                  Cli.run(
                      "run",
                      "office-8x8",
                      "--duration=0.5s",
                      "--lead=1s",
                      "--record",
                      pipe,
                      "--device",
                      sim.uri()));
      try (InputStream stuck = Files.newInputStream(pipe)) {
        assertThat(stuck.read()).isEqualTo('F');
        Outside.await(() -> witness.outcome != null);
      }
      assertThat(witness.frames).hasSize(500);
      assertThat(run.join().expect(1).err())
          .contains("the recording " + pipe + " ends after 0 frames");
    }
  }

  @Test
  void aUsersTapsFilePlaysThroughTheSamePath() throws Exception {
    String digest =
        Profiles.sha256(Profiles.frames(Profiles.lasting(Profiles.shipped("relay"), 0.1, 1000)));
    Path npy = folder.resolve("h.npy");
    Path sigmf = folder.resolve("h.sigmf-data");
    for (Path file : List.of(npy, sigmf)) {
      Cli.run("generate", "relay", "--duration=0.1s", "-o", file).expect(0);
    }
    assertThat(report("replay", sigmf).get("device_digest").asText()).isEqualTo(digest);
    assertThat(
            report("replay", npy, "--rate=1kHz", "--delays=0ns,60ns").get("device_digest").asText())
        .isEqualTo(digest);
    assertThat(Cli.run("replay", npy).expect(2).err()).contains("--rate");
    assertThat(Cli.run("replay", npy, "--rate=1kHz").expect(2).err()).contains("--delays");
    Cli.run("export", sigmf, "--format=propsim-asc", "-o", folder.resolve("out")).expect(0);

    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(sigmf)).order(LITTLE_ENDIAN);
    Files.write(sigmf, bytes.putFloat(7 * 48 + 24, Float.NaN).array());
    assertThat(Cli.run("replay", sigmf).expect(2).err())
        .contains("frame 7, link source:destination, tap 1");
  }

  private static List<RecordingIndex.FrameBlock> frameBlocks() {
    try (Recording recording = Recording.open(VERSION_1)) {
      return recording.contents.frameBlocks;
    }
  }

  /** Of the last link, from 70.3 s to 70.4 s. */
  private static String digest(Profile profile) {
    return Profiles.sha256(
        Profiles.frames(
            profile
                .withLinks(profile.links().subList(3, 4))
                .withTimes(70_300 * Times.MS, 100 * Times.MS, profile.period())));
  }

  private JsonNode report(Object... args) throws IOException {
    Path report = folder.resolve("report.json");
    Cli.run(Stream.concat(Stream.of(args), Stream.of("--lead=500ms", "--report", report)).toArray())
        .expect(0);
    return Cli.json(report);
  }
}
