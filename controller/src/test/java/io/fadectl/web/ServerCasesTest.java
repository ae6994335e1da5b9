package io.fadectl.web;

import static io.fadectl.web.ServedCases.PATIENT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.LoggedAttenuator;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.ScriptedUnit;
import io.fadectl.Setting;
import io.fadectl.Witness;
import io.fadectl.cli.Cli;
import io.fadectl.profile.Profile;
import io.fadectl.run.schedule.LiveRun;
import io.fadectl.run.serve.CaseServer;
import io.fadectl.sim.Simulator;
import io.fadectl.time.Period;
import io.fadectl.time.Times;
import io.fadectl.web.attenuator.AttenuatorServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a server loads, plays and keeps. */
@Tag("slow")
class ServerCasesTest {
  private static final String PAIR = "{'profile': 'pair'}";

  @TempDir Path folder;

  @Test
  void eachCaseHasTheFramesOfItsOwnSeedAndFilesOfItsOwn() throws Exception {
    var witness = new Witness();
    try (var device = LiveRun.simulate("tcp://:0", witness);
        var served = new ServedCases(folder, PATIENT.with(Setting.DEVICE, device.uri()))) {
      assertThat(served.get("status").json().get("phase").asText()).isEqualTo("idle");
      served.post("start", "").isRefused(409, "no case has been loaded");

      for (int seed = 1; seed <= 2; seed++) {
        witness.frames.clear();
        served.play(
            "{'profile': 'pair', 'seed': %s, 'start': '3 s', 'duration': 0.1}".formatted(seed));
        JsonNode status = served.awaitEnd();

        Profile asked =
            Profiles.parse(ServedCases.PAIR)
                .withSeed(seed)
                .withTimes(3 * Times.SECOND, 100 * Times.MS, Period.ofHz(50));
        assertThat(witness.frames).hasSize(5);
        witness.assertFramesAreAmong(Profiles.frames(asked));
        assertThat(witness.silent).isTrue();
        assertThat(status.get("result").asText()).isEqualTo("clean");
        JsonNode summary = served.get("case?number=" + seed).json();
        assertThat(Cli.json(Path.of(summary.get("report").asText())))
            .isEqualTo(served.get("report").json());
        Cli.run("verify", summary.get("recording").asText()).expect(0);
        assertThat(summary.get("command").asText())
            .startsWith("fadectl replay " + summary.get("recording").asText() + " --device");
        Files.delete(Path.of(summary.get("recording").asText()));
        assertThat(served.get("case?number=" + seed).json().get("command").asText())
            .contains("pair.yaml --seed " + seed + " --start '3 s' --duration 0.1s --device");
      }
      assertThat(Cli.run("run", "relay", "--device", device.uri()).expect(3).err())
          .contains("held by", "server");
    }
  }

  @Test
  void aBadLoadNamesItsCauseAndLeavesTheCaseThatWaits() throws Exception {
    Path outside = Files.writeString(folder.resolve("outside.yaml"), ServedCases.PAIR);
    try (var served = new ServedCases(folder, PATIENT)) {
      Files.createSymbolicLink(served.profiles.resolve("link.yaml"), outside);
      Files.writeString(
          served.profiles.resolve("reaches.yaml"),
          ServedCases.PAIR.replace("rayleigh", "rayleigh, taps: ../outside.csv"));
      served.post("load", PAIR).json();

      for (Object name : List.of("../outside.yaml", outside, "link", "reaches", "../absent")) {
        served.post("load", "{'profile': '%s'}".formatted(name)).isRefused(400, "leads out of");
      }
      served.post("load", "{'profile': 'pear'}").isRefused(400, "did you mean 'pair'");
      served.post("load", "{'profile': 'pair', 'seed': 1.5}").isRefused(400, "'seed'");
      served.post("load", "{'profile': 'pair', 'start': '5'}").isRefused(400, "'start'", "no unit");
      served.post("load", "{'profile': 'pair', 'wanted': []}").isRefused(400, "wanted");
      served.post("load", "{'profile': 'pair', 'wanted': 'a'}").isRefused(400, "without 'snr'");
      served.post("load", "{'profile': 'pair', 'device': 'sim:'}").isRefused(400, "unknown key");
      JsonNode status = served.get("status").json();
      assertThat(status.get("case").asInt()).isEqualTo(1);
      assertThat(status.get("phase").asText()).isEqualTo("waiting");

      served.play(PAIR);
      assertThat(served.get("case?number=1").body()).contains("loaded in its place");
      served.post("load", PAIR).isRefused(409, "case 2 is playing");
    }
  }

