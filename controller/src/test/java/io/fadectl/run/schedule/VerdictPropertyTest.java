package io.fadectl.run.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.Profiles;
import io.fadectl.Witness;
import io.fadectl.iq.RandomEmulation;
import io.fadectl.run.report.DeviceKind;
import io.fadectl.run.report.DeviceReport;
import io.fadectl.run.report.Verdict;
import io.fadectl.time.Period;
import io.fadectl.time.Times;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Holds the verdicts of random jobs against what the far ends logged: simulated devices, and radios
 * on files and sockets. -Druns=N plays more.
 */
@Tag("slow")
class VerdictPropertyTest {
  private static final int RUNS = Integer.getInteger("runs", 1200);

  /** A host that stalls through all the time that is given to the safe state. */
  private static final long[] RARE_SEEDS = {10_119};

  /** The default skew, and a thousandth of the longest run for drift. */
  private static final long CLOCK_TOLERANCE_NS = 13 * Times.MS;

  private static final long START_TOLERANCE_NS = 100 * Times.MS;

  @TempDir Path folder;

  /** How often each kind of job has had each verdict, with and without a fault. */
  private final Map<String, Integer> seen = new TreeMap<>();

  @Test
  void aRunIsCleanOnlyIfItsDevicePlayedThePlan() throws Exception {
    for (long seed :
        LongStream.concat(LongStream.range(0, RUNS), LongStream.of(RARE_SEEDS)).toArray()) {
      var run = new RandomRun(seed, 1, Optional.empty());
      judge(run, run.devices.get(0).kind, false);
    }
    RandomDevice.KINDS.forEach(
        kind ->
            assertSeen(
                kind, 20, "clean false", "clean true", "degraded true", "device-fault true"));
  }

  @Test
  void aBenchIsCleanOnlyIfEachDevicePlayedItsLink() throws Exception {
    for (long seed = 0; seed < RUNS / 10; seed++) {
      judge(new RandomRun(seed, 2 + (int) seed % 2, Optional.empty()), "bench", false);
    }
    assertSeen("bench", 3, "clean false", "clean true", "degraded true", "device-fault true");
  }

  @Test
  void aPointOnDevicesCountsOnlyIfTheyPlayedThePlan() throws Exception {
    for (long seed = 0; seed < RUNS / 12; seed++) {
      judge(new RandomRun(seed, 1 + (int) seed % 2, Optional.of(folder)), "point", true);
    }
    assertSeen("point", 3, "clean false", "degraded true", "device-fault true");
  }

  @Test
  void anEmulationCountsOnlyIfEachRadioReceivedWhatTheOtherSent() throws IOException {
    judgeEmulations(false);
  }

  @Test
  void aPointOnSamplesCountsOnlyIfEachRadioReceivedWhatTheOtherSent() throws IOException {
    judgeEmulations(true);
  }

  private void judgeEmulations(boolean inSweep) throws IOException {
    for (long seed = 0; seed < RUNS / 16; seed++) {
      var run = new RandomEmulation(inSweep ? -seed - 1 : seed, folder, inSweep);
      boolean counts = run.verdict.filter(Verdict::counts).isPresent();
      if (counts) {
        assertThat(run.dice.bugStruck).as("%s: a thread died", run).isFalse();
        assertThat(run.verdict.get().isClean()).as("%s", run).isNotEqualTo(run.testFails);
        for (RandomEmulation.Direction direction : run.directions) {
          assertThat(direction.sentRubbish).as("%s: a port broke", run).isFalse();
          assertThat(direction.sent).as("%s", run).isNotEmpty();

          assertThat(direction.received).as("%s", run).hasSameSizeAs(direction.sent);
          assertThat(IntStream.range(0, direction.sent.length))
              .allMatch(
                  i ->
                      Math.abs(direction.received[i] - RandomEmulation.GAIN * direction.sent[i])
                          < 1e-5);
        }
      }
      assertThat(counts || run.dice.disturbed || run.dice.bugStruck)
          .as("%s: no fault", run)
          .isTrue();
      seen.merge("samples " + run.onFiles + " " + counts, 1, Integer::sum);
    }
    assertSeen("samples", 2, "true true", "true false", "false true", "false false");
  }

  private void judge(RandomRun run, Object kind, boolean inSweep) {
    boolean counts = run.verdict.filter(Verdict::counts).isPresent();
    try {
      // A sweep's point that is stopped at once may end before its test has started.
      if (!run.dice.disturbed
          && !run.dice.bugStruck
          && run.stoppedNs > (inSweep ? run.overNs : 0)) {
        assertThat(counts).as("a run without faults is clean").isTrue();
      }
      assertThat(run.threw).as("what a thread threw is thrown").isEqualTo(run.dice.bugStruck);
      assertThat(counts && run.dice.bugStruck).as("clean though a thread died").isFalse();
      for (int index = 0; index < run.devices.size() && run.job != null; index++) {
        if (counts) {
          assertLogEqualsPlan(run, index);
        }
        assertCountsAddUp(run, index);
        assertSafeIfReachable(run, index);
      }
    } catch (AssertionError e) {
      throw new AssertionError(e.getMessage() + "\n" + run, e);
    }
    run.verdict.ifPresent(
        verdict -> seen.merge(kind + " " + verdict + " " + run.dice.disturbed, 1, Integer::sum));
  }

