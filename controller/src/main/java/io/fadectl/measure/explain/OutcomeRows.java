package io.fadectl.measure.explain;

import io.fadectl.InputException;
import io.fadectl.measure.explain.PacketLog.Packet;
import io.fadectl.notation.Words;
import io.fadectl.text.CsvTable;
import io.fadectl.text.TimeColumn;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The rows of a table in which a column says whether each packet arrived. */
final class OutcomeRows implements PacketTable.Rows {
  private static final Predicate<String> ARRIVED =
      Pattern.compile("ok|received|success|delivered|arrived|acked").asMatchPredicate();
  private static final Predicate<String> LOST = Pattern.compile("lost|dropped").asMatchPredicate();

  static final Predicate<String> HEADING = ARRIVED.or(LOST);
  private static final Predicate<String> WHOLE = Pattern.compile("\\d{1,15}").asMatchPredicate();

  private final String file;
  private final CsvTable table;
  private final TimeColumn time;
  private final int outcome;

  /** It only shows whether rows are missing, and is -1 if there is none. */
  private final int counter;

  /** Those that are whole numbers. */
  private final LongStream.Builder countersSeen = LongStream.builder();

  private final List<Packet> packets = new ArrayList<>();

  OutcomeRows(String file, CsvTable table, TimeColumn time, int outcome) {
    this.file = file;
    this.table = table;
    this.time = time;
    this.outcome = outcome;
    counter =
        table.columns().stream()
            .filter(CounterRows.HEADING)
            .mapToInt(table.columns()::indexOf)
            .findFirst()
            .orElse(-1);
  }

  @Override
  public void add(CsvTable.Row row, String link) {
    packets.add(new Packet(time.seconds(row), isLost(row), link));
    if (WHOLE.test(row.text(counter))) {
      countersSeen.add(Long.parseLong(row.text(counter)));
    }
  }

  @Override
  public boolean mayBeCut(CsvTable.Row row, String link) {
    if (packets.isEmpty()) {
      return false;
    }
    boolean partOfName =
        packets.stream().noneMatch(packet -> packet.link().equals(link))
            && packets.stream().anyMatch(packet -> packet.link().startsWith(link));
    try {
      time.seconds(row);
      return partOfName || truth(row.text(outcome)).isEmpty();
    } catch (InputException unreadableTime) {
      return true;
    }
  }

  /** A counter that mostly rises by 1 and has gaps shows that some packets have no row. */
  @Override
  public List<Packet> packets(Consumer<String> warnings) {
    long[] counters = countersSeen.build().toArray();
    long[] steps =
        IntStream.range(1, counters.length).mapToLong(i -> counters[i] - counters[i - 1]).toArray();
    boolean counts = 2 * LongStream.of(steps).filter(step -> step == 1).count() > steps.length;
    // A counter that wraps may take every value in spite of gaps. Then skips forward show them,
    // beyond the two that come with each step back of a row out of order.
    long[] sorted = LongStream.of(counters).sorted().toArray();
    boolean hasGaps =
        IntStream.range(1, sorted.length).anyMatch(i -> sorted[i] - sorted[i - 1] > 1)
            || LongStream.of(steps).filter(step -> step > 1).count()
                > 2 * LongStream.of(steps).filter(step -> step < 0).count();
    if (counts && hasGaps && packets.stream().map(Packet::link).distinct().count() == 1) {
      String heading = table.columns().get(outcome);
      String gaps =
          "%s: %s has gaps, so some packets have no row"
              .formatted(file, table.columns().get(counter));
      if (packets.stream().noneMatch(Packet::lost)) {
        throw new InputException(
            "%s, and %s marks none as lost; to count the gaps as losses, remove the column %s"
                .formatted(gaps, heading, heading));
      }
      warnings.accept(
          gaps + ", and are not counted; only those that " + heading + " marks are losses");
    }
    return packets;
  }

  private boolean isLost(CsvTable.Row row) {
    String heading = table.columns().get(outcome);
    boolean marksLosses = LOST.test(heading);
    return marksLosses
        == truth(row.text(outcome))
            .orElseThrow(
                () ->
                    row.error(
                        "%s: %s is neither 1, for a packet that %s, nor 0"
                            .formatted(
                                heading,
                                Words.quote(row.text(outcome)),
                                marksLosses ? "was lost" : "arrived")));
  }

  static Optional<Boolean> truth(String text) {
    return switch (Words.lower(text)) {
      case "1", "1.0", "true", "yes" -> Optional.of(true);
      case "0", "0.0", "false", "no" -> Optional.of(false);
      default -> Optional.empty();
    };
  }
}
