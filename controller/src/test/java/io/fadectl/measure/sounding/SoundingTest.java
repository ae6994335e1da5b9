package io.fadectl.measure.sounding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.Witness;
import io.fadectl.cli.Cli;
import io.fadectl.device.DeviceUri;
import io.fadectl.formats.measurements.MeasuredArray;
import io.fadectl.formats.measurements.MeasurementFile;
import io.fadectl.instruments.parts.Simulations;
import io.fadectl.run.schedule.LiveRun;
import io.fadectl.sim.DeviceObserver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class SoundingTest {
  @TempDir Path folder;

  @Test
  void theSimulatedSounderHasTheSetSnrAndBurstsGainSixDecibels() throws IOException {
    assertThat(errorDb("--burst=1")).isCloseTo(-30, within(0.5));
    assertThat(errorDb("--burst=4")).isCloseTo(-36, within(0.5));
    assertThat(errorDb("--snr=200", "--tones=16", "--start=1h"))
        .as("without noise, the chain is exact")
        .isLessThan(-100);

    JsonNode sidecar = Cli.json(folder.resolve("h.json"));
    assertThat(sidecar.at("/times_s/3").asDouble()).isCloseTo(3600 + 1.13, within(0.002));
    assertThat(sidecar.at("/frequencies_hz/15").asDouble()).isEqualTo(3.815e9);
    assertThat(sidecar.at("/links/63").asText()).isEqualTo("tx8:rx8");
  }

  @Test
  void warnsWhenTheChannelMovesDuringAScanOrABurst() {
    assertThat(
            Cli.run("sound", "office-8x8", "--duration=1s", "--guard=1ms", "-o", "/dev/null")
                .expect(0)
                .err())
        .contains("a scan takes 64", "a burst spans");
  }

  @Test
  void aCalibratedBenchPassesWhereAnUncalibratedOneFails() throws IOException {
    Path bench = Profiles.ROOT.resolve("profiles/benches/over-the-air.yaml");
    Path flat = folder.resolve("flat.npy");
    Path offsets = folder.resolve("offsets.csv");
    Path played = folder.resolve("played.npy");
    Cli.run("sound", "over-the-air", "--bench", bench, "--unfaded", "--duration=5s", "-o", flat)
        .expect(0);
    Cli.run("calibrate", flat, "-o", offsets).expect(0);
    assertThat(
            Files.readAllLines(offsets).stream()
                .skip(1)
                .mapToDouble(line -> Double.parseDouble(line.replaceAll(".*,", "")))
                .toArray())
        .containsExactly(new double[] {3, 7.5, 11, 5.2}, within(0.03));

    Cli.run("sound", "over-the-air", "--bench", bench, "-o", played).expect(0);
    assertThat(Cli.run("validate", "over-the-air", "--sounding", played).expect(1).out())
        .containsPattern("fail +Gain of each link: phone2:ap1");
    Cli.run("sound", "over-the-air", "--bench", bench, "--calibration", offsets, "-o", played)
        .expect(0);
    Cli.run("validate", "over-the-air", "--sounding", played).expect(0);
  }

  /** The taps stand still and differ from link to link, so a wrong port or byte order shows. */
  @ParameterizedTest
  @CsvSource({"pna, text", "pna, binary", "znb, text", "znb, binary"})
  void switchesAndAnAnalyserMeasureWhatTheEmulatorPlays(String analyser, String transfer)
      throws Exception {
    Path profile =
        Files.writeString(
            folder.resolve("p.yaml"),
            Profiles.gridText(2, 0, 2, 0, "fading: none, " + Profiles.taps(3))
                + "duration: 1 ms\n"
                + "links: [{from: t0, to: r1, path_loss: 6 dB}, {from: t1, to: r0, taps: epa}]");
    try (var rack = new Simulations()) {
      String sounder =
          "sounder: {analyser: '%s?transfer=%s', sender_switch: '%s?type=sp4t', receiver_switch: '%s?channels=1011,1012'}\n"
              .formatted(
                  rack.start(DeviceUri.parse(analyser + "://:0"), DeviceObserver.NONE),
                  transfer,
                  rack.start(
                      DeviceUri.parse("minicircuits-switch://:0?type=sp4t"), DeviceObserver.NONE),
                  rack.start(
                      DeviceUri.parse("scpi-switch://:0?channels=1011,1012"), DeviceObserver.NONE));
      Path alone = Files.writeString(folder.resolve("alone.yaml"), sounder);
      Path through = folder.resolve("through.npy");
      Cli.run("sound", profile, "--bench", alone, "--guard=0", "--links=t0:r0", "-o", through)
          .expect(0);
      Path bench =
          Files.writeString(
              folder.resolve("bench.yaml"),
              sounder
                  + "devices: [{name: e, uri: '"
                  + rack.start(DeviceUri.parse("tcp://:0"), DeviceObserver.NONE)
                  + "'}]");
      Cli.run(
              "sound",
              profile,
              "--bench",
              bench,
              "--guard=1ms",
              "--lead=300ms",
              "--through",
              through,
              "-o",
              folder.resolve("h.npy"),
              "--truth",
              folder.resolve("truth.npy"))
          .expect(0);
    }
    assertThat(errorDb()).isLessThan(-100);
  }

  @Test
  void anInterruptedSoundingOverTcpKeepsItsSamples() throws Exception {
    var witness = new Witness();
    try (var sim = LiveRun.simulate("tcp://:0", witness);
        var sound =
            Cli.start(
                folder,
                "sound",
                "relay",
                "--device",
                sim.uri(),
                "--lead=500ms",
                "--interval=50ms",
                "-o",
                folder.resolve("h.npy"),
                "--truth",
                folder.resolve("truth.npy"))) {
      Outside.await(() -> witness.frames.size() > 1000 || !sound.process().isAlive());
      sound.process().destroy();
      sound.expect(143);
    }
    assertThat(MeasurementFile.readSounding(folder.resolve("h.npy")).rows())
        .isEqualTo(Cli.json(folder.resolve("h.json")).get("times_s").size())
        .isPositive();
    assertThat(Cli.json(folder.resolve("h.json")).get("complete").asBoolean()).isFalse();
    assertThat(errorDb()).isLessThan(-30);
    assertThat(witness.notes).containsExactly("safe state (mute): stopped");
  }

  private double errorDb(String... flags) {
    if (flags.length > 0) {
      Stream<Object> command =
          Stream.of(
              "sound",
              "office-8x8",
              "--duration=8s",
              "-o",
              folder.resolve("h.npy"),
              "--truth",
              folder.resolve("truth.npy"));
      Cli.run(Stream.concat(command, Stream.of(flags)).toArray()).expect(0);
    }
    MeasuredArray measured = MeasurementFile.readSounding(folder.resolve("h.npy"));
    MeasuredArray exact = MeasurementFile.readSounding(folder.resolve("truth.npy"));
    double error = 0;
    double power = 0;
    for (int i = 0; i < exact.rows() * exact.links() * exact.columns(); i++) {
      int row = i / exact.columns() / exact.links();
      int link = i / exact.columns() % exact.links();
      int tone = i % exact.columns();
      power +=
          Math.pow(exact.real(row, link, tone), 2) + Math.pow(exact.imaginary(row, link, tone), 2);
      error +=
          Math.pow(exact.real(row, link, tone) - measured.real(row, link, tone), 2)
              + Math.pow(exact.imaginary(row, link, tone) - measured.imaginary(row, link, tone), 2);
    }
    return 10 * Math.log10(error / power);
  }
}
