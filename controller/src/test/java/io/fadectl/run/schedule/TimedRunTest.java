package io.fadectl.run.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.sun.management.ThreadMXBean;
import io.fadectl.InputException;
import io.fadectl.Profiles;
import io.fadectl.Witness;
import io.fadectl.device.FrameRange;
import io.fadectl.device.SafeState;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.mapping.MappingOptions;
import io.fadectl.profile.Profile;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.BenchDevice;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.report.DeviceReport;
import io.fadectl.run.report.LateCause;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.report.Verdict;
import io.fadectl.sim.DeviceObserver;
import io.fadectl.time.Times;
import io.fadectl.wire.WireDevice;
import io.fadectl.wire.WireFormat;
import java.lang.management.ManagementFactory;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole runs against the simulated emulator, on a virtual clock. Time zero is at about 250 ms. */
class TimedRunTest {
  private static final OptionalInt SERIAL = OptionalInt.of(921_600);

  private final StallingClock clock = new StallingClock();
  private final Witness witness = new Witness();
  private Profile profile = Profiles.lasting(Profiles.grid(2, 1, 2, 1, Profiles.taps(2)), 5, 1000);
  private RunOptions options = RunOptions.DEFAULT;
  private DeviceObserver observer = witness;
  private OptionalInt baud = OptionalInt.empty();
  private MemoryLine line;

  @Test
  void playsEveryFrameAndBothDigestsAreThoseOfGenerate() {
    RunReport report = run("").play();
    assertThat(report.result()).isEqualTo(Verdict.CLEAN);
    assertThat(report.frames().applied()).isEqualTo(5000);
    assertThat(report.digests().digest())
        .isEqualTo(Profiles.sha256(Profiles.frames(profile)))
        .isEqualTo(report.digests().deviceDigest());
    assertThat(witness.notes).containsExactly("safe state (mute): finished");
  }

  @Test
  void aHostStallShorterThanTheLeadCostsNothing() {
    clock.stallAt(Times.SECOND, 40 * Times.MS);
    RunReport report = run("").play();
    assertThat(report.result()).isEqualTo(Verdict.CLEAN);
    assertThat(report.devices().get(0).timing().queueMarginMs()).isBetween(0.0, 10.0);
  }

  @ParameterizedTest
  @ValueSource(ints = {200, 2000})
  void aLongerHostStallMakesFramesLateButTimeDoesNotSlip(int stallMs) {
    clock.stallAt(Times.SECOND, stallMs * Times.MS);
    RunReport report = playDegraded("");
    assertThat(report.frames().late()).isBetween(stallMs - 50L, stallMs - 40L);
    assertThat(report.frames().lost()).isZero();
    assertThat(report.reconnects()).as("the device is not blamed").isZero();
    assertThat(clock.nowNs()).isLessThan(5300 * Times.MS);
  }

  @Test
  void aStallIsNotBlamedOnAQueueThatIsAlwaysFull() {
    clock.stallAt(4 * Times.SECOND, 200 * Times.MS);
    assertThat(playDegraded("queue=50").devices().get(0).timing().lateCauses())
        .containsOnlyKeys(LateCause.HOST);
  }

  @Test
  void aDeviceThatStallsCountsItsOwnLateFrames() {
    RunReport report = playDegraded("stall=300ms@1s");
    assertThat(report.frames().late()).isBetween(245L, 265L);
    assertThat(report.devices().get(0).timing().queueMarginMs()).isZero();
    assertThat(report.devices().get(0).timing().lateCauses()).containsOnlyKeys(LateCause.LINE);
  }

  @Test
  void aDeviceMayTakeSecondsToSetTheRunUp() {
    Run run = run("");
    line.configuringNs = 8 * Times.SECOND;
    assertThat(run.play().result()).isEqualTo(Verdict.CLEAN);
  }

  @Test
  void framesBeforeALateStartAreLateForThatReason() {
    StartTrigger passed = new StartTrigger.At(Instant.now().minusSeconds(1));
    RunReport report = run("").play(() -> passed, RunListener.NONE);
    assertThat(report.frames().late()).isGreaterThanOrEqualTo(1000);
    assertThat(report.frames().lost()).isZero();
    assertThat(report.devices().get(0).timing().lateCauses()).containsOnlyKeys(LateCause.START);
  }

