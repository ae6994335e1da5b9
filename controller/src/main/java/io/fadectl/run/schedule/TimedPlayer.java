package io.fadectl.run.schedule;

import static java.util.Objects.requireNonNull;

import io.fadectl.device.DeviceException;
import io.fadectl.device.FrameRange;
import io.fadectl.device.TimedDevice;
import io.fadectl.run.feed.FrameFeed;
import io.fadectl.run.report.LateCause;
import io.fadectl.time.Times;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a timed device's queue filled one lead ahead. Deadlines come from the device's own clock,
 * so drift between it and the host can neither drain nor overfill the queue.
 */
@SuppressWarnings("NonAtomicVolatileUpdate") // the counters have one writer
final class TimedPlayer extends Player {
  /** A device that is this far behind is not merely slow to answer. */
  private static final long GIVE_UP_NS = Times.SECOND;

  private final TimedDevice device;
  private final long maxSkewNs;
  private final boolean isMaster;
  private final long leadNs;
  private final FrameFeed feed;
  private final LateCauses lateCauses;

  /** The frames of one message. */
  private final float[] batch;

  private TimedDevice.@Nullable Progress progress;
  private @Nullable HostSkew hostSkew;

  /**
   * The host's time at which the device had both reached its last frame and been told that the run
   * ends there.
   */
  private long atEndSinceNs;

  /** The first frame that has not been sent. */
  private long next;

  private boolean hasJoined;
  private long lastSendNs;
  private long lastResendNs;

  /** Frames that were overdue before they could be sent. */
  private long skipped;

  /** The counts of a device that has since restarted. */
  private long appliedEarlier;

  private long lateEarlier;

  TimedPlayer(
      DevicePlan plan,
      TimedDevice device,
      MasterClock master,
      boolean isMaster,
      long maxSkewNs,
      LongSupplier stalledNs) {
    super(plan, master);
    this.maxSkewNs = maxSkewNs;
    this.device = device;
    this.isMaster = isMaster;
    leadNs = plan.setup().leadNs();
    feed = new FrameFeed(plan.mapping(), plan.mapping().sequence().open(), leadNs, clock);
    lateCauses = new LateCauses(clock, stalledNs, leadNs);
    batch = new float[feed.mostFrames() * plan.mapping().shape().floats()];
  }

  @Override
  Optional<FrameFeed> feed() {
    return Optional.of(feed);
  }

  @Override
  Map<LateCause, Long> lateCauses() {
    return lateCauses.counts();
  }

  @Override
  void joinRun() throws DeviceException {
    boolean late = !hasJoined && master.runTimeNs() > 0;
    hasJoined = true;
    device.start(master.timeZeroNs());
    TimedDevice.Progress now = updateCounters(device.progress(), Long.MAX_VALUE);
    next = Math.max(now.wanted().first(), dueBy(clock.nowNs() - now.timeZeroNs()));
    lastSendNs = lastResendNs = clock.nowNs();
    atEndSinceNs = Long.MAX_VALUE;
    lateCauses.begin();
    if (late) {
      skipped += next;
      lateCauses.beganLate();
    }
  }

  @Override
  void step() throws DeviceException {
    TimedDevice.Progress latest = requireNonNull(progress);
    long runTimeNs = runTimeNs();
    long horizon = period.countBefore(Math.max(0, runTimeNs) + leadNs);
    commit(horizon);
    device.endAt(frameCount);
    if (latest.position() >= frameCount) {
      atEndSinceNs = Math.min(atEndSinceNs, clock.nowNs());
    }
    long committed = Math.min(horizon, frameCount);
    resend(latest, dueBy(runTimeNs));
    boolean heldUp = sendFresh(committed);
    lateCauses.computed();
    boolean behind = next < Math.min(frameCount, period.countBefore(runTimeNs() + leadNs / 2));
    device.listen();
    if (!behind) {
      lateCauses.idled(leadNs / 4);
    } else if (heldUp) {
      lateCauses.waitedForLine();
    } else {
      lateCauses.computed();
    }
    requireProgress(updateCounters(device.progress(), Long.MAX_VALUE));
  }

  @Override
  boolean finished() {
    return progress != null && progress.ended() && progress.position() >= frameCount;
  }

  @Override
  boolean canResume() {
    return Math.abs(counters.hostSkewNs) <= maxSkewNs + GIVE_UP_NS;
  }

  /** Frames that a device missed after the run's end, while it was out of reach, do not count. */
  @Override
  void completeCounters(long endHostNs) {
    long due = commitDue(endHostNs);
    if (progress != null) {
      TimedDevice.Progress last = device.progress();
      long end =
          last.recentGaps().stream()
              .filter(gap -> gap.end() == last.position())
              .mapToLong(gap -> Math.max(gap.first(), Math.max(due, counters.position)))
              .findFirst()
              .orElse(Long.MAX_VALUE);
      counters.endConfirmed = updateCounters(last, end).ended();
    }
    if (!counters.endConfirmed) {
      counters.missUntil(due);
    }
  }

