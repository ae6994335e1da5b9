package io.fadectl.run.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Profiles;
import io.fadectl.device.ImmediateDevice;
import io.fadectl.device.Limits;
import io.fadectl.device.Quantiser;
import io.fadectl.device.RunSetup;
import io.fadectl.frames.FrameSequence;
import io.fadectl.profile.Profile;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.BenchDevice;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.report.LateCause;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.report.Verdict;
import io.fadectl.time.Times;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The immediate player against a device that takes time, on a virtual clock. */
class ImmediateRunTest {
  private final StallingClock clock = new StallingClock();
  private final Profile profile =
      Profiles.lasting(Profiles.grid(1, 1, 1, 0, "fading: rayleigh"), 1000, 1000);
  private final float[] expected = Profiles.frames(profile);
  private Run run;

  @Test
  void aMillionDeadlinesStayOnTheirGridThroughWorkAndAStall() {
    clock.stallAt(Times.SECOND, 25_500_000);
    RunReport report = play(new Slow(300_000, true));
    assertThat(report.frames().late()).isBetween(24L, 25L);
    assertThat(report.devices().get(0).timing().lateCauses()).containsOnlyKeys(LateCause.HOST);
    assertThat(report.frames().applied()).isEqualTo(1_000_000 - report.frames().late());
    assertThat(report.devices().get(0).timing().sendLatenessUs().p999()).isZero();
    assertThat(report.devices().get(0).timing().sendLatenessUs().max()).isGreaterThan(24_000);
    assertThat(run.runTimeNs()).isEqualTo(1000 * Times.SECOND);
  }

  @Test
  void aDeviceThatIsTooSlowAlwaysGetsTheCurrentFrame() {
    RunReport report = play(new Slow(4_000_000, true));
    assertThat(report.frames().applied()).isEqualTo(250_000);
    assertThat(report.frames().late()).isEqualTo(750_000);
    assertThat(report.devices().get(0).timing().lateCauses()).containsOnlyKeys(LateCause.LINE);
    assertThat(report.result()).isEqualTo(Verdict.DEGRADED);
  }

  @Test
  void whatADeviceCannotConfirmIsNull() {
    RunReport report = play(new Slow(0, false));
    assertThat(
            Arrays.asList(
                report.frames().applied(),
                report.frames().lost(),
                report.digests().deviceDigest(),
                report.devices().get(0).health().safeStateConfirmed()))
        .containsOnlyNulls();
    assertThat(report.devices().get(0).frames().sent()).isEqualTo(1_000_000);
    assertThat(report.result()).isEqualTo(Verdict.CLEAN);
  }

  private RunReport play(Slow device) {
    FrameSequence sequence = FrameSequence.of(profile);
    run =
        new Run(
            sequence,
            Bench.of(List.of(BenchDevice.playingAll("slow", device, sequence))),
            RunOptions.DEFAULT,
            clock,
            text -> {});
    return run.play();
  }

  /** Checks that every frame it gets is the one for the present moment. */
  private final class Slow implements ImmediateDevice {
    private final long workNs;
    private final boolean confirms;

    Slow(long workNs, boolean confirms) {
      this.workNs = workNs;
      this.confirms = confirms;
    }

    @Override
    public void apply(float[] frame) {
      int at = 2 * (int) (run.runTimeNs() / Times.MS);
      if (!Arrays.equals(frame, 0, 2, expected, at, at + 2)) {
        throw new AssertionError("a stale frame at " + run.runTimeNs() + " ns");
      }
      clock.parkUntil(clock.nowNs() + workNs);
    }

    @Override
    public boolean confirms() {
      return confirms;
    }

    @Override
    public Limits limits() {
      return Limits.NONE;
    }

    @Override
    public Quantiser accept(RunSetup setup) {
      return Quantiser.EXACT;
    }

    @Override
    public String connect(long timeoutNs) {
      return "slow";
    }

    @Override
    public void configure(RunSetup setup) {}

    @Override
    public boolean enterSafeState() {
      return confirms;
    }

    @Override
    public void disconnect() {}
  }
}
