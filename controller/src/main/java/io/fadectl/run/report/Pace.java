package io.fadectl.run.report;

import io.fadectl.notation.Numbers;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How fast the channel's time ran while the user's test did. With samples, the radios and the
 * host's load decide that.
 *
 * @param channelS the signal that the furthest receiver got meanwhile
 * @param ratio the channel's seconds to one of the host's
 */
public record Pace(double channelS, double hostS, double ratio) {
  /** Within this share of real time, a figure per second is taken to be the radio's own. */
  private static final double TOLERANCE = 0.05;

  public static Pace of(long channelNs, long hostNs) {
    return new Pace(
        channelNs / 1e9,
        hostNs / 1e9,
        hostNs == 0 ? 0 : Double.parseDouble(Numbers.format((double) channelNs / hostNs, 4)));
  }

  /** Whether samples passed, but not in real time. */
  public boolean distortsRates() {
    return channelS > 0 && Math.abs(ratio - 1) > TOLERANCE;
  }

  public Optional<String> warning() {
    return distortsRates()
        ? Optional.of("while the test ran, " + distortion(List.of(this)))
        : Optional.empty();
  }

  /** Words what these paces, of which there must be one, mean for a test's figures. */
  public static String distortion(List<Pace> paces) {
    DoubleSummaryStatistics ratios = paces.stream().mapToDouble(Pace::ratio).summaryStatistics();
    return "the channel's time ran at %s times the host's, so figures per second of the host's clock measure this host, and not the radio; take the channel's seconds from the file that FADECTL_PACE_FILE names"
        .formatted(
            Stream.of(ratios.getMin(), ratios.getMax())
                .map(ratio -> Numbers.format(ratio, 3))
                .distinct()
                .collect(Collectors.joining(" to ")));
  }
}
