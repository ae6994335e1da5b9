package io.fadectl.measure.explain;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.fadectl.measure.LinkGain;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a recording says about the losses in a packet log; docs/gain-and-packets.md explains each
 * figure. One that could not be found is null.
 *
 * @param offsetS the log's clock less the recording's, at its first frame
 * @param narrowband whether the gain is that at the carrier
 */
public record Explanation(
    Conclusion result,
    Clock clock,
    @Nullable Double offsetS,
    @Nullable Double driftPpm,
    @Nullable Double thresholdDb,
    @Nullable Double widthDb,
    LinkGain gain,
    boolean narrowband,
    long packets,
    long lost,
    long outsideRecording,
    long notPlayed,
    long inGoodChannel,
    List<String> cautions,
    List<LinkSummary> links,
    List<LostPacket> unexplained,
    List<Gap> gaps) {
  /** The findings in sentences, without the list of packets. */
  public List<String> summary() {
    List<String> lines = new ArrayList<>();
    lines.add("Of %s in the log, %s lost.".formatted(Words.count(packets, "packet"), were(lost)));
    if (offsetS != null) {
      lines.add(
          "The log's clock is %s s %s %s%s."
              .formatted(
                  Numbers.fixed(Math.abs(offsetS), 4),
                  offsetS < 0 ? "behind" : "ahead of",
                  clock.description,
                  driftPpm == null || driftPpm == 0
                      ? ""
                      : ", and drifts by " + Numbers.fixed(driftPpm, 1) + " ppm"));
    }
    if (outsideRecording + notPlayed > 0) {
      lines.add(
          "Left out: %s outside the recording, and %s in frames that a device did not play."
              .formatted(Words.count(outsideRecording, "packet"), notPlayed));
    }
    lines.add(conclusion());
    lines.addAll(cautions);
    if (result == Conclusion.NO_THRESHOLD) {
      lines.add("So every lost packet is listed, though fades may have caused some.");
    } else if (inGoodChannel > 0) {
      lines.add(
          "Of %s sent while the channel was good, %s lost."
              .formatted(Words.count(inGoodChannel, "packet"), were(unexplained.size())));
    } else if (!links.isEmpty()) {
      lines.add(
          "No packet was sent in a channel that was surely good, so none can point at the radio.");
    }
    return lines;
  }

  /** For the list of the {@link #unexplained} packets. */
  public String listHeading() {
    return result == Conclusion.NO_THRESHOLD ? "Lost packets" : "Lost while the channel was good";
  }

  private static String were(long count) {
    return count == 0 ? "none was" : count + (count == 1 ? " was" : " were");
  }

  private String conclusion() {
    return switch (result) {
      case EXPLAINED ->
          "The threshold is a gain of %s dB (%s). Losses fall from 90%% to 10%% within %s dB."
              .formatted(
                  Numbers.fixed(requireNonNull(thresholdDb), 1),
                  gain.description(),
                  Numbers.fixed(requireNonNull(widthDb), 1));
      case NO_LOSSES -> "There are no losses to explain.";
      case NO_MATCH ->
          lost == packets
              ? "No packet arrived, so there is no threshold to find."
              : "No one offset between the clocks makes the losses follow the fades. They may have"
                  + " other causes, be too few, or come from another run; a loop fits at several"
                  + " offsets. "
                  + clock.advice;
      case SEVERAL_LINKS ->
          "The log names no links, the radio had several, and the losses do not follow one alone."
              + " So there is no threshold. Add the column link, or give --link if all packets"
              + " crossed one.";
      case NO_THRESHOLD ->
          "At this offset too few of the losses follow the fades to give a threshold.";
    };
  }

  /** What kept the recording's time. */
  public enum Clock {
    HOST(
        "the host's",
        "If you know the offset, give it: --offset 0s for a log from the host's own clock."),
    /** An emulation's: the seconds of signal since its first sample. */
    SAMPLES(
        "that of the samples",
        "An emulation does not keep to the host's clock, so log each packet's first sample divided"
            + " by the sample rate. If that counts from the emulation's first sample, give"
            + " --offset 0s.");

    private final String description;
    private final String advice;

    Clock(String description, String advice) {
      this.description = description;
      this.advice = advice;
    }

    @Override
    public String toString() {
      return Words.label(this);
    }
  }

  /** How far the explanation got. */
  public enum Conclusion {
    EXPLAINED,
    NO_LOSSES,
    /** No offset of the clocks makes the losses follow the fades. */
    NO_MATCH,
    /** At the given offset, too few of the losses follow the gain. */
    NO_THRESHOLD,
    /** The log does not say which of its links a radio used, and the losses do not tell. */
    SEVERAL_LINKS;

    @Override
    public String toString() {
      return Words.label(this);
    }
  }

  /** The packets of one link that met a frame which was played. */
  public record LinkSummary(
      String link,
      long packets,
      long lost,
      @Nullable Double thresholdDb,
      @Nullable Double goodAboveDb,
      double marginS) {}

  /**
   * A packet that was lost while the channel was good.
   *
   * @param time as in the log, in seconds
   * @param timeS of its arrival in the recording, as "replay" counts it
   * @param command plays the second around it again
   */
  public record LostPacket(double time, double timeS, String link, double gainDb, String command) {}

  /**
   * A time in which no packet arrived.
   *
   * @param time of its first lost packet, as in the log; if none was lost, of the last that arrived
   * @param timeS the same in the recording; null if the clock is not known
   * @param durationS from one arrival to the next
   * @param links their gains at that time, the strongest first
   */
  public record Gap(
      double time, @Nullable Double timeS, double durationS, long lost, List<LinkLevel> links) {
    /** Such as "ap1:sta -71.2 dB, ap2:sta blocked". */
    public String levels() {
      return links.stream()
          .map(
              level ->
                  level.link()
                      + (level.gainDb() == null
                          ? " blocked"
                          : " " + Numbers.fixed(level.gainDb(), 1) + " dB"))
          .collect(joining(", "));
    }
  }

  /** The gain is null if there was no signal. */
  public record LinkLevel(String link, @Nullable Double gainDb) {}
}
