package io.fadectl.run.feed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.Profiles;
import io.fadectl.Wording;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceUri;
import io.fadectl.frames.FrameSequence;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.schedule.DevicePlan;
import io.fadectl.time.Times;
import io.fadectl.time.VirtualClock;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.LongToDoubleFunction;
import org.junit.jupiter.api.Test;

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

  /** The function gives the cores that the channel takes at each time. */
  private WarmUp warmUp(LongToDoubleFunction cores, LongSupplier compilingNs) {
    FrameSequence frames =
        new WatchedFrames(
            FrameSequence.of(
                Profiles.lasting(Profiles.grid(16, 1, 16, 1, Profiles.taps(4)), 60, 1000)),
            call -> {
              double ms = call.count() * cores.applyAsDouble(clock.nowNs()) / call.threads();
              clock.parkUntil(clock.nowNs() + Math.round(ms * Times.MS));
            });
    Bench bench = Bench.of(DeviceUri.parse("sim:"), frames, DeviceContext.system());
    DevicePlan plan = DevicePlan.of(frames, bench, RunOptions.DEFAULT).get(0);
    return new WarmUp(
        plan.mapping(), frames.open(), 50 * Times.MS, clock, new CompilerWatch(compilingNs));
  }
}
