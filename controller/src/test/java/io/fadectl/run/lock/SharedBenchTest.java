package io.fadectl.run.lock;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.LoggedAttenuator;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.ScriptedUnit;
import io.fadectl.Witness;
import io.fadectl.cli.Cli;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceException;
import io.fadectl.device.DeviceUri;
import io.fadectl.instruments.Dialogue;
import io.fadectl.instruments.Instrument;
import io.fadectl.instruments.Scpi;
import io.fadectl.instruments.Settings;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.schedule.LiveRun;
import io.fadectl.sim.DeviceObserver;
import io.fadectl.time.Times;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Jobs in processes of their own on one device, and clients that no lock can stop. */
@Tag("slow")
class SharedBenchTest {
  private static final String ATTENUATOR = "minicircuits://:0?protocol=http&channels=4";

  @TempDir Path folder;

  private Path profile;

  @BeforeEach
  void writeProfile() throws IOException {
    profile = Files.writeString(folder.resolve("p.yaml"), LoggedAttenuator.PROFILE);
  }

  @Test
  void aSecondRunIsRefusedUntilTheFirstIsKilled() throws Exception {
    var witness = new Witness();
    try (var unit = LiveRun.simulate(ATTENUATOR, witness);
        var first = Cli.start(folder, "run", profile, "--device", unit.uri())) {
      Outside.await(() -> !witness.frames.isEmpty());
      Object[] second = {
        "run", profile, "--duration=0.2s", "--device", unit.uri().replace("127.0.0.1", "localhost")
      };
      Path bench =
          Files.writeString(
              folder.resolve("bench.yaml"),
              "devices: [{name: d, uri: '%s', links: [{link: 'a:b', channel: 2}]}]"
                  .formatted(unit.uri()));

      assertThat(Cli.run(second).expect(3).err())
          .contains("held by", "p.yaml", "process " + first.process().pid());
      assertThat(
              Cli.run("probe", unit.uri(), "--self-test", "-o", folder.resolve("test.json"))
                  .expect(3)
                  .toString())
          .contains("held by");
      assertThat(Cli.run("run", profile, "--duration=0.2s", "--bench", bench).exitCode())
          .isIn(0, 1);

      first.process().destroyForcibly().waitFor();
      assertThat(Cli.run(second).exitCode()).isIn(0, 1);
    }
  }

  /** One sweep's links are at -10 to -20 dB, and the other's at -50 to -60. */
  @ParameterizedTest
  @ValueSource(strings = {ATTENUATOR, "tcp://:0"})
  void twoSweepsThatWaitDoNotOverlapInTheDevicesLog(String listen) throws Exception {
    Files.writeString(
        profile, LoggedAttenuator.PROFILE.replace("rayleigh, path_loss: 30 dB", "none"));
    List<Boolean> strong = new CopyOnWriteArrayList<>();
    var log =
        new DeviceObserver() {
          @Override
          public void applied(long frame, byte[] bytes, int offset, int length) {
            float gain =
                ByteBuffer.wrap(bytes, offset, length).order(ByteOrder.LITTLE_ENDIAN).getFloat();
            if (gain > 1e-4) {
              strong.add(gain > 0.01);
            }
          }
        };
    try (var unit = LiveRun.simulate(listen, log);
        var one = sweep(unit.uri(), "10dB..20dB");
        var other = sweep(unit.uri(), "50dB..60dB")) {
      assertThat(one.expect(0).output() + other.expect(0).output())
          .containsOnlyOnce("waiting, since it is held by");
    }
    assertThat(
            IntStream.range(1, strong.size()).filter(i -> !strong.get(i).equals(strong.get(i - 1))))
        .hasSize(1);
  }

  @Test
  void aBenchThatNamesOneChannelTwiceIsRefused() throws IOException {
    Path bench =
        Files.writeString(
            folder.resolve("bench.yaml"),
            """
            devices:
              - {name: one, uri: 'minicircuits://127.0.0.1:9', links: ['a:b']}
              - {name: two, uri: 'minicircuits://localhost:9', links: ['a:c']}
            """);
    Files.writeString(
        profile, LoggedAttenuator.PROFILE.replace("role: rx}", "role: rx}, {name: c, role: rx}"));

    for (String command : List.of("check", "run")) {
      assertThat(Cli.run(command, profile, "--bench", bench).expect(2).err())
          .contains("one and two are one unit");
    }
  }

  @Test
  void anAttenuatorThatSomethingElseSetsSpoilsTheRun() throws Exception {
    try (var unit = new LoggedAttenuator()) {
      var run =
          new LiveRun(Profiles.parse(LoggedAttenuator.PROFILE), unit.uri(), RunOptions.DEFAULT);
      run.awaitFrames();

      Outside.await(
          () -> {
            unit.attenuationDb = 3;
            return !run.run.report().devices().get(0).remarks().alarms().isEmpty();
          });

      assertThat(run.stop().problems())
          .anyMatch(line -> line.contains("reads 3 dB: another host or the front panel"));
    }
  }

  @Test
  void soDoesAnInstrumentsSetting() throws Exception {
    var gain = new AtomicReference<>("-30");
    try (var unit =
            new ScriptedUnit(
                "",
                "\n",
                line ->
                    line.startsWith("SYST:ERR?")
                        ? "0,none\n"
                        : line.contains("?") ? gain.get() + "\n" : "");
        var scpi = connect(unit)) {
      var settings = new Settings(() -> scpi, line -> {});
      settings.set(new Settings.Key("OUTP:GAIN:CH", 1), "-30");
      assertThat(settings.recheck()).isEmpty();

      gain.set("-27");

      assertThat(settings.recheck())
          .contains(
              "'OUTP:GAIN:CH 1,-30' now reads '-27': another host or the front panel has changed"
                  + " it");
    }
  }

  private static Scpi connect(ScriptedUnit unit) throws DeviceException {
    DeviceUri uri = DeviceUri.parse(unit.uri("propsim"));
    return Scpi.raw(
        Dialogue.open(
            Instrument.tcp(uri, 0), uri, "\n", DeviceContext.system(), 10 * Times.SECOND));
  }

  private Cli.Child sweep(String uri, String losses) throws IOException {
    return Cli.start(
        folder,
        "sweep",
        profile,
        "-o",
        Files.createTempDirectory(folder, "sweep"),
        "--device",
        uri,
        "--loss",
        losses,
        "--wait=50s",
        "--lead=400ms",
        "--attempts=10",
        "--",
        "sh",
        "-c",
        "sleep 0.8; echo '{\"x\": 1}'");
  }
}
