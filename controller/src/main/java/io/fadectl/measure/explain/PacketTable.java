package io.fadectl.measure.explain;

import io.fadectl.measure.explain.PacketLog.Packet;
import io.fadectl.text.CsvCells;
import io.fadectl.text.CsvTable;
import io.fadectl.text.TimeColumn;
import io.fadectl.text.Timestamps;
import java.io.BufferedReader;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table of packets. Either a column says whether each arrived, or the table has only those
 * that did, with their sender's counter.
 */
final class PacketTable {
  /** Takes the rows of one of the two kinds. A link's name is empty if the table has none. */
  interface Rows {
    void add(CsvTable.Row row, String link);

    /** Of a last row without a line's end. The only row of a table is taken as it is. */
    boolean mayBeCut(CsvTable.Row row, String link);

    List<Packet> packets(Consumer<String> warnings);
  }

  private final int link;
  private final Rows rows;

  /** Each row is taken when the next has come, since the last one may be cut off. */
  private CsvTable.@Nullable Row pending;

  private PacketTable(String file, CsvTable table) {
    var time = new TimeColumn(table);
    link = table.column("link");
    int outcome =
        table.columns().contains("ok")
            ? table.column("ok")
            : table.column("what says whether a packet arrived", OutcomeRows.HEADING);
    rows =
        outcome < 0
            ? new CounterRows(file, table, time, link)
            : new OutcomeRows(file, table, time, outcome);
  }

  static List<Packet> read(String file, LogText text, Consumer<String> warnings) {
    CsvTable table =
        CsvTable.open(
            file,
            new BufferedReader(text),
            names ->
                names.stream().anyMatch(Timestamps::isHeading)
                    && names.stream().anyMatch(OutcomeRows.HEADING.or(CounterRows.HEADING)),
            "the columns time and ok, or time and seq if it has only the packets that"
                + " arrived");
    var reader = new PacketTable(file, table);
    table.forEachRow(reader::offer);
    CsvTable.Row last = reader.pending;
    if (last != null
        && text.endsWithinLine()
        && reader.rows.mayBeCut(last, reader.linkName(last))) {
      warnings.accept(file + ":" + last.line() + ": the last row may be cut off, and is left out");
    } else if (last != null) {
      reader.add(last);
    }
    return reader.rows.packets(warnings);
  }

  private void offer(CsvTable.Row row) {
    if (pending != null) {
      add(pending);
    }
    pending = row;
  }

  private String linkName(CsvTable.Row row) {
    return CsvCells.plain(row.name(link)).intern();
  }

  private void add(CsvTable.Row row) {
    String name = linkName(row);
    if (link >= 0 && name.isEmpty()) {
      throw row.error("link: the name is missing");
    }
    rows.add(row, name);
  }
}
