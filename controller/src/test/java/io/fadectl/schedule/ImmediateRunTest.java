package io.fadectl.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Profiles;
import io.fadectl.bench.Bench;
import io.fadectl.bench.Station;
import io.fadectl.device.ImmediateDevice;
import io.fadectl.device.Limits;
import io.fadectl.device.Quantiser;
import io.fadectl.device.RunSetup;
import io.fadectl.profile.Profile;
import io.fadectl.source.Programme;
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
    assertThat(report.framesLate()).isBetween(24L, 25L);
    assertThat(report.framesApplied()).isEqualTo(1_000_000 - report.framesLate());
    assertThat(report.devices().get(0).sendLatenessUs().p999()).isZero();
    assertThat(report.devices().get(0).sendLatenessUs().max()).isGreaterThan(24_000);
    assertThat(run.runTimeNs()).isEqualTo(1000 * Times.SECOND);
  }

  @Test
  void aDeviceThatIsTooSlowAlwaysGetsTheCurrentFrame() {
    RunReport report = play(new Slow(4_000_000, true));
    assertThat(report.framesApplied()).isEqualTo(250_000);
    assertThat(report.framesLate()).isEqualTo(750_000);
    assertThat(report.result()).isEqualTo(RunReport.Result.DEGRADED);
  }

  @Test
  void whatADeviceCannotConfirmIsNull() {
    RunReport report = play(new Slow(0, false));
    assertThat(
            Arrays.asList(
                report.framesApplied(),
                report.framesLost(),
                report.deviceDigest(),
                report.devices().get(0).safeStateConfirmed()))
        .containsOnlyNulls();
    assertThat(report.devices().get(0).framesSent()).isEqualTo(1_000_000);
    assertThat(report.result()).isEqualTo(RunReport.Result.CLEAN);
  }

  private RunReport play(Slow device) {
    Programme programme = Programme.of(profile);
    run =
        new Run(
            programme,
            Bench.of(List.of(Station.playingAll("slow", device, programme))),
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
