package io.fadectl.run.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.InputException;
import io.fadectl.LoggedAttenuator;
import io.fadectl.Profiles;
import io.fadectl.Setting;
import io.fadectl.Witness;
import io.fadectl.Wording;
import io.fadectl.cli.Cli;
import io.fadectl.device.DeviceContext;
import io.fadectl.frames.FrameSequence;
import io.fadectl.profile.Profile;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.schedule.DevicePlan;
import io.fadectl.run.schedule.LiveRun;
import io.fadectl.run.setup.BenchSetup;
import io.fadectl.run.setup.UserSettings;
import io.fadectl.text.TextFile;
import io.fadectl.time.Times;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Changes one number at a time in a sweep's input files. Whether that moves what is played is found
 * by computing it: every frame as the device gets it, with its channel.
 */
@Tag("slow")
class SweepIdentityTest {
  private static final Pattern NUMBER = Pattern.compile("(?<![\\w.])\\d+(\\.\\d+)?");

  /** The state "mixture" is so rare, and b's detour so late and short, that samples miss them. */
  private static final Map<String, String> FILES =
      Map.of(
          "p.yaml",
          """
          version: 2
          carrier: 2.4 GHz
          update_rate: 100 Hz
          duration: 100 s
          room: [20 m, 12 m]
          nodes:
            - {name: ap, role: tx, position: [0 m, 0 m, 2 m], antennas: 2, antenna_spacing: 6 cm}
            - name: b
              role: rx
              speed: 1 m/s
              position: [0 m, 12 m]
              waypoints: [{position: [1 m, 12 m], pause: 55 s}, [1 m, 9 m], [1 m, 12 m]]
            - {name: c, role: rx, walk: {speed: [0.5 m/s, 1 m/s], pause: 4 s}}
          defaults:
            fading: table.yaml
            state_step: 20 ms
            crossfade: 10 ms
            ambient_doppler: 0.5 Hz
            path_loss: {exponent: 3}
            shadowing: {static: 2 dB, dynamic: 3 dB, decorrelation_distance: 2 m}
            taps: taps.csv
          timeline:
            - {at: 70 s, link: 'ap:c', loss: 6 dB, over: 3 s, steps: 4}
            - {at: 80 s, link: 'ap:c', fading: {a: 0.3, b: 0.2}}
            - {at: 81 s, link: 'ap:c', fading: auto, loss: 0 dB}
          """,
          "table.yaml",
          """
          states:
            ricean: {b: {p: 3.0, q: 4.9}}
            rdr: {a: {p: 2.3, q: 1.5}, pure_double: 0.19}
            mixture: {delta: {p: 1.4, q: 7.1}}
          transitions:
            ricean: {ricean: 0.6, rdr: 0.4}
            rdr: {ricean: 0.05, rdr: 0.948, mixture: 0.002}
            mixture: {rdr: 0.9, mixture: 0.1}
          """,
          "taps.csv",
          "delay_ns,power_db\n0,-1\n50,-4\n",
          "bench.yaml",
          """
          devices:
            - name: d
              uri: 'sim:'
              update_rate: 100 Hz
              links: [{link: '*:b', channel: 1, offset: -2 dB}, {link: '*:c', channel: 5}]
          """,
          "cal.csv",
          "link,offset_db\nap.1:b,-1.5\nap.2:b,0\nap.1:c,0\nap.2:c,-3\n");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"p.yaml", "table.yaml", "taps.csv", "bench.yaml", "cal.csv"})
  void eachChangeThatMovesWhatIsPlayedIsRefusedByAResumeAndNamedByABaseline(String name)
      throws IOException {
    Path inputs = write(folder.resolve("inputs"));
    sweep(inputs, "old").expect(0);
    String played = played(inputs).orElseThrow();
    String text = FILES.get(name);
    int moved = 0;

    for (MatchResult number : NUMBER.matcher(text).results().toList()) {
      String other =
          number.group().contains(".")
              ? number.group() + "1"
              : String.valueOf(Integer.parseInt(number.group()) + 1);
      String changed = text.substring(0, number.start()) + other + text.substring(number.end());
      Files.writeString(inputs.resolve(name), changed);
      if (played(inputs).filter(now -> !now.equals(played)).isPresent()) {
        moved++;
        assertThat(sweep(inputs, "old", "--resume").expect(2).err())
            .as(changed)
            .containsPattern("has (other channels|another bench)");
        assertThat(
                sweep(inputs, "new", "--force", "--baseline=" + folder.resolve("old")).toString())
            .as(changed)
            .containsPattern("the baseline .*has (other channels|another bench)");
      }
    }
    assertThat(moved).isGreaterThanOrEqualTo((int) NUMBER.matcher(text).results().count() / 2);
  }

  @Test
  void aCommentAnotherSpellingAndAMoveAreNoDifference() throws IOException {
    sweep(write(folder.resolve("inputs")), "old").expect(0);
    Files.move(folder.resolve("old"), folder.resolve("moved"));
    Path inputs = write(folder.resolve("other inputs"));
    for (String name : FILES.keySet()) {
      String text =
          FILES
              .get(name)
              .replace("2.4 GHz", "2400 MHz")
              .replace("55 s", "55000 ms")
              .replace("name: d", "name: e")
              .replace("taps.csv", "./taps.csv");
      Files.writeString(inputs.resolve(name), ("# Tuesday\n" + text).replace("\n", "\r\n"));
    }

    assertThat(sweep(inputs, "moved", "--resume").expect(0).err())
        .doesNotContain(" has other", " has another");
    assertThat(sweep(inputs, "new", "--baseline=" + folder.resolve("moved")).expect(0).toString())
        .doesNotContain("the baseline has");
  }

  @ParameterizedTest
  @CsvSource({
    "--snr=10, noise",
    "--noise-power=-20, noise",
    "--frequency-offset=3Hz, radios",
    "--in-format=cs16, input samples",
    "--latency=keep, radios",
    "--duration=5ms, input samples",
    "'', input samples"
  })
  void whatAnEmulationAddsOrIsGivenCountsToo(String option, String part) throws IOException {
    var radio = new SweptRadio(folder);
    String points = "--seeds=1..2 --require=mbps>=1 ";
    radio.sweep("old", points.strip(), "0 0 1").expect(0);
    if (option.isEmpty()) {
      Files.writeString(radio.samples, "?".repeat(79) + ">");
    }

    assertThat(radio.sweep("old", (points + "--resume " + option).strip(), "0 0 1").expect(2).err())
        .contains("has other " + part);
    assertThat(
            radio
                .sweep("new", (points + "--baseline=~/old " + option).strip(), "0 0 1")
                .expect(0)
                .out())
        .contains("the baseline has other " + part);
    assertThat(radio.results("new").get("setup_digest"))
        .isNotEqualTo(radio.results("old").get("setup_digest"));
  }

  @Test
  void anotherInstrumentIsRefusedAndAnotherAddressIsNamed() throws IOException {
    Path profile = Files.writeString(folder.resolve("p.yaml"), LoggedAttenuator.PROFILE);
    Function<String, Cli.Result> resume =
        uri ->
            Cli.run(
                "sweep",
                profile,
                "-o",
                folder.resolve("out"),
                "--resume",
                "--attempts=20",
                "--device",
                uri,
                "--",
                "echo",
                "{\"x\": 1}");
    try (var one = new LoggedAttenuator();
        var same = new LoggedAttenuator();
        var other = LiveRun.simulate("minicircuits://:0", new Witness())) {
      resume.apply(one.uri()).expect(0);
      assertThat(Cli.json(folder.resolve("out/results.json")).at("/devices/0/identity").asText())
          .contains("RC4DAT");
      assertThat(resume.apply(same.uri()).expect(0).err()).contains("another address");
      assertThat(resume.apply(same.uri() + "?step=1dB").expect(2).err())
          .contains("has other devices");
      assertThat(resume.apply(other.uri()).expect(2).err()).contains("has other devices");
    }
  }

  @Test
  void theFolderNamesTheChannelsThatWerePlayed() throws Exception {
    Path profile =
        Files.writeString(
            folder.resolve("pair.yaml"), "nodes: [{name: a}, {name: b}]\nupdate_rate: 4 Hz");
    try (var unit = LiveRun.simulate("minicircuits://:0", new Witness())) {
      Cli.run(
              "sweep",
              profile,
              "-o",
              folder.resolve("out"),
              "--attempts=10",
              "--device",
              unit.uri(),
              "--",
              "echo",
              "{\"x\": 1}")
          .expect(0);
    }

    assertThat(Cli.json(folder.resolve("out/results.json")).get("bench").toString())
        .contains("a:b on channel 1 ", "b:a on the channel of its reverse");
  }

  /** Later releases must find the same, or no stored folder would serve as a baseline. */
  @Test
  void theSameContentKeepsItsDigest() throws IOException {
    sweep(write(folder.resolve("inputs")), "old").expect(0);
    var radio = new SweptRadio(folder);
    radio.sweep("samples", "--snr=10", "0 0 1").expect(0);

    assertThat(
            Stream.of(radio.results("old"), radio.results("samples"))
                .map(results -> results.get("setup_digest").asText()))
        .containsExactly(
            "6629f93f1bebbd2ab800e89c12e62581763faa7c98dcadf63fe9e1b442019281",
            "e1e11e3fd1f36f2844aabc8ddab13441dfde642af890ff9a99805b9ba5fb4f13");
  }

  private static Path write(Path inputs) throws IOException {
    Files.createDirectories(inputs);
    for (Map.Entry<String, String> file : FILES.entrySet()) {
      Files.writeString(inputs.resolve(file.getKey()), file.getValue());
    }
    return inputs;
  }

  private Cli.Result sweep(Path inputs, String name, String... options) {
    return Cli.run(
        Stream.of(
                Stream.of(
                    "sweep",
                    inputs.resolve("p.yaml"),
                    "-o",
                    folder.resolve(name),
                    "--bench",
                    inputs.resolve("bench.yaml"),
                    "--calibration",
                    inputs.resolve("cal.csv")),
                Stream.of("--seeds=1..2", "--require=x>=0", "--lead=100ms", "--attempts=50"),
                Stream.of(options),
                Stream.of("--", "echo", "{\"x\": 1}"))
            .flatMap(words -> words)
            .toArray());
  }

  /** Of the first 100 s of the first seed. Empty if the files are no longer valid. */
  private static Optional<String> played(Path inputs) {
    try {
      Profile profile =
          Profile.load(inputs.resolve("p.yaml").toString(), warning -> {}).withSeed(1);
      FrameSequence frames =
          FrameSequence.of(profile.withTimes(0, 100 * Times.SECOND, profile.period()));
      var setup =
          new BenchSetup(
              new UserSettings(Wording.FLAGS).with(Setting.CALIBRATION, inputs.resolve("cal.csv")),
              Optional.of(TextFile.read(inputs.resolve("bench.yaml"), warning -> {})),
              warning -> {});
      Bench bench = setup.bench(frames, DeviceContext.system());
      DevicePlan plan = DevicePlan.of(frames, bench, setup.runOptions(bench)).get(0);
      return Optional.of(
          plan.setup().paths()
              + Profiles.sha256(
                  Profiles.mapped(plan.mapping(), (int) plan.setup().frames().count())));
    } catch (InputException invalid) {
      return Optional.empty();
    }
  }
}
