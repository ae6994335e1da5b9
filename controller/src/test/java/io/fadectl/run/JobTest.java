package io.fadectl.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.InputException;
import io.fadectl.Profiles;
import io.fadectl.Witness;
import io.fadectl.cli.Cli;
import io.fadectl.device.DeviceUri;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.live.Action;
import io.fadectl.frames.live.ActionLog;
import io.fadectl.frames.live.Loop;
import io.fadectl.model.LinkChange;
import io.fadectl.model.fading.ForcedFading;
import io.fadectl.profile.Profile;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.BenchDevice;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.recording.Recording;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.report.Verdict;
import io.fadectl.run.schedule.Run;
import io.fadectl.run.schedule.StartTrigger;
import io.fadectl.sim.DeviceObserver;
import io.fadectl.sim.MemoryEndpoint;
import io.fadectl.sim.SimOptions;
import io.fadectl.time.Period;
import io.fadectl.time.Times;
import io.fadectl.time.VirtualClock;
import io.fadectl.wire.WireDevice;
import io.fadectl.wire.WireFormat;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Pauses, seeks, loops and link changes, on a virtual clock. */
class JobTest {
  private final Profile profile = Profiles.lasting(Profiles.shipped("relay"), 2, 1000);
  private final float[] plain = Profiles.frames(profile);
  private final VirtualClock clock = new VirtualClock();
  private final Witness witness = new Witness();
  private final NavigableMap<Long, Action> planMs = new TreeMap<>();
  private final List<Action.Taken> taken = new ArrayList<>();
  private final List<Long> delaysNs = new ArrayList<>();
  @TempDir Path folder;

  @Test
  void anUntouchedRunEndsExactlyWhereTheScenarioDoes() {
    RunReport report = play("", Optional.empty());
    assertThat(report.result()).isEqualTo(Verdict.CLEAN);
    assertThat(report.digests().deviceDigest())
        .isEqualTo(Profiles.sha256(plain))
        .isEqualTo(report.digests().digest());
    assertThat(witness.outcome.missed()).isZero();
  }

  @Test
  void eachActionShowsFromItsFrameAndWithinTheLead() {
    planMs.put(100L, new Action.SetPaused(true));
    planMs.put(300L, new Action.Step(5));
    planMs.put(400L, new Action.SetPaused(false));
    planMs.put(600L, new Action.Seek(1500 * Times.MS));
    planMs.put(700L, new Action.Adjust("source:relay", false, new LinkChange(20.0, null, null)));
    planMs.put(800L, new Action.Adjust("destination", true, new LinkChange(null, true, null)));
    RunReport report = play("", Optional.empty());

    int[] at = taken.stream().mapToInt(action -> (int) action.frame()).toArray();
    assertThat(report.result()).isEqualTo(Verdict.CLEAN);
    assertThat(report.frames().applied()).isEqualTo(at[3] + 500);
    assertThat(report.changes()).hasSize(6);
    assertThat(delaysNs).allMatch(ns -> ns >= 0 && ns <= 51 * Times.MS);
    witness.frames.forEach(
        (index, played) -> {
          int n = index.intValue();
          int shown =
              n < at[0]
                  ? n
                  : n < at[1]
                      ? at[0]
                      : n < at[2]
                          ? at[0] + 5
                          : n < at[3] ? at[0] + 6 + n - at[2] : 1500 + n - at[3];
          float[] expected = Arrays.copyOfRange(plain, 12 * shown, 12 * shown + 12);
          for (int i = 0; i < 12; i++) {
            expected[i] =
                i < 4 ? expected[i] * (n < at[4] ? 1 : 0.1f) : n < at[5] ? expected[i] : 0;
          }
          assertThat(played).as("frame %d", n).isEqualTo(expected);
        });

    Cli.run("verify", folder.resolve("r")).expect(0);
    try (Recording recording = Recording.open(folder.resolve("r"))) {
      FrameSequence stored = recording.sequence(Optional.empty(), Optional.empty());
      RunReport again =
          new Run(
                  stored,
                  bench(stored, "", DeviceObserver.NONE),
                  RunOptions.DEFAULT,
                  clock,
                  text -> {})
              .play();
      assertThat(again.digests().deviceDigest()).isEqualTo(report.digests().deviceDigest());
    }
  }