  @Test
  void aShortCutLosesNothing() {
    RunReport report = run("drop=20ms@1s").play();
    assertThat(report.result()).isEqualTo(Verdict.CLEAN);
    assertThat(report.reconnects()).isEqualTo(1);
    assertThat(report.digests().deviceDigest()).isEqualTo(report.digests().digest());
  }

  @Test
  void aLongCutIsResumedAtTheCurrentTimeWithTheGapInTheReport() {
    RunReport report = playDegraded("drop=500ms@1s");
    assertThat(report.reconnects()).isEqualTo(1);
    assertThat(report.frames().lost()).isBetween(450L, 560L);
    assertThat(report.devices().get(0).gaps())
        .singleElement()
        .satisfies(gap -> assertThat(gap.timeS()).isCloseTo(1.05, within(0.01)));
    assertThat(report.digests().deviceDigest())
        .isEqualTo(witness.outcome.digest())
        .isNotEqualTo(report.digests().digest());
    assertThat(witness.notes).contains("safe state (mute): the controller has gone");
  }

  @Test
  void aHalfOpenConnectionIsNoticedWithinASecond() {
    Run run = run("");
    line.halfOpenFromNs = 1250 * Times.MS;
    RunReport report = checkDegraded(run.play());
    assertThat(report.devices().get(0).health().faults())
        .singleElement()
        .satisfies(fault -> assertThat(fault.timeS()).isBetween(1.5, 2.0));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aDeviceThatRestartsGetsItsConfigurationBack(boolean serial) {
    baud = serial ? SERIAL : OptionalInt.empty();
    RunReport report = run("reboot=300ms@1s").play();
    assertThat(report.reconnects()).isEqualTo(1);
    assertThat(report.digests().deviceDigest()).as("no device saw the whole run").isNull();
    assertThat(report.frames().applied())
        .as("only what was acknowledged")
        .isBetween(witness.frames.size() - 10L, (long) witness.frames.size());
    assertThat(witness.frames.lastKey()).isEqualTo(4999);
    witness.assertFramesAreAmong(Profiles.frames(profile));
  }

  @Test
  void abortStopsAtTheFirstFault() {
    options =
        new RunOptions(
            options.leadNs(),
            SafeState.HOLD,
            RunOptions.OnFault.ABORT,
            0,
            false,
            MappingOptions.DEFAULT);
    RunReport report = run("drop=20ms@1s").play();
    assertThat(report.result()).isEqualTo(Verdict.DEVICE_FAULT);
    assertThat(report.frames().applied()).isEqualTo(witness.frames.size()).isLessThan(1100);
    assertThat(report.frames().applied() + report.frames().late() + report.frames().lost())
        .isEqualTo(5000);
    assertThat(report.digests().digest()).isNull();
    assertThat(witness.notes).containsExactly("safe state (hold): stopped");
  }

  @Test
  void aDeviceThatStaysAwayIsGivenUpAndNothingIsClaimed() {
    RunReport report = run("drop=1h@1s").play();
    assertThat(report.result()).isEqualTo(Verdict.DEVICE_FAULT);
    assertThat(report.devices().get(0).health().safeStateConfirmed()).isFalse();
    assertThat(report.frames().applied()).isLessThanOrEqualTo(1001);
    assertThat(clock.nowNs()).isLessThan(9 * Times.SECOND);
  }

  @Test
  void aDeviceThatNeverAnswersIsGivenUpWithinTenSeconds() {
    RunReport report = run("boot=1h").play();
    assertThat(report.problems().get(0)).contains("no answer");
    assertThat(report.result()).isEqualTo(Verdict.DEVICE_FAULT);
    assertThat(clock.nowNs()).isLessThan(6 * Times.SECOND);
  }

  @Test
  void stoppingEarlyReportsJustWhatWasPlayed() {
    Run run = run("");
    clock.at(2 * Times.SECOND, run::interrupt);
    RunReport report = run.play();
    assertThat(report.interrupted()).isTrue();
    assertThat(report.frames().planned())
        .isEqualTo(report.frames().applied())
        .isEqualTo(witness.frames.size())
        .isBetween(1700L, 1800L);
    assertThat(report.digests().digest()).isEqualTo(report.digests().deviceDigest());
    assertThat(witness.notes).containsExactly("safe state (mute): stopped");
  }

  @Test
  void theHandshakeOutlastsABoardThatResets() {
    baud = SERIAL;
    assertThat(run("boot=2s").play().result()).isEqualTo(Verdict.CLEAN);
  }

  @ParameterizedTest
  @CsvSource({"true, 1e-4", "true, 3e-3", "false, 1e-4"})
  void corruptBytesNeverPutAWrongCoefficientOnTheAir(boolean serial, double share) {
    baud = serial ? SERIAL : OptionalInt.empty();
    profile = Profiles.lasting(profile, 30, 500);
    RunReport report = run("corrupt=" + share).play();
    witness.assertFramesAreAmong(Profiles.frames(profile));
    assertThat(report.frames().applied()).isEqualTo(witness.frames.size());
    assertThat(report.devices().get(0).frames().resent()).isPositive();
    if (serial && share == 1e-4) {
      assertThat(report.result())
          .as("what was damaged is sent again in time")
          .isEqualTo(Verdict.CLEAN);
    }
  }

  @Test
  void aSlowLineGetsSixteenBitsAndTheReportSaysSo() {
    baud = SERIAL;
    profile = Profiles.lasting(Profiles.grid(2, 1, 2, 1, Profiles.taps(3)), 1, 1000);
    RunReport report = run("").play();
    DeviceReport device = report.devices().get(0);
    assertThat(report.result()).isEqualTo(Verdict.CLEAN);
    assertThat(device.digests().sentDigest())
        .isEqualTo(device.digests().deviceDigest())
        .isNotEqualTo(device.digests().digest());
    assertThat(device.mapping().errorDb()).isBetween(-100.0, -85.0);
  }

  @Test
  void theRateAndTheBaudThatARefusalNamesDoFit() {
    baud = OptionalInt.of(115_200);
    Matcher advice =
        Pattern.compile("at most ([\\d.]+) Hz, or baud=(\\d+)")
            .matcher(catchThrowableOfType(InputException.class, () -> run("")).getMessage());
    assertThat(advice.find()).isTrue();
    Profile wanted = profile;
    profile = Profiles.lasting(wanted, 2, Double.parseDouble(advice.group(1)));
    assertThat(run("").play().result()).isEqualTo(Verdict.CLEAN);
    profile = wanted;
    baud = OptionalInt.of(Integer.parseInt(advice.group(2)));
    assertThat(run("").play().result()).isEqualTo(Verdict.CLEAN);
  }

  @ParameterizedTest
  @CsvSource({
    "queue=20, use 'lead' 20ms",
    "links=3, the device plays 3",
    "taps=1, with 'max-dropped-power' 33"
  })
  void whatCannotBePlayedIsRefusedBeforeAnythingIsSet(String limit, String advice) {
    assertThatThrownBy(() -> run(limit).play())
        .isInstanceOf(InputException.class)
        .hasMessageContaining(advice);
    assertThat(witness.setup).isNull();
  }

  @Test
  void aSmallQueueIsNeverOverfilled() {
    options = options.withLead(8 * Times.MS);
    RunReport report = run("queue=8").play();
    assertThat(report.result()).isEqualTo(Verdict.CLEAN);
    assertThat(report.devices().get(0).health().messagesRejected()).isZero();
  }

  /** The clocks part by 8.64 s, and the queue holds 0.6 s. */
  @ParameterizedTest
  @ValueSource(ints = {100, -100})
  @Tag("slow")
  void aDayOfDriftNeitherDrainsNorOverflowsTheQueue(int ppm) {
    profile = Profiles.lasting(Profiles.grid(1, 0, 1, 0, ""), 24 * 3600, 50);
    options = options.withLead(500 * Times.MS);
    observer = DeviceObserver.NONE;
    RunReport report = run("queue=30&drift=" + ppm + "ppm").play();
    assertThat(report.result()).isEqualTo(Verdict.CLEAN);
    assertThat(report.frames().applied()).isEqualTo(24 * 3600 * 50);
    assertThat(report.devices().get(0).health().messagesRejected()).isZero();
    assertThat(report.devices().get(0).timing().queueMarginMs()).isGreaterThan(400);
    assertThat(clock.nowNs() / 1e9).isCloseTo(86_400 - 0.0864 * ppm + 0.7, within(0.2));
  }

  @ParameterizedTest
  @CsvSource({"1000, 5, CLEAN", "-4000, -20, DEGRADED"})
  void skewFromTheMasterIsReportedAndLimited(int ppm, double skewMs, Verdict result) {
    FrameSequence sequence = FrameSequence.of(profile);
    var bench =
        new Bench(
            List.of(benchDevice("drift=" + ppm + "ppm", sequence)),
            Optional.empty(),
            10 * Times.MS,
            Optional.empty(),
            Optional.empty());
    RunReport report = new Run(sequence, bench, options, clock, text -> {}).play();
    assertThat(report.devices().get(0).timing().skewMs()).isCloseTo(skewMs, withinPercentage(8));
    assertThat(report.result()).isEqualTo(result);
  }

  @ParameterizedTest
  @CsvSource({
    "-5000, DEGRADED, further from the host's than drift explains",
    "-500000, DEVICE_FAULT, far too slow",
    "-1000000, DEVICE_FAULT, stands still",
    "1000000, DEVICE_FAULT, far too fast"
  })
  void theMastersClockIsHeldAgainstTheHosts(int ppm, Verdict result, String problem) {
    RunReport report = run("drift=" + ppm + "ppm").play();

    assertThat(report.result()).isEqualTo(result);
    assertThat(report.problems().get(0)).contains(problem);
    assertThat(clock.nowNs()).isLessThan(6 * Times.SECOND);
  }

  @Test
  void aRunThatEndsDuringACutCountsOnlyItsOwnFrames() {
    profile = Profiles.lasting(profile, 100, 1000);
    options = options.withLead(500 * Times.MS);
    Run run = run("drop=400ms@900ms");
    clock.at(1700 * Times.MS, run::finish);

    RunReport report = run.play();

    assertThat(report.result()).as("the queue outlasted the cut").isEqualTo(Verdict.CLEAN);
    assertThat(report.frames().planned()).isEqualTo(witness.frames.size()).isBetween(1000L, 1400L);
  }

  @Test
  void aSecondCutJustBehindConfigureDoesNotResumeTheOldRun() {
    Run run = run("reboot=300ms@1s");
    line.cutsBehindConfigure.add(0);

    DeviceReport device = run.play().devices().get(0);

    assertThat(device.gaps())
        .singleElement()
        .satisfies(gap -> assertThat(gap.frames()).isEqualTo(5000 - device.frames().applied()));
    assertThat(device.frames().applied())
        .isBetween(witness.frames.size() - 10L, (long) witness.frames.size());
  }

  /** Messages are allocated, frames are not: a hundred times the frames must cost no more. */
  @Test
  void allocationDoesNotGrowWithTheFrames() {
    observer = DeviceObserver.NONE;
    long sparse = bytesInFourSeconds(1000);
    assertThat(bytesInFourSeconds(100_000) - sparse).isLessThan(400_000);
  }

  private long bytesInFourSeconds(double rateHz) {
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    var bytes = new AtomicLong();
    profile = Profiles.lasting(profile, 6, rateHz);
    clock.at(
        clock.nowNs() + Times.SECOND,
        () -> {
          long before = threads.getCurrentThreadAllocatedBytes();
          clock.at(
              clock.nowNs() + 4 * Times.SECOND,
              () -> bytes.set(threads.getCurrentThreadAllocatedBytes() - before));
        });
    assertThat(run("").play().result()).isEqualTo(Verdict.CLEAN);
    assertThat(bytes.get()).isPositive();
    return bytes.get();
  }

  private RunReport playDegraded(String simOptions) {
    return checkDegraded(run(simOptions).play());
  }

  /** However frames went missing, the report must say just what the device did. */
  private RunReport checkDegraded(RunReport report) {
    assertThat(report.result()).isEqualTo(Verdict.DEGRADED);
    assertThat(report.frames().applied()).isEqualTo(witness.frames.size());
    assertThat(report.frames().applied() + report.frames().late() + report.frames().lost())
        .isEqualTo(5000);
    assertThat(
            report.devices().get(0).gaps().stream()
                .map(gap -> new FrameRange(gap.firstFrame(), gap.frames())))
        .isEqualTo(witness.outcome.gaps());
    assertThat(witness.frames.lastKey()).isEqualTo(4999);
    witness.assertFramesAreAmong(Profiles.frames(profile));
    return report;
  }

  private Run run(String simOptions) {
    FrameSequence sequence = FrameSequence.of(profile);
    return new Run(
        sequence, Bench.of(List.of(benchDevice(simOptions, sequence))), options, clock, text -> {});
  }

  private BenchDevice benchDevice(String simOptions, FrameSequence sequence) {
    line = new MemoryLine(simOptions, baud, clock, observer);
    return BenchDevice.playingAll(
        "memory", new WireDevice(line, List.of(WireFormat.values()), clock), sequence);
  }
}