  private void assertSeen(Object kind, int least, String... outcomes) {
    assertThat(outcomes)
        .allMatch(outcome -> seen.getOrDefault(kind + " " + outcome, 0) >= least, seen.toString());
  }

  private static void assertLogEqualsPlan(RandomRun run, int index) {
    RandomDevice farEnd = run.devices.get(index);
    float[] plan = Profiles.frames(run.profile.withLinks(List.of(run.profile.links().get(index))));
    Period period = run.profile.period();
    long endNs = Math.min(run.stoppedNs, run.profile.durationNs());
    if (farEnd.kind == DeviceKind.TIMED) {
      Witness log = farEnd.emulatorLog;
      log.assertFramesAreAmong(plan);
      assertThat(log.frames.lastKey()).isEqualTo(log.frames.size() - 1L);
      assertThat(period.timeNs(log.frames.size())).isGreaterThan(endNs - CLOCK_TOLERANCE_NS);
      assertThat(farEnd.deviceTimeNs(endNs)).isCloseTo(endNs, within(CLOCK_TOLERANCE_NS));
      assertThat(log.notes)
          .noneMatch(
              note ->
                  note.endsWith("restarted")
                      && farEnd.outages.stream()
                          .anyMatch(
                              outage ->
                                  outage.type() == Outage.Type.REBOOT && outage.startNs() < endNs));
      return;
    }
    List<LoggedInstrument.Entry> log = farEnd.instrument.log;
    assertThat(log).allMatch(entry -> entry.frame() != null || entry.runTimeNs() >= endNs);
    List<LoggedInstrument.Entry> played = log.stream().filter(e -> e.frame() != null).toList();
    if (farEnd.kind == DeviceKind.PLAYBACK) {
      assertThat(played).hasSize(1);
      assertThat(played.get(0).firstFrame()).isZero();
      assertThat(played.get(0).runTimeNs()).isBetween(0L, START_TOLERANCE_NS);
      return;
    }
    assertThat(played).hasSizeGreaterThanOrEqualTo((int) Math.max(1, period.indexAt(endNs)));
    for (int n = 0; n < played.size(); n++) {
      assertThat(played.get(n).frame()).containsExactly(plan[2 * n], plan[2 * n + 1]);
      assertThat(played.get(n).runTimeNs()).isBetween(period.timeNs(n), period.timeNs(n + 1));
    }
  }

  private static void assertCountsAddUp(RandomRun run, int index) {
    RandomDevice farEnd = run.devices.get(index);
    DeviceReport device = run.job.report().devices().get(index);
    long all = run.profile.times().count();
    assertThat(device.frames().planned()).isBetween(0L, all);
    if (run.stoppedNs == Long.MAX_VALUE && !run.dice.bugStruck && run.devices.size() == 1) {
      assertThat(device.frames().planned()).isEqualTo(all);
    }
    long inGaps = device.gaps().stream().mapToLong(DeviceReport.Gap::frames).sum();
    assertThat(device.gaps())
        .allMatch(g -> g.firstFrame() + g.frames() <= device.frames().planned());
    if (device.frames().applied() != null) {
      assertThat(List.of(device.frames().late(), device.frames().lost()))
          .allMatch(count -> count >= 0);
      assertThat(device.frames().late() + device.frames().lost())
          .isEqualTo(device.frames().planned() - device.frames().applied())
          .isEqualTo(inGaps);
      assertThat(device.frames().applied())
          .isLessThanOrEqualTo(
              farEnd.kind == DeviceKind.TIMED
                  ? farEnd.emulatorLog.frames.size()
                  : farEnd.instrument.log.stream().filter(e -> e.frame() != null).count());
    }
  }

  /** Reachable means for the run's last 250 ms, which is over two pauses between attempts. */
  private static void assertSafeIfReachable(RandomRun run, int index) {
    RandomDevice farEnd = run.devices.get(index);
    long fromNs = farEnd.deviceTimeNs(run.overNs - 250 * Times.MS);
    long toNs = farEnd.deviceTimeNs(run.overNs);
    boolean reachable =
        farEnd.outages.stream()
            .noneMatch(
                o -> o.type() != Outage.Type.REFUSAL && o.startNs() <= toNs && o.endNs() > fromNs);
    // A device of a bench is told its safe state when it fails, which may be long before the end.
    if ((reachable && (run.devices.size() == 1 || farEnd.outages.isEmpty()))
        || Boolean.TRUE.equals(
            run.job.report().devices().get(index).health().safeStateConfirmed())) {
      assertThat(
              farEnd.kind == DeviceKind.TIMED
                  ? farEnd.emulatorLog.silent
                  : farEnd.instrument.isSilent())
          .as("the device is silent at the end")
          .isTrue();
    }
  }
}
