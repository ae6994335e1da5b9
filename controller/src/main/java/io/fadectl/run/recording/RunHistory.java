package io.fadectl.run.recording;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.live.Action;
import io.fadectl.frames.live.ActionLog;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.LinkAdjustment;
import io.fadectl.notation.Quantity;
import io.fadectl.profile.Profile;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Frames with what is known of their playing. A recording knows when each frame was due, what was
 * done live, and what the devices missed. For other frames, nothing has happened. Any thread may
 * use it.
 *
 * <p>Unless it is called channel time, a time here is that of {@link FrameSequence#times}: for a
 * recording, the run's start plus the time into the run, which is what "replay" takes.
 */
public final class RunHistory {
  /** A stretch that a device did not play. */
  public record Gap(String device, long fromNs, long toNs) {}

  /** A live action, at the time of the first frame that shows it. */
  public record LiveAction(long timeNs, Action.Taken taken) {}

  private final FrameSequence frames;
  private final ActionLog actionLog;
  private final FrameTimes wholeRun;
  private final List<Integer> positions;
  private final Optional<Instant> timeZero;
  private final List<Gap> gaps;

  /** The frames may be a part of the run. The positions are those of their links in the log. */
  RunHistory(
      FrameSequence frames,
      ActionLog actionLog,
      List<Integer> positions,
      Optional<Instant> timeZero,
      List<Gap> gaps) {
    this.frames = frames;
    this.actionLog = actionLog;
    this.positions = positions;
    this.timeZero = timeZero;
    this.gaps =
        gaps.stream()
            .filter(gap -> gap.toNs() > times().startNs() && gap.fromNs() < times().endNs())
            .toList();
    wholeRun = actionLog.original().times();
  }

  /** Frames that have not been played. */
  public static RunHistory unplayed(FrameSequence frames) {
    return new RunHistory(
        frames,
        new ActionLog(frames, Optional.empty(), false),
        IntStream.range(0, frames.links().size()).boxed().toList(),
        Optional.empty(),
        List.of());
  }

  public FrameSequence frames() {
    return frames;
  }

  public FrameTimes times() {
    return frames.times();
  }

  /** The profile that the frames came from, with just their links. */
  public Optional<Profile> profile() {
    return actionLog
        .original()
        .profile()
        .map(whole -> whole.withLinks(positions.stream().map(whole.links()::get).toList()));
  }

  /** By the host's clock. Empty unless this is a recording that has its time zero. */
  public Optional<Instant> wallTime(long timeNs) {
    return timeZero.map(zero -> zero.plusNanos(elapsedNs(timeNs)));
  }

  /** Since the first frame of the whole run. */
  public long elapsedNs(long timeNs) {
    return timeNs - wholeRun.startNs();
  }

  /** The channel time that a frame played. */
  public long channelTimeNs(long frame) {
    long runFrame = runFrame(frame);
    return times().timeNs(frame) + actionLog.channelTimeNs(runFrame) - wholeRun.timeNs(runFrame);
  }

  public LinkAdjustment liveAdjustment(int link, long frame) {
    return actionLog.adjustment(positions.get(link), runFrame(frame));
  }

  public List<LiveAction> actions() {
    return actionLog.taken(0).stream()
        .map(taken -> new LiveAction(wholeRun.timeNs(taken.frame()), taken))
        .filter(action -> action.timeNs() >= times().startNs() && action.timeNs() < times().endNs())
        .toList();
  }

  public List<Gap> gaps() {
    return gaps;
  }

  public boolean isLoop() {
    return actionLog.loop().isPresent();
  }

  /** The first frame whose channel time does not follow on, because of a pause, seek or loop. */
  public OptionalLong firstJump() {
    if (!isLoop() && actionLog.taken(0).isEmpty()) {
      return OptionalLong.empty();
    }
    long shiftNs = shiftNs(0);
    // Frame times are rounded to whole nanoseconds.
    return LongStream.range(1, times().count())
        .filter(frame -> Math.abs(shiftNs(frame) - shiftNs) > 1)
        .findFirst();
  }

  /** Whether each frame's time is the channel time that it played. */
  public boolean keepsChannelTime() {
    return shiftNs(0) == 0 && firstJump().isEmpty();
  }

  /**
   * The profile with the channel times that the frames played.
   *
   * @throws InputException if there is no profile, or those times are not one interval
   */
  public Profile profileAsPlayed() {
    Profile profile =
        profile()
            .orElseThrow(
                () ->
                    new InputException(frames.name() + " has only stored frames, and no profile"));
    return withPlayedTimes(profile);
  }

  /** As {@link #profileAsPlayed}, but it also throws if the fading of a link was set live. */
  public Profile profileWithPlayedStates() {
    boolean forced =
        actionLog.taken(0).stream()
            .filter(taken -> wholeRun.timeNs(taken.frame()) < times().endNs())
            .anyMatch(
                taken ->
                    taken.action() instanceof Action.Adjust adjust
                        && adjust.change().forcing() != null);
    if (forced) {
      throw new InputException(
          "fading was set live in "
              + frames.name()
              + ", so its profile does not give its states; 'plot' draws them");
    }
    return profileAsPlayed();
  }

  /** As {@link #profileAsPlayed}, for a profile from elsewhere. */
  public Profile withPlayedTimes(Profile profile) {
    OptionalLong jump = firstJump();
    if (jump.isPresent()) {
      throw new InputException(
          Message.of(
                  "%s pauses, seeks or loops at %s",
                  frames.name(), Quantity.formatNs(times().timeNs(jump.getAsLong())))
              .remedy(
                  "choose an interval without that, with %s and %s",
                  Setting.START, Setting.DURATION));
    }
    return profile.withTimes(channelTimeNs(0), times().durationNs(), times().period());
  }

  private long shiftNs(long frame) {
    return channelTimeNs(frame) - times().timeNs(frame);
  }

  /** The added nanosecond makes up for the rounding of an interval's start. */
  private long runFrame(long frame) {
    return wholeRun.period().indexAt(times().timeNs(frame) - wholeRun.startNs() + 1);
  }
}