  @Test
  void aLoopRepeatsItsIntervalAfterTheLeadIn() {
    RunReport report = play("", Optional.of(new Loop(1700, 3 * Times.SECOND)));
    assertThat(report.frames().applied()).isEqualTo(3000);
    for (int[] pair :
        new int[][] {{5, 5}, {1999, 1999}, {2000, 1700}, {2299, 1999}, {2999, 1799}}) {
      assertThat(witness.frames.get((long) pair[0]))
          .isEqualTo(Arrays.copyOfRange(plain, 12 * pair[1], 12 * pair[1] + 12));
    }
    Cli.run("verify", folder.resolve("r")).expect(0);
  }

  @Test
  void aDeviceThatIsAwayAtTheEndLosesOnlyTheScenariosFrames() {
    RunReport report = play("drop=400ms@1800ms", Optional.empty());
    assertThat(report.result()).isEqualTo(Verdict.DEGRADED);
    assertThat(report.frames().planned()).isEqualTo(2000);
    assertThat(report.frames().applied()).isEqualTo(witness.frames.size());
    assertThat(report.digests().digest()).isEqualTo(Profiles.sha256(plain));
    assertThat(Cli.run("verify", folder.resolve("r")).expect(0).out())
        .contains("fault of memory at ");
  }

  @Test
  void aDeviceAtItsOwnRateFollowsTheSameActions() {
    var actionLog = new ActionLog(FrameSequence.of(profile), Optional.empty(), true);
    actionLog.take(new Action.Seek(Times.SECOND), 200);
    actionLog.take(
        new Action.Adjust("relay:*", false, new LinkChange(null, null, ForcedFading.Word.NONE)),
        500);
    FrameSequence slow = actionLog.sequence().select(List.of(2), Period.ofHz(100));
    assertThat(slow.commit(1000)).isEqualTo(120);
    float[] all = new float[1200 * 12];
    float[] some = new float[120 * 4];
    actionLog.sequence().open().render(0, 1200, all);
    slow.open().render(0, 120, some);
    for (int i = 0; i < some.length; i++) {
      assertThat(some[i]).isEqualTo(all[i / 4 * 120 + 8 + i % 4]);
    }
  }

  @Test
  void anInvalidOrLateActionChangesNothing() {
    var actionLog = new ActionLog(FrameSequence.of(profile), Optional.empty(), true);
    for (Action action :
        List.of(
            new Action.Seek(2 * Times.SECOND),
            new Action.Step(0),
            new Action.Adjust("nobody", true, new LinkChange(1.0, null, null)),
            new Action.Adjust("*", false, new LinkChange(Double.NaN, null, null)))) {
      assertThatThrownBy(() -> actionLog.take(action, 0)).isInstanceOf(InputException.class);
    }
    assertThat(actionLog.sequence().commit(2000)).isEqualTo(2000);
    assertThatThrownBy(() -> actionLog.take(new Action.SetPaused(true), 0))
        .isInstanceOf(IllegalStateException.class);
    assertThat(actionLog.taken(0)).isEmpty();
  }

  private RunReport play(String faults, Optional<Loop> loop) {
    FrameSequence scenario = FrameSequence.of(profile);
    var options =
        new JobOptions(
            "test",
            loop,
            true,
            StartTrigger.When.READY,
            Optional.of(folder.resolve("r")),
            false,
            Optional.empty(),
            Optional.empty());
    var job =
        Job.onDevices(
            scenario,
            bench(scenario, faults, witness),
            RunOptions.DEFAULT,
            options,
            clock,
            text -> {});
    clock.onAdvance(
        () -> {
          if (!planMs.isEmpty() && job.runTimeNs() >= planMs.firstKey() * Times.MS) {
            taken.add(job.take(planMs.pollFirstEntry().getValue()));
            delaysNs.add(taken.get(taken.size() - 1).frame() * Times.MS - job.runTimeNs());
          }
        });
    return job.play();
  }

  private Bench bench(FrameSequence sequence, String faults, DeviceObserver observer) {
    var line =
        new MemoryEndpoint(
            SimOptions.of(DeviceUri.parse("sim:?" + faults)), OptionalInt.empty(), clock, observer);
    return Bench.of(
        List.of(
            BenchDevice.playingAll(
                "memory", new WireDevice(line, List.of(WireFormat.values()), clock), sequence)));
  }
}
