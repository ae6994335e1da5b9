package io.fadectl.measure.explain;

import io.fadectl.InputException;
import io.fadectl.measure.explain.CountedPackets.Entry;
import io.fadectl.measure.explain.PacketLog.Packet;
import io.fadectl.text.CsvTable;
import io.fadectl.text.TimeColumn;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** The rows of a table that has only the packets that arrived, with their sender's counter. */
final class CounterRows implements PacketTable.Rows {
  static final Predicate<String> HEADING =
      Pattern.compile("(icmp_)?seq(uence)?(_?(no|nr|num|number))?|counter|f_?cnt")
          .asMatchPredicate();

  private static final Predicate<String> CHECK =
      Pattern.compile("crc|fcs|err|fail|status|valid|drop|los[st]").asPredicate();

  /** A column with more different texts holds no verdicts. */
  private static final int MOST_VERDICTS = 8;

  private final String file;
  private final CsvTable table;
  private final TimeColumn time;
  private final int counter;
  private final Map<String, List<Entry>> entriesByLink = new LinkedHashMap<>();

  /** Of each other column, its first few different texts. */
  private final Map<Integer, Set<String>> otherTexts = new TreeMap<>();

  /** The column of the links' names is -1 if there is none. */
  CounterRows(String file, CsvTable table, TimeColumn time, int link) {
    this.file = file;
    this.table = table;
    this.time = time;
    counter = table.column("the counter", HEADING);
    for (int column = 0; column < table.columns().size(); column++) {
      if (column != time.index() && column != link && column != counter) {
        otherTexts.put(column, new HashSet<>());
      }
    }
  }

  @Override
  public void add(CsvTable.Row row, String link) {
    double value = row.number(counter, 0, 1e15);
    if (value != Math.rint(value)) {
      throw row.error(table.columns().get(counter) + ": a counter is a whole number");
    }
    entriesByLink
        .computeIfAbsent(link, key -> new ArrayList<>())
        .add(new Entry((long) value, time.seconds(row), true, row.line()));
    otherTexts.forEach(
        (column, texts) -> {
          if (texts.size() <= MOST_VERDICTS) {
            texts.add(row.text(column));
          }
        });
  }

  /** Any part of a counter reads as a counter. */
  @Override
  public boolean mayBeCut(CsvTable.Row row, String link) {
    return !entriesByLink.isEmpty();
  }

  @Override
  public List<Packet> packets(Consumer<String> warnings) {
    List<Packet> packets = new ArrayList<>();
    if (entriesByLink.isEmpty()) {
      return packets;
    }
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
    boolean yesOrNo =
        texts.size() == 2 && texts.stream().allMatch(text -> OutcomeRows.truth(text).isPresent());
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
