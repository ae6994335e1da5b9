package io.fadectl.frames.mapping;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Profiles;
import io.fadectl.device.Limits;
import io.fadectl.device.Quantiser;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.live.Action;
import io.fadectl.frames.live.ActionLog;
import io.fadectl.frames.live.Loop;
import io.fadectl.instruments.FixedPoint;
import io.fadectl.model.LinkChange;
import io.fadectl.profile.Profile;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Levels on a device of 16 bits, whose smallest step is at -90.3 dB. */
class LevelsTest {
  private static final double MONTH_S = 720 * 3600;

  @ParameterizedTest
  @CsvSource({
    "'{at: 2000000 s, link: t3:r5, loss: 90 dB}, {at: 2000000.001 s, link: t3:r5, loss: 0 dB}'",
    "'{at: 1999999 s, link: t3:r5, loss: 90 dB, over: 1 s, steps: 1},"
        + " {at: 2000000.002 s, link: t3:r5, loss: 0 dB}'"
  })
  void oneWeakFrameIsFoundInAMonthOfALargeNetwork(String events) {
    String text = Profiles.gridText(32, 1, 32, 0, "") + "timeline: [" + events + "]";
    assertThat(mapping(sequence(text, MONTH_S)).foreseeProblem().orElseThrow())
        .contains("link t3:r5 is planned at -105 dB at 2000000 s");
  }

  @Test
  void theFarthestPointOfAWalkIsFound() {
    String text =
        """
        nodes:
        - {name: a, role: rx, position: [0 m, 0 m, 0 m]}
        - name: b
          role: tx
          position: [1 m, 0 m, 0 m]
          waypoints:
          - {at: 1000 s, position: [1 m, 0 m, 0 m]}
          - {at: 1010 s, position: [30 m, 0 m, 0 m]}
          - {at: 1020 s, position: [1 m, 0 m, 0 m]}
        defaults: {fading: rayleigh, path_loss: {exponent: 3}}
        """;
    // Free space over 1 m at 3.8 GHz is 44.0 dB, and 30 log(30) is 44.3 dB.
    assertThat(mapping(sequence(text, MONTH_S)).foreseeProblem().orElseThrow())
        .containsPattern("link b:a .* at 100\\d\\.\\d+ s and goes on to -88\\.[34] dB");
  }

  @Test
  void aLoopIsJudgedByWhatItReaches() {
    FrameSequence scenario =
        sequence(
            Profiles.gridText(1, 1, 1, 0, "") + "timeline: [{at: 5 s, link: t0:r0, loss: 90 dB}]",
            10);
    assertThat(mapping(looped(scenario, Profile.MAX_TIME_NS)).foreseeProblem()).isPresent();
    assertThat(mapping(looped(scenario, 5_000_000_000L)).foreseeProblem()).isEmpty();
  }

  /** Half a step is more than 1 dB of a constant tap of 4.5 steps, which is at -77.2 dB. */
  @Test
  void theRemedyForARampMakesAllOfItPlayable() {
    String ramp = "timeline: [{at: 0 s, link: t0:r0, loss: %d dB, over: 9 s}]";
    String nodes = Profiles.gridText(1, 0, 1, 0, "fading: none");
    assertThat(mapping(sequence(nodes + ramp.formatted(100), 10)).foreseeProblem().orElseThrow())
        .contains("playable level is -77.2 dB", "23 dB less loss");
    assertThat(mapping(sequence(nodes + ramp.formatted(77), 10)).foreseeProblem()).isEmpty();
  }

  @Test
  void anOffsetCounts() {
    FrameSequence sequence = sequence(Profiles.gridText(1, 1, 1, 0, "path_loss: 60 dB"), 100);
    assertThat(mapping(sequence).foreseeProblem()).isEmpty();
    assertThat(mapping(sequence, List.of(new Route(1, -30))).foreseeProblem().orElseThrow())
        .contains("planned at -90 dB");
  }

  @ParameterizedTest
  @CsvSource({
    "90, 'planned at -105 dB at 700 ms'",
    "-25, 'planned at 10 dB at 700 ms'",
    "40, ''",
    "-5, ''"
  })
  void aLiveChangeIsJudgedWhilePlaying(double lossDb, String expected) {
    var actionLog =
        new ActionLog(
            sequence(Profiles.gridText(1, 1, 2, 0, "fading: rayleigh"), 1), Optional.empty(), true);
    actionLog.take(new Action.Adjust("t0:r1", false, new LinkChange(lossDb, null, null)), 700);
    actionLog.take(new Action.Adjust("t0:r1", false, new LinkChange(0.0, null, null)), 720);
    DeviceMapping mapping = mapping(actionLog.sequence());
    assertThat(mapping.foreseeProblem()).isEmpty();

    DeviceMapping.Worker worker = mapping.worker();
    float[] raw = new float[100 * mapping.sequence().shape().floats()];
    for (int first = 0; first < 1000; first += 100) {
      mapping.sequence().open().render(first, 100, raw);
      worker.apply(raw, 0, 100, new float[100 * mapping.shape().floats()]);
    }
    if (expected.isEmpty()) {
      assertThat(worker.cost().problem()).isEmpty();
    } else {
      assertThat(worker.cost().problem().orElseThrow()).contains("link t0:r1 is " + expected);
    }
  }

  private static FrameSequence looped(FrameSequence scenario, long durationNs) {
    return new ActionLog(scenario, Optional.of(new Loop(0, durationNs)), true).sequence();
  }

  private static FrameSequence sequence(String text, double seconds) {
    return FrameSequence.of(Profiles.lasting(Profiles.parse(text), seconds, 1000));
  }

  private static DeviceMapping mapping(FrameSequence sequence) {
    return mapping(sequence, Route.inOrder(sequence.links().size()));
  }

  private static DeviceMapping mapping(FrameSequence sequence, List<Route> routes) {
    Quantiser numbers = FixedPoint.Q15;
    var layout = new DeviceLayout(sequence, routes, Limits.NONE, MappingOptions.DEFAULT);
    return new DeviceMapping(layout, numbers, layout.backOffDb(numbers));
  }
}
