package io.fadectl.frames.live;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.frames.Interval;
import io.fadectl.model.FrameTimes;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import io.fadectl.text.CsvCells;
import java.util.Optional;

/**
 * Makes a run go back whenever it reaches the last frame of its source.
 *
 * @param fromFrame the source's frame that is played after its last
 * @param durationNs of the whole run
 */
public record Loop(long fromFrame, long durationNs) {
  /** The channel times that are to be repeated, from inclusive and to exclusive. */
  public record Span(long fromNs, long toNs) {
    /** Reads "70s..75s". */
    public static Span parse(String text) {
      String[] ends = text.split("\\.\\.", -1);
      if (ends.length != 2) {
        throw new InputException(Words.quote(text) + " is not an interval; write, say, 70s..75s");
      }
      long fromNs = Quantity.parseNs(ends[0], 0, Profile.MAX_TIME_NS);
      long toNs = Quantity.parseNs(ends[1], 0, Profile.MAX_TIME_NS);
      if (toNs <= fromNs) {
        throw new InputException("the interval must end after it begins");
      }
      return new Span(fromNs, toNs);
    }

    /** What {@link #parse} reads. */
    public String text() {
      return CsvCells.seconds(fromNs) + "s.." + CsvCells.seconds(toNs) + "s";
    }

    /** The part of the channel to load. What lies before the span is played once, as a lead-in. */
    public Interval sourceInterval(Interval asked) {
      long startNs = asked.startNs().orElse(fromNs);
      if (startNs > fromNs) {
        throw new InputException(
            Message.of("%s is after the start of %s; leave it out", Setting.START, Setting.LOOP));
      }
      return new Interval(Optional.of(startNs), Optional.of(toNs - startNs));
    }

    /** The loop over the frames of {@link #sourceInterval}. It lasts as long as was asked. */
    public Loop loop(FrameTimes source, Interval asked) {
      long fromFrame = Math.max(0, source.firstFrom(fromNs));
      if (fromFrame >= source.count()) {
        throw new InputException(
            Message.of("%s: no frame falls in this interval; make it longer", Setting.LOOP));
      }
      return new Loop(fromFrame, asked.durationNs().orElse(Profile.MAX_TIME_NS));
    }
  }
}
