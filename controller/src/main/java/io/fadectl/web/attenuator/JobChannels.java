package io.fadectl.web.attenuator;

import io.fadectl.InputException;
import io.fadectl.device.LinkId;
import io.fadectl.frames.Reciprocity;
import io.fadectl.frames.live.Action;
import io.fadectl.model.LinkChange;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.profile.LinkTargets;
import io.fadectl.run.Job;
import io.fadectl.run.report.DeviceKind;
import io.fadectl.run.report.RunReport;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/**
 * A job's links as an attenuator's channels. A channel is a link, with its reverse if that is
 * reciprocal, and its setting is that link's live loss.
 */
final class JobChannels implements AttenuatorChannels {
  private static final int MOST_CHANNELS = 256;

  /**
   * @param patterns the link's name, and its reverse's if that has antenna pairs which the link
   *     lacks
   * @param position of the link's first antenna pair
   */
  private record LinkChannel(List<String> patterns, int position, boolean reciprocal) {}

  private final Job job;
  private final List<LinkChannel> channels = new ArrayList<>();
  private final AtomicLong latestFrame = new AtomicLong(-1);
  private long refusals;
  private String firstRefusal = "";

  /** From now on, a refused command makes the job not clean. Call it before the job plays. */
  JobChannels(Job job) {
    if (!job.actionLog().isSteerable()) {
      throw new InputException("a bench that plays exported files cannot be changed live");
    }
    RunReport planned = job.report();
    if (planned.devices().stream().anyMatch(device -> device.kind() == DeviceKind.TIMED)) {
      checkLead(Math.round(planned.settings().leadMs() * Times.MS));
    }
    this.job = job;
    List<LinkId> ids = job.channel().linkIds();
    LinkTargets targets = Reciprocity.targets(job.channel());
    var taken = new BitSet();
    for (int i = 0;
        i < ids.size() && channels.size() < MOST_CHANNELS;
        i = taken.nextClearBit(i + 1)) {
      LinkId link = ids.get(i).whole();
      List<Integer> changed = targets.matching(link.toString());
      boolean reciprocal = changed.stream().anyMatch(row -> !ids.get(row).whole().equals(link));
      List<Integer> reverse = reciprocal ? targets.matching(link.reversed().toString()) : List.of();
      Stream.concat(changed.stream(), reverse.stream()).forEach(taken::set);
      Stream<LinkId> names =
          changed.containsAll(reverse) ? Stream.of(link) : Stream.of(link, link.reversed());
      channels.add(new LinkChannel(names.map(LinkId::toString).toList(), i, reciprocal));
    }
    job.addCheck(() -> new RunReport.Check("attenuator", problems()));
  }

  static void checkLead(long leadNs) {
    if (leadNs >= AttenuatorCommands.SETTLE_NS) {
      throw new InputException(
          "a setting must be played before it is answered, and clients wait only a second; use a"
              + " --lead below "
              + Quantity.formatNs(AttenuatorCommands.SETTLE_NS));
    }
  }

  /** What each channel sets. */
  List<String> describe() {
    return channels.stream()
        .map(channel -> channel.patterns().get(0) + (channel.reciprocal() ? " and back" : ""))
        .toList();
  }

  /** Whether it has sent its last frame. */
  boolean isEnding() {
    return !job.takesActions();
  }

  boolean hasEnded() {
    return job.phase() == Job.Phase.ENDED;
  }

  @Override
  public int count() {
    return channels.size();
  }

  @Override
  public void set(int channel, double lossDb) {
    for (String link : channels.get(channel - 1).patterns()) {
      var adjust = new Action.Adjust(link, false, new LinkChange(lossDb, null, null));
      latestFrame.accumulateAndGet(job.take(adjust).frame(), Math::max);
    }
  }

  @Override
  public double lossDb(int channel) {
    return job.actionLog()
        .adjustment(channels.get(channel - 1).position(), Long.MAX_VALUE)
        .lossDb();
  }

  /** Before time zero there is nothing to wait for: the settings hold from the first frame. */
  @Override
  public boolean awaitPlayed(long mostNs) {
    long deadlineNs = NanoClock.system().nowNs() + mostNs;
    while (job.runTimeNs() > 0 && !job.hasPlayed(latestFrame.get())) {
      if (hasEnded() || NanoClock.system().nowNs() > deadlineNs) {
        return false;
      }
      Times.sleep(2 * Times.MS);
    }
    return true;
  }

  @Override
  public synchronized void refuse(String cause) {
    if (refusals++ == 0) {
      firstRefusal = cause;
    }
  }

  /** Clients ignore the reply to a setting, so one that failed would go unnoticed. */
  private synchronized List<String> problems() {
    return refusals == 0
        ? List.of()
        : List.of(
            "the attenuator's client sent %s that could not be carried out; the first: %s"
                .formatted(Words.count(refusals, "command"), firstRefusal));
  }
}