  @Test
  void itKeepsOnlyTheLatestCasesAndTouchesNoOtherFile() throws Exception {
    Path cases = Files.createDirectories(folder.resolve("cases"));
    Files.writeString(cases.resolve("case-000041.json"), "{}");
    Files.writeString(cases.resolve("case-000041.json.mine"), "");
    try (var served = new ServedCases(folder, PATIENT, 2, 1L << 30)) {
      for (int i = 0; i <= CaseServer.REMEMBERED_CASES; i++) {
        served.post("load", PAIR).json();
      }
      assertThat(served.get("server").json().get("cases")).hasSize(CaseServer.REMEMBERED_CASES);
      served.get("case?number=42").isRefused(404, "last 100");
      assertThatThrownBy(() -> new ServedCases(folder, PATIENT))
          .hasMessageContainingAll("cases", "held by");
    }
    assertThat(cases.toFile().list())
        .containsExactlyInAnyOrder("case-000041.json.mine", "case-000141.json", "case-000142.json");
  }

  @Test
  void aCaseThatWouldFillTheFolderIsEndedAndOneWithoutAReportIsNotClean() throws Exception {
    try (var served = new ServedCases(folder, PATIENT, 100, 200_000)) {
      served.play("{'profile': 'office-8x8'}");
      assertThat(served.awaitEnd().get("problems").toString()).contains("over half");

      served.play("{'profile': 'pair', 'record': false}");
      Files.createDirectories(served.cases.resolve("case-000002.json/taken"));
      JsonNode status = served.stop();
      assertThat(status.get("result").asText()).isEqualTo("degraded");
      assertThat(status.get("problems").toString()).contains("case-000002.json");
      assertThat(served.cases.resolve("case-000002.fadectl")).doesNotExist();
    }
  }

  @Test
  void aDeviceThatRestartsBetweenCasesSpoilsNone() throws Exception {
    var witness = new Witness();
    Simulator.Simulation device = LiveRun.simulate("tcp://:0", witness);
    try (var served = new ServedCases(folder, PATIENT.with(Setting.DEVICE, device.uri()))) {
      served.play(PAIR);
      assertThat(served.stop().get("result").asText()).isEqualTo("clean");
      device.close();
      device = LiveRun.simulate(device.uri(), witness);
      served.play(PAIR);
      assertThat(served.stop().get("result").asText()).isEqualTo("clean");

      device.close();
      served.pass(6);
      served.awaitOutput("unknown");
      assertThat(served.server.mayBeUnsafe()).isTrue();
      assertThat(Served.ask(served.web, "GET /metrics", "").body())
          .containsPattern("device_unsafe.* 1");
      device = LiveRun.simulate(device.uri(), witness);
      Outside.await(
          () -> {
            served.pass(6);
            return !served.server.mayBeUnsafe();
          });
    } finally {
      device.close();
    }
  }

  @Test
  void anAttenuatorIsMutedFromTheStartAndAgainAfterAHandOnItsPanel() throws Exception {
    try (var unit = new LoggedAttenuator()) {
      unit.attenuationDb = 0;
      try (var served = new ServedCases(folder, PATIENT.with(Setting.DEVICE, unit.uri()))) {
        assertThat(unit.attenuationDb).isEqualTo(LoggedAttenuator.MUTED_DB);
        unit.attenuationDb = 10;
        served.pass(6);
        Outside.await(() -> unit.attenuationDb == LoggedAttenuator.MUTED_DB);
      }
    }
  }

  @Test
  void asAnAttenuatorItKeepsSettingsFromCaseToCaseButNotFromClientToClient() throws Exception {
    try (var served = new ServedCases(folder, PATIENT);
        var attenuator = AttenuatorServer.of(served.server, "0", false)) {
      AsAttenuatorTest.get(attenuator, "/SETATT=60", "");
      String lease = served.acquire("one", 10);
      assertThat(served.post("load", PAIR, lease).body()).contains("before this lease began");
      served.stop(lease);
      assertThat(AsAttenuatorTest.get(attenuator, "/CHAN:1:3:SETATT:30", "")).endsWith("1");
      for (int i = 0; i < 2; i++) {
        assertThat(served.post("load", PAIR, lease).json().get("warnings").toString())
            .contains("channel 3 is set to 30 dB");
        assertThat(served.get("links").json().at("/0/loss_db").asDouble()).isEqualTo(30);
      }
      served.post("release", "", lease).json();

      assertThat(AsAttenuatorTest.get(attenuator, "/CHAN:1:SETATT:loud", "")).endsWith("0");
      served.play(PAIR);
      assertThat(served.get("links").json().at("/0/loss_db").asDouble()).isZero();
      assertThat(served.stop().get("problems").toString()).contains("could not be carried out");
    }
  }

