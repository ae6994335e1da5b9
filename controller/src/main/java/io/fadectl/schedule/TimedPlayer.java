package io.fadectl.schedule;

import static java.util.Objects.requireNonNull;

import io.fadectl.device.DeviceException;
import io.fadectl.device.FrameRange;
import io.fadectl.device.TimedDevice;
import io.fadectl.source.FrameSource;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a timed device's queue filled one lead ahead. Deadlines come from the device's own clock,
 * so drift between it and the host can neither drain nor overfill the queue.
 */
final class TimedPlayer extends Player {
  private final TimedDevice device;
  private final boolean isMaster;
  private final long leadNs;
  private final int blockFrames;
  private final float[] block;
  private final FrameSource source;

  private TimedDevice.@Nullable Progress progress;

  /** The first frame that has not been sent. */
  private long next;

  private long lastSendNs;
  private long lastResendNs;

  /** Frames that were overdue before they could be sent. */
  private long skipped;

  /** The counts of a device that has since restarted. */
  private long appliedEarlier;

  private long lateEarlier;

  TimedPlayer(Plan plan, TimedDevice device, MasterClock master, boolean isMaster) {
    super(plan, master);
    this.device = device;
    this.isMaster = isMaster;
    leadNs = plan.setup().leadNs();
    blockFrames = plan.fit().programme().blockFrames();
    block = new float[blockFrames * plan.fit().floatsPerFrame()];
    source = warmSource(plan, block);
  }

  @Override
  void join() throws DeviceException {
    device.start(master.timeZeroNs());
    TimedDevice.Progress now = take();
    next = Math.max(now.wanted().first(), dueBy(clock.nowNs() - now.timeZeroNs()));
    lastSendNs = lastResendNs = clock.nowNs();
  }

  @Override
  void step() throws DeviceException {
    TimedDevice.Progress latest = requireNonNull(progress);
    long runTimeNs = clock.nowNs() - latest.timeZeroNs();
    long horizon = period.countBefore(Math.max(0, runTimeNs) + leadNs);
    commit(horizon);
    device.endAt(frameCount);
    long due = dueBy(runTimeNs);
    if (runTimeNs >= 0 && next < frameCount) {
      tally.marginNs = Math.max(0, period.timeNs(next) - runTimeNs);
      tally.leastMarginNs = Math.min(tally.leastMarginNs, tally.marginNs);
    }
    resend(latest, due);
    if (next < due) {
      skipped += due - next;
      next = due;
    }
    next = send(next, Math.min(horizon, Math.min(frameCount, device.queueEnd())));
    device.listen();
    take();
  }

  @Override
  boolean finished() {
    return progress != null && progress.ended() && progress.position() >= frameCount;
  }

  @Override
  boolean confirms() {
    return true;
  }

  @Override
  void settle() {
    if (progress != null) {
      take();
    }
  }

  /** Sends again what the device lacks, unless its report predates our last attempt. */
  private void resend(TimedDevice.Progress latest, long due) throws DeviceException {
    FrameRange wanted = latest.wanted();
    boolean tail = wanted.count() == 0;
    if (latest.askedNs() > (tail ? lastSendNs : lastResendNs)) {
      long from = Math.max(wanted.first(), due);
      long reached = send(from, tail ? next : Math.min(next, wanted.end()));
      if (reached > from) {
        tally.resent = tally.resent + reached - from;
        lastResendNs = lastSendNs;
      }
    }
  }

  /** Sends frames while the line has room and they are not overdue; returns where it stopped. */
  private long send(long from, long to) throws DeviceException {
    long timeZeroNs = requireNonNull(progress).timeZeroNs();
    long at = from;
    while (at < to
        && device.room() > 0
        && (at == from || clock.nowNs() < timeZeroNs + period.timeNs(at))) {
      int count = (int) Math.min(to - at, Math.min(blockFrames, Math.max(1, device.room())));
      source.render(at, count, block);
      device.send(at, count, block);
      lastSendNs = clock.nowNs();
      at += count;
    }
    return at;
  }

  private TimedDevice.Progress take() {
    TimedDevice.Progress now = device.progress();
    if (progress != null && now.firstFrame() != progress.firstFrame()) {
      appliedEarlier += progress.applied();
      lateEarlier += progress.late();
    }
    progress = now;
    // A device that was out of reach when the end became known has gone past it.
    commit(now.position());
    tally.miss(tally.position, now.firstFrame());
    for (int i = 0; i < now.recentGaps().size(); i++) {
      FrameRange gap = now.recentGaps().get(i);
      tally.miss(gap.first(), Math.min(frameCount, gap.end()));
    }
    tally.position = Math.min(frameCount, now.position());
    tally.applied = appliedEarlier + now.applied();
    tally.late = Math.min(lateEarlier + now.late() + skipped, tally.position - tally.applied);
    tally.rejected = now.rejected();
    tally.deviceDigest = appliedEarlier == 0 ? now.digest().orElse(null) : null;
    if (isMaster) {
      master.setTimeZero(now.timeZeroNs());
    }
    long skewNs = master.timeZeroNs() - now.timeZeroNs();
    if (Math.abs(skewNs) > Math.abs(tally.skewNs)) {
      tally.skewNs = skewNs;
    }
    return now;
  }
}
