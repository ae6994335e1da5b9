package io.fadectl.measure.explain;

import io.fadectl.InputException;
import io.fadectl.measure.explain.CountedPackets.Entry;
import io.fadectl.measure.explain.PacketLog.Packet;
import io.fadectl.notation.Words;
import io.fadectl.text.CsvCells;
import io.fadectl.text.CsvTable;
import io.fadectl.text.TimeColumn;
import io.fadectl.text.Timestamps;
import java.io.BufferedReader;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table of packets. Either a column says whether each arrived, or the table has only those
 * that did, with their sender's counter.
 */
final class PacketTable {
  private static final Predicate<String> ARRIVED =
      Pattern.compile("ok|received|success|delivered|arrived|acked").asMatchPredicate();
  private static final Predicate<String> LOST = Pattern.compile("lost|dropped").asMatchPredicate();
  private static final Predicate<String> COUNTER =
      Pattern.compile("(icmp_)?seq(uence)?(_?(no|nr|num|number))?|counter|f_?cnt")
          .asMatchPredicate();

  private static final Predicate<String> CHECK =
      Pattern.compile("crc|fcs|err|fail|status|valid|drop|los[st]").asPredicate();

  private static final Predicate<String> WHOLE = Pattern.compile("\\d{1,15}").asMatchPredicate();

  /** A column with more different texts holds no verdicts. */
  private static final int MOST_VERDICTS = 8;

  private final String file;
  private final CsvTable table;
  private final TimeColumn time;
  private final int link;

  /** One of these two may be -1. The counter places the losses only without an outcome. */
  private final int outcome;

  private final int counter;

  /** The counters beside an outcome, where they are whole numbers. */
  private final LongStream.Builder countersSeen = LongStream.builder();

  private final List<Packet> packets = new ArrayList<>();
  private final Map<String, List<Entry>> entriesByLink = new LinkedHashMap<>();

  /** Of each other column, its first few different texts. */
  private final Map<Integer, Set<String>> otherTexts = new TreeMap<>();

  /** Each row is taken when the next has come, since the last one may be cut off. */
  private CsvTable.@Nullable Row pending;

  private PacketTable(String file, CsvTable table) {
    this.file = file;
    this.table = table;
    time = new TimeColumn(table);
    link = table.column("link");
    outcome =
        table.columns().contains("ok")
            ? table.column("ok")
            : table.column("what says whether a packet arrived", ARRIVED.or(LOST));
    counter =
        outcome < 0
            ? table.column("the counter", COUNTER)
            : table.columns().stream()
                .filter(COUNTER)
                .mapToInt(table.columns()::indexOf)
                .findFirst()
                .orElse(-1);
    for (int column = 0; outcome < 0 && column < table.columns().size(); column++) {
      if (column != time.index() && column != link && column != counter) {
        otherTexts.put(column, new HashSet<>());
      }
    }
  }

  static List<Packet> read(String file, LogText text, Consumer<String> warnings) {
    var reader =
        new PacketTable(
            file,
            CsvTable.open(
                file,
                new BufferedReader(text),
                names ->
                    names.stream().anyMatch(Timestamps::isHeading)
                        && names.stream().anyMatch(ARRIVED.or(LOST).or(COUNTER)),
                "the columns time and ok, or time and seq if it has only the packets that"
                    + " arrived"));
    reader.table.forEachRow(reader::offer);
    CsvTable.Row last = reader.pending;
    if (last != null && text.endsWithinLine() && reader.mayBeCut(last)) {
      warnings.accept(file + ":" + last.line() + ": the last row may be cut off, and is left out");
    } else if (last != null) {
      reader.add(last);
    }
    return reader.entriesByLink.isEmpty() ? reader.listed(warnings) : reader.counted(warnings);
  }

  private void offer(CsvTable.Row row) {
    if (pending != null) {
      add(pending);
    }
    pending = row;
  }

