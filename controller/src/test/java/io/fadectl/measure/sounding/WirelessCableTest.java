package io.fadectl.measure.sounding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.device.DeviceUri;
import io.fadectl.formats.measurements.MeasuredArray;
import io.fadectl.formats.measurements.MeasurementFile;
import io.fadectl.instruments.parts.Simulations;
import io.fadectl.sim.DeviceObserver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WirelessCableTest {
  private static final Path CHAMBER = Profiles.ROOT.resolve("profiles/benches/chamber.yaml");

  @TempDir Path folder;
  private Path unfaded;
  private Path calibration;

  @BeforeEach
  void nameFiles() {
    unfaded = folder.resolve("unfaded.npy");
    calibration = folder.resolve("chamber.csv");
  }

  /** The inverse of [1 ρ; ρ 1] is [1 −ρ; −ρ 1]/(1 − ρ²), and its singular values are 1 ± ρ. */
  @Test
  void reportsTheFiguresThatAlgebraGives() {
    soundUnfaded("wireless-cable", "--bench=" + CHAMBER);
    String summary = calibrate().expect(0).out();
    double leak = Math.pow(10, -3 / 20.0);
    double headroomDb = -20 * Math.log10(1 - leak);
    assertThat(figure(summary, "isolation (\\S+) dB before")).isCloseTo(3, within(0.1));
    assertThat(figure(summary, "(\\S+) dB after")).isGreaterThan(25);
    assertThat(figure(summary, "costs (\\S+)")).isCloseTo(headroomDb, within(0.2));
    assertThat(figure(summary, "(\\S+) dB with")).isCloseTo(headroomDb + 5, within(0.2));
    assertThat(figure(summary, "number (\\S+)"))
        .isCloseTo(20 * Math.log10((1 + leak) / (1 - leak)), within(0.2));
    assertThat(
            Cli.run("check", "wireless-cable", "--bench", CHAMBER, "--calibration", calibration)
                .expect(0)
                .out())
        .containsPattern("raises the peaks by up to 15.[678] dB");
  }

  @Test
  @Tag("slow")
  void validatePassesWithTheCalibrationAndFailsWithoutIt() {
    soundUnfaded("wireless-cable", "--bench=" + CHAMBER);
    calibrate().expect(0);
    Path played = folder.resolve("played.npy");
    Cli.run("sound", "wireless-cable", "--bench", CHAMBER, "-o", played).expect(0);
    assertThat(Cli.run("validate", "wireless-cable", "--sounding", played).expect(1).out())
        .containsPattern("fail +Antenna correlation")
        .containsPattern("fail +Capacity");
    Cli.run(
            "sound",
            "wireless-cable",
            "--bench",
            CHAMBER,
            "--calibration",
            calibration,
            "-o",
            played)
        .expect(0);
    assertThat(Cli.run("validate", "wireless-cable", "--sounding", played).expect(0).out())
        .containsPattern("pass +Antenna correlation")
        .containsPattern("pass +Capacity");
  }

  /** A noiseless sounder finds the planned fading, to within the isolation that was promised. */
  @ParameterizedTest
  @Tag("slow")
  @CsvSource(
      delimiter = '|',
      value = {
        "2 | 2 | isolation=3dB&loss=1dB,4dB,0dB",
        "1 | 4 | isolation=3dB&loss=2dB,0dB,1dB",
        "4 | 2 | isolation=3dB&chamber=ue&format=block16",
        "2 | 3 | isolation=6dB",
        "2 | 2 | isolation=10dB&grid=10ns&chamber=gnb",
        "2 | 1 | loss=3dB,9dB"
      })
  void theRadioGetsThePlannedChannel(int gnb, int ue, String options) throws IOException {
    Path profile = profile(gnb, ue);
    String device = "--device=sim:?" + options;
    soundUnfaded(profile, device, "--duration=20s", "--snr=40");
    double promisedDb =
        Pattern.compile("(\\S+) dB after")
            .matcher(calibrate().expect(0).out())
            .results()
            .mapToDouble(found -> Double.parseDouble(found.group(1)))
            .min()
            .orElseThrow();
    assertThat(promisedDb).isGreaterThanOrEqualTo(25);
    assertThat(errorDb(profile, device, "--calibration=" + calibration))
        .isLessThan(-Math.min(promisedDb, 40));
    assertThat(errorDb(profile, device)).isGreaterThan(-10);
  }

  /** A leak ρ that is late by the angle θ leaves ρ·θ/(1 − ρ²), and θ is even across the band. */
  @Test
  void aLateLeakLimitsTheIsolationAcrossTheBand() {
    soundUnfaded("wireless-cable", "--device=sim:?isolation=10dB&leak-delay=1ns", "--snr=60");
    double rmsAngle = 2 * Math.PI * 1e-9 * 30e6 / Math.sqrt(12);
    assertThat(figure(calibrate().expect(0).out(), "and (\\S+) dB after"))
        .isCloseTo(-20 * Math.log10(Math.sqrt(0.1) * rmsAngle / 0.9), within(0.2));
  }

  /** Without a through, the analyser's cables add 6 dB and a delay that turns the band by 130°. */
  @Test
  @Tag("slow")
  void anAnalyserAndSwitchesMeasureTheChamberToo() throws Exception {
    try (var rack = new Simulations()) {
      Object[] addresses = new Object[4];
      List<String> parts =
          List.of(
              "pna://:0",
              "minicircuits-switch://:0?type=sp4t",
              "scpi-switch://:0?channels=1011,1012",
              "tcp://:0?isolation=3dB");
      for (int i = 0; i < addresses.length; i++) {
        addresses[i] = rack.start(DeviceUri.parse(parts.get(i)), DeviceObserver.NONE);
      }
      Path bench =
          Files.writeString(
              folder.resolve("bench.yaml"),
              """
              sounder: {analyser: '%s', sender_switch: '%s?type=sp4t', receiver_switch: '%s?channels=1011,1012'}
              devices: [{name: e, uri: '%s'}]
              """
                  .formatted(addresses));
      soundUnfaded(
          "wireless-cable",
          "--bench=" + bench,
          "--duration=8s",
          "--interval=200ms",
          "--burst=1",
          "--guard=1ms",
          "--lead=1s");
    }
    String summary = calibrate().expect(0).out();
    assertThat(figure(summary, "isolation (\\S+) dB before")).isEqualTo(3);
    assertThat(figure(summary, "(\\S+) dB after")).isGreaterThan(100);
    assertThat(figure(summary, "(\\S+) dB with")).isEqualTo(16.7);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "isolation=0dB                | too badly conditioned to invert: .* move or turn the"
            + " probes",
        "isolation=0.5dB              | too badly conditioned .* --max-headroom 2[56]dB",
        "isolation=3dB&leak-delay=5ns | change across the band.* --bandwidth",
        "isolation=3dB&loss=25dB      | noise hides the rest; sound with a longer",
        "loss=0dB,90dB                | no port hears the channel of gnb.1:ue.2"
      })
  void aChamberThatCannotBeInvertedGetsItsCause(String options, String message) {
    soundUnfaded("wireless-cable", "--device=sim:?" + options, "--tones=31");
    assertThat(calibrate().expect(2).err()).contains("link gnb:ue").containsPattern(message);
    assertThat(calibration).doesNotExist();
  }

  @Test
  void whatARefusalSuggestsWorks() {
    soundUnfaded("wireless-cable", "--device=sim:?isolation=0.5dB", "--snr=60", "--tones=31");
    String refusal = calibrate().expect(2).err();
    long headroomDb = (long) figure(refusal, "--max-headroom (\\d+)dB");
    calibrate("--max-headroom=" + headroomDb).expect(0);
    calibrate("--max-headroom=" + (headroomDb - 1)).expect(2);
    String isolation = "--min-isolation=" + figure(refusal, "--min-isolation (\\d+)dB");
    assertThat(calibrate(isolation).expect(0).out()).contains("costs 20.0 dB of headroom");
  }

  @Test
  void aMatrixIsRefusedWhereItWouldNotHold() throws Exception {
    soundUnfaded("wireless-cable", "--bench=" + CHAMBER);
    calibrate().expect(0);
    assertThat(check("--links=gnb.1:ue.1").expect(2).err())
        .contains("mixes gnb.1:ue.2 into gnb.1:ue.1, but the device does not play it");
    check("--links=gnb.1:ue.1,gnb.1:ue.2").expect(0);
    try (var rack = new Simulations()) {
      String unit =
          rack.start(DeviceUri.parse("minicircuits://:0"), DeviceObserver.NONE).toString();
      assertThat(
              check("--device=" + unit, "--rate=100Hz", "--links=gnb.1:ue.1,gnb.1:ue.2")
                  .expect(2)
                  .err())
          .contains("the device plays only magnitudes");
    }
    String text = Files.readString(calibration);
    Files.writeString(calibration, text.replace(",3800\n", ",2400\n"));
    assertThat(check().expect(2).err()).contains("chamber.csv:2: its phases hold at 2.4 GHz");
    Files.writeString(calibration, text.replace("phase_deg", "phase"));
    assertThat(check().expect(2).err()).contains("also needs the column phase_deg");
  }

  @Test
  void tooShortASoundingIsRefusedBeforeItPlays() {
    assertThat(
            Cli.run("sound", "wireless-cable", "--unfaded", "--duration=2s", "-o", unfaded)
                .expect(2)
                .err())
        .contains("give --duration 5s or more");
    soundUnfaded("wireless-cable", "--duration=5s", "--tones=31");
    calibrate().expect(0);
  }

  @Test
  void crosstalkIntoPairsThatWereLeftOutIsSaidToBeUnknown() {
    soundUnfaded("wireless-cable", "--links=gnb.1:ue.1,gnb.2:ue.2", "--tones=31");
    assertThat(calibrate().expect(0).err()).contains("lacks 2 antenna pairs of link gnb:ue");
  }

  @Test
  void aFileOfPlainOffsetsStillApplies() throws IOException {
    Files.writeString(
        calibration,
        "link,offset_db\nphone1:ap1,3.00\nphone1:ap2,7.50\nphone2:ap1,11.00\nphone2:ap2,5.20\n");
    String device = "--device=sim:?loss=3dB,7.5dB,11dB,5.2dB";
    assertThat(errorDb("over-the-air", device, "--calibration=" + calibration)).isLessThan(-100);
  }

  /** The calibration says that the cables to the radio's two antennas are crossed. */
  @Test
  void anExportHoldsTheCalibration() throws IOException {
    Files.writeString(
        calibration,
        """
        link,source,offset_db,phase_deg,carrier_mhz
        gnb:ue.1,gnb:ue.2,0,0,3800
        gnb:ue.2,gnb:ue.1,0,0,3800
        """);
    List<List<String>> straight = exportedFrames("straight");
    assertThat(straight).hasSize(2).doesNotHaveDuplicates();
    assertThat(exportedFrames("crossed", "--calibration=" + calibration))
        .containsExactly(straight.get(1), straight.get(0));
  }

  /** The last lines of each channel's file. */
  private List<List<String>> exportedFrames(String name, String... options) throws IOException {
    Path output = folder.resolve(name);
    run(
            Stream.of(
                "export",
                profile(1, 2),
                "--links=gnb:ue",
                "--duration=1s",
                "--format=propsim-asc",
                "-o",
                output),
            options)
        .expect(0);
    List<List<String>> channels = new ArrayList<>();
    try (Stream<Path> files = Files.list(output)) {
      for (Path file : files.filter(path -> path.toString().endsWith(".asc")).sorted().toList()) {
        List<String> lines = Files.readAllLines(file);
        channels.add(lines.subList(lines.size() - 100, lines.size()));
      }
    }
    return channels;
  }

  private Path profile(int gnb, int ue) throws IOException {
    return Files.writeString(
        folder.resolve("p.yaml"),
        """
        version: 2
        nodes: [{name: gnb, antennas: %d}, {name: ue, antennas: %d, speed: 1 m/s}]
        defaults: {fading: rayleigh, taps: tgn-b}
        """
            .formatted(gnb, ue));
  }

  private void soundUnfaded(Object profile, String... options) {
    boolean timed = Stream.of(options).anyMatch(option -> option.startsWith("--duration"));
    run(
            Stream.concat(
                Stream.of("sound", profile, "--unfaded", "-o", unfaded),
                timed ? Stream.empty() : Stream.of("--duration=10s")),
            options)
        .expect(0);
  }

  private Cli.Result calibrate(String... options) {
    return run(Stream.of("calibrate", unfaded, "-o", calibration), options);
  }

  private Cli.Result check(String... options) {
    return run(
        Stream.of("check", "wireless-cable", "--offline", "--calibration", calibration), options);
  }

  /** The power by which a sounding differs from the planned responses, against theirs. */
  private double errorDb(Object profile, String... options) {
    Path sounded = folder.resolve("sounded.npy");
    Path planned = folder.resolve("planned.npy");
    run(
            Stream.of(
                "sound", profile, "--duration=5s", "--snr=200", "-o", sounded, "--truth", planned),
            options)
        .expect(0);
    MeasuredArray got = MeasurementFile.readSounding(sounded);
    MeasuredArray wanted = MeasurementFile.readSounding(planned);
    double error = 0;
    double power = 0;
    for (long row = 0; row < got.rows(); row++) {
      for (int link = 0; link < got.links(); link++) {
        for (int tone = 0; tone < got.columns(); tone++) {
          double real = wanted.real(row, link, tone);
          double imaginary = wanted.imaginary(row, link, tone);
          power += real * real + imaginary * imaginary;
          error +=
              Math.pow(got.real(row, link, tone) - real, 2)
                  + Math.pow(got.imaginary(row, link, tone) - imaginary, 2);
        }
      }
    }
    return 10 * Math.log10(error / power);
  }

  private static Cli.Result run(Stream<Object> command, String... options) {
    return Cli.run(Stream.concat(command, Stream.of(options)).toArray());
  }

  private static double figure(String text, String regex) {
    Matcher found = Pattern.compile(regex).matcher(text);
    assertThat(found.find()).as(text).isTrue();
    return Double.parseDouble(found.group(1));
  }
}
