package io.fadectl.run.sweep.results;

import static java.util.stream.Collectors.joining;

import io.fadectl.Digests;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.text.Json;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * All that decides what a sweep's radio met, by its content. Later releases compare their own with
 * a stored one, so the same content must keep its text.
 *
 * @param channels by the fading, a digest of each aspect of the channel
 * @param bench by their names, the parts between the channel and the radio, such as the noise
 */
public record SweepIdentity(
    Map<String, Map<String, String>> channels,
    Map<String, String> bench,
    List<Instrument> devices) {

  /** The aspect that any change of the others is likely to show in too. */
  public static final String FRAMES = "frames";

  private static final int LONGEST_PART = 240;

  /** A device, with what it called itself. */
  public record Instrument(String name, String uri, String identity) {}

  /** A part's text. A long one ends in the digest of the whole. */
  public static String part(Stream<String> items) {
    String text = Words.printable(items.collect(joining("; ")));
    if (text.length() > LONGEST_PART) {
      return text.substring(0, LONGEST_PART / 2)
          + "... (digest "
          + Digests.ofText(text).substring(0, 16)
          + ")";
    }
    return text.isEmpty() ? "none" : text;
  }

  /** Of all but the devices' addresses, at a back-off. */
  public String digest(double backOffDb) {
    return Digests.ofText(Json.line(List.of(channels, bench, Numbers.format(backOffDb, 9))));
  }
}