  /** Of a row without a line's end. The only row of a table is taken as it is. */
  private boolean mayBeCut(CsvTable.Row row) {
    if (outcome < 0 || packets.isEmpty()) {
      return !entriesByLink.isEmpty();
    }
    String name = linkName(row);
    boolean partOfName =
        link >= 0
            && packets.stream().noneMatch(packet -> packet.link().equals(name))
            && packets.stream().anyMatch(packet -> packet.link().startsWith(name));
    try {
      time.seconds(row);
      return partOfName || truth(row.text(outcome)).isEmpty();
    } catch (InputException unreadableTime) {
      return true;
    }
  }

  private String linkName(CsvTable.Row row) {
    return CsvCells.plain(row.name(link)).intern();
  }

  private void add(CsvTable.Row row) {
    String name = linkName(row);
    if (link >= 0 && name.isEmpty()) {
      throw row.error("link: the name is missing");
    }
    if (outcome >= 0) {
      packets.add(new Packet(time.seconds(row), isLost(row), name));
      if (WHOLE.test(row.text(counter))) {
        countersSeen.add(Long.parseLong(row.text(counter)));
      }
      return;
    }
    double value = row.number(counter, 0, 1e15);
    if (value != Math.rint(value)) {
      throw row.error(table.columns().get(counter) + ": a counter is a whole number");
    }
    entriesByLink
        .computeIfAbsent(name, key -> new ArrayList<>())
        .add(new Entry((long) value, time.seconds(row), true, row.line()));
    otherTexts.forEach(
        (column, texts) -> {
          if (texts.size() <= MOST_VERDICTS) {
            texts.add(row.text(column));
          }
        });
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

  private static Optional<Boolean> truth(String text) {
    return switch (Words.lower(text)) {
      case "1", "1.0", "true", "yes" -> Optional.of(true);
      case "0", "0.0", "false", "no" -> Optional.of(false);
      default -> Optional.empty();
    };
  }

  /** A counter that mostly rises by 1 and has gaps shows that some packets have no row. */
  private List<Packet> listed(Consumer<String> warnings) {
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

  private List<Packet> counted(Consumer<String> warnings) {
    boolean regular = true;
    for (Map.Entry<String, List<Entry>> each : entriesByLink.entrySet()) {
      var counted = new CountedPackets(file, each.getValue(), 0);
      counted
          .lineOfWrapInGap()
          .ifPresent(
              line ->
                  warnings.accept(
                      file
                          + ":"
                          + line
                          + ": the counter is taken to have wrapped during an outage before this"
                          + " row; if the sender restarted or paused instead, split the log here"));
      regular &= counted.isRegular();
      packets.addAll(counted.packets(counted.first(), counted.last(), each.getKey()));
    }
    long lost = packets.stream().filter(Packet::lost).count();
    otherTexts.forEach(
        (column, texts) -> refuseIfOutcome(table.columns().get(column), texts, lost));
    warnings.accept(
        "%s: each row is taken as a packet that arrived, and the gaps in %s as %s that did not; losses before the first row and after the last cannot show"
            .formatted(file, table.columns().get(counter), lost));
    if (!regular && lost > 0) {
      warnings.accept(
          file
              + ": the packets come unevenly, so the times of the lost ones are rough, and the"
              + " threshold is blurred; log each packet at its sender");
    }
    return packets;
  }

  /**
   * A table with lost packets under an unknown heading must not pass for one of arrivals. A column
   * that varies is suspect if it has yes and no or a few words, is named like a check, or stands
   * beside a counter without gaps.
   */
  private void refuseIfOutcome(String heading, Set<String> texts, long lost) {
    boolean yesOrNo = texts.size() == 2 && texts.stream().allMatch(text -> truth(text).isPresent());
    boolean fewWords =
        texts.size() <= MOST_VERDICTS
            && texts.stream()
                .anyMatch(text -> text.matches("\\p{L}.*") && !text.matches("(?i)nan|n/?a"));
    if (texts.size() > 1 && (yesOrNo || fewWords || CHECK.test(heading) || lost == 0)) {
      throw new InputException(
          "%s: the column %s may say which packets were lost; if so, write that as 1 or 0 in a column ok, and otherwise remove it"
              .formatted(file, heading));
    }
  }
}
