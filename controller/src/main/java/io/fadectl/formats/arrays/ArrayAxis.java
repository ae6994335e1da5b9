package io.fadectl.formats.arrays;

import io.fadectl.InputException;
import io.fadectl.notation.Words;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** What an axis of an array runs over. */
public enum ArrayAxis {
  TIME,
  LINK,
  TONE,
  TAP,
  /** The real and the imaginary part. */
  IQ;

  /** Reads a list such as "tone,link,time". Only link may come more than once. */
  public static List<ArrayAxis> parse(String text) {
    List<ArrayAxis> axes = words(text);
    if (Collections.frequency(axes, TIME) != 1
        || Collections.frequency(axes, TONE) + Collections.frequency(axes, TAP) > 1
        || Collections.frequency(axes, IQ) > 1) {
      throw new InputException("name time once, and tone or tap, and iq, at most once");
    }
    return axes;
  }

  /** Likewise for taps to be played, which have no tones, and no time if they are one snapshot. */
  public static List<ArrayAxis> parseForTaps(String text) {
    List<ArrayAxis> axes = words(text);
    if (axes.contains(TONE)) {
      throw new InputException("tones cannot be played; turn them into taps by an inverse FFT");
    }
    if (Stream.of(TIME, TAP, IQ).anyMatch(axis -> Collections.frequency(axes, axis) > 1)) {
      throw new InputException("name time, tap and iq at most once");
    }
    return axes;
  }

  private static List<ArrayAxis> words(String text) {
    return Stream.of(text.split(",", -1))
        .map(word -> Words.choice(word.strip().replaceFirst("s$", ""), ArrayAxis.class))
        .toList();
  }
}
