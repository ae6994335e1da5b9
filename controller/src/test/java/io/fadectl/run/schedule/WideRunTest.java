package io.fadectl.run.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.Profiles;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.live.Action;
import io.fadectl.frames.live.ActionLog;
import io.fadectl.model.LinkChange;
import io.fadectl.profile.Profile;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.BenchDevice;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.feed.WatchedFrames;
import io.fadectl.run.report.LateCause;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.report.Verdict;
import io.fadectl.sim.DeviceObserver;
import io.fadectl.time.Times;
import io.fadectl.wire.WireDevice;
import io.fadectl.wire.WireFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A wide channel on a virtual clock, on which the player's computing takes time. */
@Tag("slow")
class WideRunTest {
  private static final long LEAD_NS = 90 * Times.MS;

  private final StallingClock clock = new StallingClock();
  private final Profile profile =
      Profiles.lasting(Profiles.grid(32, 1, 16, 1, Profiles.taps(4)), 1.5, 1000);
  private MemoryLine line;
  private final List<WatchedFrames.Call> calls = new ArrayList<>();
  private Consumer<WatchedFrames.Call> cost = call -> {};
  private final ActionLog actionLog =
      new ActionLog(
          new WatchedFrames(FrameSequence.of(profile), this::watchPlayer), Optional.empty(), true);

  @Test
  void eachFrameIsComputedOnceInBlocksThatSpanManyMessages() {
    RunReport report = run("").play();
    assertThat(report.result()).isEqualTo(Verdict.CLEAN);
    assertThat(report.digests().deviceDigest())
        .isEqualTo(Profiles.sha256(Profiles.frames(profile)));
    List<WatchedFrames.Call> played = calls.subList(1, calls.size());
    assertThat(played.stream().mapToInt(WatchedFrames.Call::count).sum()).isEqualTo(1500);
    assertThat(played.subList(2, played.size() - 1)).allMatch(call -> call.count() >= 30);
  }

  @Test
  void framesAreSentAgainWithoutBeingComputedAgain() {
    RunReport report = run("drop=15ms@50ms").play();
    assertThat(report.result()).isEqualTo(Verdict.CLEAN);
    assertThat(calls.stream().skip(1).mapToInt(WatchedFrames.Call::count).sum()).isEqualTo(1500);
  }

  @Test
  void anAdjustmentTakesEffectWithinTheLeadAndOneFrame() {
    Run run = run("");
    List<Long> delaysNs = new ArrayList<>();
    for (int i = 0; i < 20; i++) {
      var change = new Action.Adjust("t0:r0", false, new LinkChange(i + 1.0, null, null));
      clock.at(
          (400 + 47L * i) * Times.MS,
          () -> delaysNs.add(actionLog.take(change, 0).frame() * Times.MS - run.runTimeNs()));
    }
    assertThat(run.play().result()).isEqualTo(Verdict.CLEAN);
    assertThat(delaysNs).hasSize(20).allMatch(ns -> 0 < ns && ns <= LEAD_NS + Times.MS);
  }

  /** Short blocks cost more than they last, as they do in a network of thousands of links. */
  @Test
  void aPlayerThatHasFallenBehindCatchesUpAndTheStallIsBlamed() {
    cost = call -> spend(6 * Times.MS + call.count() * Times.MS / 3);
    clock.stallAt(800 * Times.MS, 200 * Times.MS);
    RunReport report = run("").play();
    assertThat(report.devices().get(0).gaps()).hasSize(1);
    assertThat(report.frames().late()).isBetween(110L, 200L);
    assertThat(causes(report)).isEqualTo(Map.of(LateCause.HOST, report.frames().late()));
    assertThat(report.digests().digest()).isEqualTo(Profiles.sha256(Profiles.frames(profile)));
  }

  @Test
  void aLoadBeyondOneCoreIsPlayedOnMore() {
    cost = call -> spend(call.count() * Math.min(call.first(), 1000) * 1500 / call.threads());
    assertThat(run("").play().result()).isEqualTo(Verdict.CLEAN);
    assertThat(calls.get(2).threads()).isEqualTo(1);
    assertThat(calls.get(calls.size() - 1).threads()).isEqualTo(3);
  }

  @Test
  void aSeekTakesAllTheCores() {
    clock.at(600 * Times.MS, () -> actionLog.take(new Action.Seek(Times.SECOND), 0));
    assertThat(run("").play().result()).isEqualTo(Verdict.CLEAN);
    assertThat(calls)
        .filteredOn(call -> call.first() > 0 && call.threads() > 1)
        .singleElement()
        .matches(call -> call.first() == 1000);
  }

  @Test
  void aDeviceThatHangsUpDuringALongWarmUpIsConnectedAgain() {
    cost = call -> spend(calls.size() == 1 ? 3 * Times.SECOND : 0);
    Run run = run("");
    line.halfOpenFromNs = Times.SECOND;
    assertThat(run.play().result()).isEqualTo(Verdict.CLEAN);
  }

  @Test
  void slowComputingIsBlamed() {
    cost = call -> spend(call.first() < 700 ? 0 : 2 * Times.MS * call.count());
    RunReport report = run("").play();
    assertThat(causes(report)).containsOnlyKeys(LateCause.COMPUTING);
    assertThat(report.problems()).singleElement().asString().contains("computing was too slow");
  }

  @Test
  void aDeviceThatStopsReadingIsBlamed() {
    cost = call -> spend(call.count() * Times.MS / 4);
    assertThat(causes(run("stall=400ms@500ms").play())).containsOnlyKeys(LateCause.LINE);
  }

  @Test
  void aKernelThatGoesWrongFailsTheRunThoughTheDeviceAppliedWhatItWasSent() {
    cost = call -> call.out()[0] *= call.first() == 0 ? 2 : 1;
    Run run = run("");
    assertThatThrownBy(run::play).hasMessageContaining("frame 0 came out differently");
    assertThat(run.report().result().isClean()).isFalse();
  }

  private void watchPlayer(WatchedFrames.Call call) {
    if (call.source() == 0) {
      calls.add(call);
      cost.accept(call);
    }
  }

  private void spend(long ns) {
    clock.workFor(ns);
  }

  private static Map<LateCause, Long> causes(RunReport report) {
    return report.devices().get(0).timing().lateCauses();
  }

  private Run run(String simOptions) {
    FrameSequence sequence = actionLog.sequence();
    line = new MemoryLine(simOptions, OptionalInt.empty(), clock, DeviceObserver.NONE);
    var device = new WireDevice(line, List.of(WireFormat.FLOAT32), clock);
    Bench bench = Bench.of(List.of(BenchDevice.playingAll("memory", device, sequence)));
    return new Run(sequence, bench, RunOptions.DEFAULT.withLead(LEAD_NS), clock, text -> {});
  }
}
