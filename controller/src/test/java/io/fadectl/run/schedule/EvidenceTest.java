package io.fadectl.run.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.InputException;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.control.Emulation;
import io.fadectl.control.Outcome;
import io.fadectl.control.Scenario;
import io.fadectl.device.Device;
import io.fadectl.device.SafeState;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.mapping.MappingOptions;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.BenchDevice;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.report.Verdict;
import io.fadectl.time.Times;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Runs in which nothing complains, but the channel is not known to have been played. */
class EvidenceTest {
  private static final long TIME_ZERO_NS = 250 * Times.MS;

  private final StallingClock clock = new StallingClock();
  private final FrameSequence sequence =
      FrameSequence.of(Profiles.lasting(Profiles.grid(1, 1, 1, 0, ""), 100, 100));

  @Test
  void aPlaybackDeviceThatStartsLateIsNotClean() {
    RunReport report = run(playback(670 * Times.MS), RunOptions.DEFAULT).play();

    assertThat(report.problems())
        .containsExactly("device: it started up to 670 ms late, and the limit is 100 ms");
  }

  @Test
  void aPlaybackDeviceThatNeverStartsPlaysNoFrame() {
    clock.stallAt(100 * Times.MS, 200 * Times.SECOND);

    RunReport report = run(playback(0), RunOptions.DEFAULT).play();

    assertThat(report.problems())
        .containsExactly("device: 10000 of 10000 frames were not played, the first at 0 s");
  }

  @Test
  void faultsThatFollowEachOtherShareOneBudget() {
    var refusing =
        new LoggedInstrument.Immediate(
            clock,
            TIME_ZERO_NS,
            0,
            List.of(new Outage(Outage.Type.REFUSAL, 0, 1000 * Times.SECOND)));
    var options =
        new RunOptions(
            50 * Times.MS,
            SafeState.MUTE,
            RunOptions.OnFault.RECONNECT,
            Times.SECOND,
            false,
            MappingOptions.DEFAULT);
    Run run = run(refusing, options);

    RunReport report = run.play();

    assertThat(report.result()).isEqualTo(Verdict.DEVICE_FAULT);
    assertThat(report.reconnects()).isBetween(5, 25);
    assertThat(run.runTimeNs()).isBetween(800 * Times.MS, Times.SECOND);
  }

  @Test
  void aDigestThreadThatDiesEndsTheRunAndIsInTheReport() {
    Run run = run(playback(0), RunOptions.DEFAULT);
    var failing =
        new RunListener() {
          @Override
          public void frames(float[] values, int count) {
            throw new InputException("the recording has changed");
          }
        };
    assertThatThrownBy(() -> run.play(() -> StartTrigger.When.READY, failing))
        .hasMessage("the recording has changed");
    assertThat(run.report().result()).isEqualTo(Verdict.DEGRADED);
    assertThat(run.report().problems()).contains("the recording has changed");
  }

  @Test
  void anEmulationThatNeverPlayedIsNotClean() throws Exception {
    for (String uri : List.of("sim:", "tcp://127.0.0.1:" + Outside.freePort())) {
      try (Emulation channel = Scenario.load("relay").onDevice(uri).open()) {
        Outcome outcome = channel.stop();

        assertThat(outcome.isClean()).isFalse();
        assertThat(outcome.problems().get(0)).contains("before any frame was played");
      }
    }
  }

  private Device playback(long latencyNs) {
    return new LoggedInstrument.Playback(clock, TIME_ZERO_NS, latencyNs, List.of());
  }

  private Run run(Device device, RunOptions options) {
    return new Run(
        sequence,
        Bench.of(List.of(BenchDevice.playingAll("device", device, sequence))),
        options,
        clock,
        text -> {});
  }
}