  @Test
  void theCommandRefusesWhatItCannotServe() throws IOException {
    Path out = folder.resolve("out");
    assertThat(Cli.run("serve", "-o", out).expect(2).err()).contains("--http");
    assertThat(Cli.run("serve", "-o", out, "--http=0.0.0.0:0").expect(2).err()).contains("token");
    assertThat(Cli.run("serve", "-o", out, "--http=0", "--profiles", out).expect(2).err())
        .contains("no such file");
    assertThat(Cli.run("serve", "-o", out, "--http=0", "--keep-size=5").expect(2).err())
        .contains("--keep-size", "GB");
    Cli.run("serve", "-o", out, "--http=0", "--", "true").expect(2);
    assertThat(out).doesNotExist();
  }

  @Test
  void aChannelThatTheCaseDoesNotUseIsMutedAndOneThatCannotBeStopsAllCases() throws Exception {
    Map<String, String> settings = new ConcurrentHashMap<>();
    var isStuck = new AtomicBoolean();
    UnaryOperator<String> unit =
        line -> {
          String channel = line.replaceFirst(".*CHAN:(\\d).*", "$1");
          if (line.contains("SETATT")) {
            settings.put(channel, line.substring(line.lastIndexOf(':') + 1));
            return "1";
          }
          if (line.endsWith("ATT?")) {
            return isStuck.get() && channel.equals("2")
                ? "0"
                : settings.getOrDefault(channel, "95");
          }
          return line.endsWith("MN?") ? "MN=RC2DAT-6G-95" : "SN=1";
        };
    try (var attenuator = new ScriptedUnit("\n", "\r\n", line -> unit.apply(line) + "\n\r");
        var served =
            new ServedCases(folder, PATIENT.with(Setting.DEVICE, attenuator.uri("minicircuits")))) {
      Files.writeString(served.profiles.resolve("slow.yaml"), LoggedAttenuator.PROFILE);
      served.post("load", "{'profile': 'slow'}").json();
      settings.put("2", "0");
      served.post("start", "").json();
      Outside.await(() -> served.get("wait?frame=0").json().get("reached").asBoolean());
      assertThat(Double.parseDouble(settings.get("2"))).isEqualTo(95);

      isStuck.set(true);
      JsonNode status = served.stop();
      assertThat(status.get("result").asText()).isEqualTo("device-fault");
      assertThat(status.at("/server/devices/0/output").asText()).isEqualTo("unknown");
      served.post("load", "{'profile': 'slow'}").isRefused(409, "may not be muted", "channel 2");
    }
  }

  @Test
  void aCaseIsWarnedOfWhatTheLastOneOrItsRecordingHadOtherwise() throws Exception {
    var witness = new Witness();
    try (var device = LiveRun.simulate("tcp://:0", witness);
        var served = ServedCases.holding(folder, device.uri())) {
      Files.writeString(
          served.profiles.resolve("three.yaml"),
          ServedCases.PAIR.replace("{name: b,", "{name: c, role: rx}, {name: b,"));
      served.play("{'profile': 'three', 'snr': 20}");
      served.stop();
      assertThat(witness.silent).isFalse();

      assertThat(served.post("load", PAIR).json().get("warnings").toString())
          .contains("a:b is on channel 1", "was on channel 2");
      assertThat(witness.silent).isTrue();
      Files.copy(
          served.cases.resolve("case-000001.fadectl"), served.profiles.resolve("old.fadectl"));
      assertThat(
              served.post("load", "{'profile': 'old.fadectl'}").json().get("warnings").toString())
          .contains("had noise", "'snr'");
    }
  }

  @Test
  void aDeviceThatPlaysFilesTakesOneSeed() throws Exception {
    try (var unit = LiveRun.simulate("propsim://:0?file=a.smu", new Witness());
        var served =
            new ServedCases(
                folder,
                PATIENT.with(
                    Setting.DEVICE, unit.uri().replaceFirst("\\?.*", "") + "?file=a.smu"))) {
      served.post("load", "{'profile': 'pair', 'seed': 1}").json();
      served.post("load", "{'profile': 'pair', 'seed': 1}").json();
      served
          .post("load", "{'profile': 'pair', 'seed': 2}")
          .isRefused(400, "cannot also be", "seed 2");
    }
  }
}