  /** Keeps a device whose clock or queue has stopped from holding the run for ever. */
  private void requireProgress(TimedDevice.Progress now) throws DeviceException {
    if (!canResume()) {
      throw DeviceException.refusal(
          "its clock "
              + (counters.hostSkewNs < 0 ? "is far too slow, or stands still" : "is far too fast"));
    }
    long longAgoNs = now.askedNs() - GIVE_UP_NS;
    if (now.position() < dueBy(longAgoNs - now.timeZeroNs())
        || (!now.ended() && longAgoNs > Math.max(atEndSinceNs, now.timeZeroNs() + endNs()))) {
      throw new DeviceException("the device answers, but is stuck at frame " + now.position());
    }
  }

  /**
   * Sends again the frames that the device lacks. A progress report from before the last attempt is
   * ignored, because it cannot show that attempt's effect.
   */
  private void resend(TimedDevice.Progress latest, long due) throws DeviceException {
    FrameRange wanted = latest.wanted();
    boolean tail = wanted.count() == 0;
    if (latest.askedNs() > (tail ? lastSendNs : lastResendNs)) {
      long from = Math.max(wanted.first(), due);
      long to = tail ? next : Math.min(next, wanted.end());
      long reached = from;
      while (reached < to
          && device.room() > 0
          && (reached == from || reached >= dueBy(runTimeNs()))) {
        reached = send(reached, Math.min(to, feed.compute(reached, to)));
      }
      if (reached > from) {
        counters.resent = counters.resent + reached - from;
        lastResendNs = lastSendNs;
      }
    }
  }

  /**
   * Sends the committed frames, once there are enough of them for a block. It skips those that are
   * overdue, before and after computing, so a player that has fallen behind catches up in long
   * blocks. Returns whether the line or the device's queue had no room for frames that were ready.
   */
  private boolean sendFresh(long committed) throws DeviceException {
    skipOverdue();
    while (next < committed
        && (feed.holds(next)
            || committed - next >= feed.leastFrames()
            || committed == frameCount)) {
      if (next >= device.queueEnd() || device.room() == 0) {
        return true;
      }
      long end = Math.min(Math.min(committed, device.queueEnd()), feed.compute(next, committed));
      skipOverdue();
      if (next < end) {
        next = send(next, end);
      }
    }
    return false;
  }

  private void skipOverdue() {
    long runTimeNs = runTimeNs();
    if (runTimeNs >= 0 && next < frameCount) {
      counters.marginNs = Math.max(0, period.timeNs(next) - runTimeNs);
      counters.leastMarginNs = Math.min(counters.leastMarginNs, counters.marginNs);
    }
    long due = dueBy(runTimeNs);
    if (next < due) {
      commit(due);
      due = Math.min(due, frameCount);
      skipped += Math.max(0, due - next);
      next = due;
    }
  }

  /** Sends one message of frames that the feed holds, and returns the frame after it. */
  private long send(long from, long to) throws DeviceException {
    int count = (int) Math.min(to - from, Math.max(1, device.room()));
    feed.read(from, count, batch);
    device.send(from, count, batch);
    lastSendNs = clock.nowNs();
    return from + count;
  }

  /** By the device's clock. */
  private long runTimeNs() {
    return clock.nowNs() - requireNonNull(progress).timeZeroNs();
  }

  /**
   * Updates the counters from a progress report of the device, leaving out the frames from {@code
   * limit} on.
   */
  private TimedDevice.Progress updateCounters(TimedDevice.Progress now, long limit) {
    if (progress != null && now.firstFrame() != progress.firstFrame()) {
      appliedEarlier += progress.applied();
      lateEarlier += progress.late();
      counters.restarts++;
      hostSkew = null;
    }
    if (hostSkew == null) {
      hostSkew = new HostSkew(now.timeZeroNs(), now.askedNs());
    }
    counters.hostSkewNs =
        larger(counters.hostSkewNs, hostSkew.update(now.timeZeroNs(), now.askedNs()));
    counters.confirmedNs = now.askedNs();
    progress = now;
    // A device that was disconnected when the run's end was set may have counted past that end.
    commit(now.position());
    long end = Math.min(frameCount, limit);
    counters.miss(counters.position, now.firstFrame());
    for (int i = 0; i < now.recentGaps().size(); i++) {
      FrameRange gap = now.recentGaps().get(i);
      counters.miss(gap.first(), Math.min(end, gap.end()));
    }
    counters.position = Math.min(end, now.position());
    counters.applied = appliedEarlier + now.applied();
    counters.late =
        Math.min(lateEarlier + now.late() + skipped, counters.position - counters.applied);
    lateCauses.count(counters.late);
    if (counters.applied < counters.position) {
      // Whatever was sent, the device's queue has been empty.
      counters.leastMarginNs = 0;
    }
    counters.rejected = now.rejected();
    counters.deviceDigest = appliedEarlier == 0 ? now.digest().orElse(null) : null;
    if (isMaster) {
      master.setTimeZero(now.timeZeroNs());
    }
    counters.skewNs = larger(counters.skewNs, master.timeZeroNs() - now.timeZeroNs());
    return now;
  }

  private static long larger(long oneNs, long otherNs) {
    return Math.abs(otherNs) > Math.abs(oneNs) ? otherNs : oneNs;
  }
}
