package io.fadectl.run.feed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.Profiles;
import io.fadectl.Wording;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceUri;
import io.fadectl.frames.FrameSequence;
import io.fadectl.profile.Profile;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.schedule.DevicePlan;
import io.fadectl.time.Period;
import io.fadectl.time.Times;
import io.fadectl.time.VirtualClock;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.LongToDoubleFunction;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** On a virtual clock, which only computing moves. */
class WarmUpTest {
  private final VirtualClock clock = new VirtualClock();

  @Test
  void aLightLoadDoesNotWaitForTheCompiler() {
    Load load = warmUp(nowNs -> 0.1, clock::nowNs).run(true, () -> false);
    assertThat(load.player()).isCloseTo(0.1, within(1e-6));
    assertThat(clock.nowNs()).isLessThan(150 * Times.MS);
    assertThat(Load.warning(List.of(load), 1)).isEmpty();
  }

  @Test
  void aHeavyLoadWaitsForTheCompilerAndIsMeasuredAfterIt() {
    long compiledNs = 3 * Times.SECOND;
    Load load =
        warmUp(nowNs -> nowNs < compiledNs ? 40 : 0.4, () -> Math.min(compiledNs, clock.nowNs()))
            .run(true, () -> false);
    assertThat(clock.nowNs()).isBetween(compiledNs, compiledNs + Times.SECOND);
    assertThat(load.cores()).isCloseTo(0.4, within(0.05));
    assertThat(Load.warning(List.of(load), 2)).isEmpty();
  }

  @Test
  void aLoadBeyondOneCoreTakesMoreThreadsAndOneBeyondTheHostIsWarnedOf() {
    Load load = warmUp(nowNs -> 2.5, () -> 0).run(true, () -> false);
    assertThat(load.threads()).isEqualTo(5);
    assertThat(Load.warning(List.of(load), 8)).isEmpty();
    assertThat(Load.warning(List.of(load, load), 6).orElseThrow().text(Wording.FLAGS))
        .contains("may not keep up");
    assertThat(Load.warning(List.of(load), 2).orElseThrow().text(Wording.FLAGS))
        .contains("cannot keep up", "about 2.5 of its 2 cores", "--rate");
  }

  @Test
  void itEndsThoughTheCompilerNeverRestsAndSoonerWhenTold() {
    warmUp(nowNs -> 0.5, clock::nowNs).run(true, () -> false);
    assertThat(clock.nowNs()).isBetween(15 * Times.SECOND, 16 * Times.SECOND);
    warmUp(nowNs -> 0.5, clock::nowNs).run(true, () -> clock.nowNs() > 17 * Times.SECOND);
    assertThat(clock.nowNs()).isBetween(17 * Times.SECOND, 18 * Times.SECOND);
  }

  @ParameterizedTest
  @CsvSource({"20 s, 15 m/s, 1.9", "20 s, 2 m/s, 0", "70 s, 15 m/s, 0"})
  void aLoadThatComesLaterInTheRunIsMeasuredToo(String at, String speed, double cores) {
    String timeline = "timeline: [{at: %s, node: t0, speed: %s}]".formatted(at, speed);
    WarmUp warmUp =
        warmUp(
            Profiles.parse(
                "version: 2\n"
                    + Profiles.gridText(16, 1, 16, 1, Profiles.taps(4))
                    + "\n"
                    + timeline),
            call -> call.first() < 20_000 ? 0.1 : 1.9,
            () -> 0);

    assertThat(warmUp.run(true, () -> false).cores()).isCloseTo(0.1, within(1e-3));
    assertThat(warmUp.whereBusiest(() -> false).cores()).isCloseTo(cores, within(1e-3));
  }

  @Test
  void aLightLoadIsWarnedOfIfOneFrameTakesMuchOfTheLead() {
    var load = new Load(0.25, 1, 0.05, 0);
    Period slow = Period.ofHz(10);

    assertThat(load.leadWarning(slow, 50 * Times.MS).orElseThrow().text(Wording.FLAGS))
        .contains("about 30 ms", "raise --lead");
    assertThat(load.leadWarning(slow, 500 * Times.MS)).isEmpty();
    assertThat(load.leadWarning(slow, 0)).isEmpty();
    assertThat(load.leadWarning(Period.ofHz(1000), 50 * Times.MS)).isEmpty();
  }

  /** The function gives the cores that the channel takes at each time. */
  private WarmUp warmUp(LongToDoubleFunction cores, LongSupplier compilingNs) {
    return warmUp(
        Profiles.grid(16, 1, 16, 1, Profiles.taps(4)),
        call -> cores.applyAsDouble(clock.nowNs()),
        compilingNs);
  }

  private WarmUp warmUp(
      Profile profile, ToDoubleFunction<WatchedFrames.Call> cores, LongSupplier compilingNs) {
    FrameSequence frames =
        new WatchedFrames(
            FrameSequence.of(Profiles.lasting(profile, 60, 1000)),
            call -> {
              double ms = call.count() * cores.applyAsDouble(call) / call.threads();
              clock.parkUntil(clock.nowNs() + Math.round(ms * Times.MS));
            });
    Bench bench = Bench.of(DeviceUri.parse("sim:"), frames, DeviceContext.system());
    DevicePlan plan = DevicePlan.of(frames, bench, RunOptions.DEFAULT).get(0);
    return new WarmUp(
        plan.mapping(), frames.open(), 50 * Times.MS, clock, new CompilerWatch(compilingNs));
  }
}
