package io.fadectl.frames.mapping;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.device.LinkId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Says which antenna pairs cannot be played by their magnitudes alone.
 *
 * <p>A phase that belongs to one antenna leaves a matrix's singular values as they are. The pairs'
 * phases can all be put down to antennas unless some pairs form a ring, as the four of a 2x2 link
 * do. So one antenna into several keeps its capacity, and so does a cable for each antenna.
 */
public final class MatrixPhases {
  private MatrixPhases() {}

  /** The cause and the remedy, if a link among these rows needs its phases. */
  public static Optional<Message> problemWithout(List<LinkId> rows) {
    return rows.stream()
        .filter(LinkId::isPair)
        .collect(groupingBy(LinkId::whole, LinkedHashMap::new, toList()))
        .values()
        .stream()
        .filter(MatrixPhases::hasRing)
        .findFirst()
        .map(
            pairs ->
                Message.of(
                        "an attenuator sets no phase, and without its phases the matrix of %s has"
                            + " another rank and capacity",
                        pairs.get(0).whole())
                    .remedy(
                        "play a cable for each antenna with %s",
                        Setting.LINKS.to("'" + diagonal(pairs) + "'"))
                    .remedy("use a device with complex taps"));
  }

  /** A pair that has one of its antennas to itself is on no ring. Without those, rings remain. */
  private static boolean hasRing(List<LinkId> pairs) {
    List<LinkId> rest =
        pairs.stream()
            .filter(pair -> pairs.stream().filter(p -> p.from().equals(pair.from())).count() > 1)
            .filter(pair -> pairs.stream().filter(p -> p.to().equals(pair.to())).count() > 1)
            .toList();
    return !rest.isEmpty() && (rest.size() == pairs.size() || hasRing(rest));
  }

  private static String diagonal(List<LinkId> pairs) {
    List<String> senders = pairs.stream().map(LinkId::from).distinct().toList();
    List<String> receivers = pairs.stream().map(LinkId::to).distinct().toList();
    return IntStream.range(0, Math.min(senders.size(), receivers.size()))
        .mapToObj(i -> senders.get(i) + ":" + receivers.get(i))
        .collect(joining(","));
  }
}
