package io.fadectl.web;

import static io.fadectl.web.ServedCases.PATIENT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.Outside;
import io.fadectl.Setting;
import io.fadectl.Witness;
import io.fadectl.run.schedule.LiveRun;
import io.fadectl.run.setup.UserSettings;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Clients that take turns on a server's bench. */
class LeaseTest {
  private static final String PAIR = "{'profile': 'pair'}";

  @TempDir Path folder;

  @Test
  void onlyTheHolderActsAndTheOthersFollowInOrder() throws Exception {
    try (var served = new ServedCases(folder, PATIENT)) {
      String first = served.acquire("first", 100);
      String gone = served.acquire("gone", 5);
      String second = served.acquire("second", 100);
      String third = served.acquire("third", 100);
      served.post("load", PAIR, first).json();

      for (String action : List.of("start", "stop", "pause", "resume", "step", "seek", "change")) {
        served.post(action, "").isRefused(409, "held by 'first'");
        served.post(action, "", second).isRefused(409, "still in the queue");
      }
      served.post("load", PAIR).isRefused(409, "held by 'first'");
      served.post("load", PAIR, "made-up").isRefused(410, "acquire the bench again");
      assertThat(served.get("status").body()).contains("waiting").doesNotContain(first, second);
      assertThat(served.post("renew", "", third).json().get("ahead").asInt()).isEqualTo(3);

      served.pass(6);
      served.post("release", "", first).json();
      assertThat(served.post("renew", "", second).json().get("held").asBoolean()).isTrue();
      assertThat(served.post("renew", "", third).json().get("ahead").asInt()).isEqualTo(1);
      served.post("renew", "", gone).isRefused(410, "run out");
      served.get("status", first).isRefused(410, "released");
    }
  }

  @Test
  @Tag("slow")
  void aLeaseThatRunsOutSpoilsItsCaseAndMutesABenchThatHolds() throws Exception {
    var witness = new Witness();
    try (var device = LiveRun.simulate("tcp://:0", witness);
        var served = ServedCases.holding(folder, device.uri())) {
      String lease = served.acquire("dying", 10);
      String next = served.acquire("next", 3600);
      served.play(PAIR, lease);
      served.stop(lease);
      served.awaitOutput("held");
      served.pass(9);
      served.play(PAIR, lease);
      served.pass(9);
      assertThat(served.post("renew", "", lease).json().get("held").asBoolean()).isTrue();
      assertThat(witness.silent).isFalse();

      served.pass(11);
      Outside.await(() -> served.post("renew", "", next).json().get("held").asBoolean());
      assertThat(witness.silent).isTrue();
      JsonNode spoilt = served.get("case?number=2").json();
      assertThat(spoilt.get("result").asText()).isEqualTo("degraded");
      assertThat(spoilt.get("problems").toString()).contains("the lease of 'dying' ran out");
      served.play(PAIR, next);
      assertThat(served.stop(next).get("result").asText()).isEqualTo("clean");
    }
    assertThat(witness.silent).isTrue();
  }

  @Test
  @Tag("slow")
  void aCaseWithoutALeaseIsPlayedOutBeforeTheBenchIsGiven() throws Exception {
    try (var served = new ServedCases(folder, PATIENT)) {
      served.play(PAIR);
      String lease = served.acquire("patient", 100);
      assertThat(served.post("renew", "", lease).json().get("held").asBoolean()).isFalse();
      assertThat(served.stop().get("result").asText()).isEqualTo("clean");
      served.post("load", PAIR).isRefused(409, "held by 'patient'");
    }
  }

  @Test
  @Tag("slow")
  void aDeviceThatCannotBeMutedBetweenCasesMayNotHold() throws Exception {
    try (var unit = LiveRun.simulate("propsim://:0", new Witness())) {
      UserSettings holds =
          PATIENT.with(Setting.DEVICE, unit.uri() + "?file=a.smu").with(Setting.SAFE_STATE, "hold");
      assertThatThrownBy(() -> new ServedCases(folder, holds))
          .hasMessageContaining("only at the end of a case");
    }
  }
}
