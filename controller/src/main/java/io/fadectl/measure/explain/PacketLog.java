package io.fadectl.measure.explain;

import io.fadectl.InputException;
import io.fadectl.formats.measurements.Timestamps;
import io.fadectl.notation.FileErrors;
import io.fadectl.notation.Words;
import io.fadectl.text.CsvCells;
import io.fadectl.text.CsvTable;
import io.fadectl.text.TextFile;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * A radio's list of the packets that arrived and those that did not.
 *
 * @param packets in the order of time
 */
public record PacketLog(String name, List<Packet> packets) {
  /** The year 5138 in seconds, and 1973 in milliseconds. */
  private static final double LATEST_S = 1e11;

  private static final Pattern DATE = Pattern.compile("\\d{4}-\\d\\d-.*");

  /**
   * One row of the log.
   *
   * @param timeS by the log's clock
   * @param link empty if the log names no links
   */
  record Packet(double timeS, boolean lost, String link) {}

  /** Reads a table with the columns time, ok and perhaps link. Others are ignored. */
  public static PacketLog read(Path path, Consumer<String> warnings) {
    List<Packet> packets = new ArrayList<>();
    try (BufferedReader text = TextFile.stream(path, warnings)) {
      CsvTable table =
          CsvTable.open(
              path.toString(),
              text,
              columns -> columns.containsAll(List.of("time", "ok")),
              "the columns time and ok, and may have link");
      int time = table.column("time");
      int ok = table.column("ok");
      int link = table.column("link");
      table.forEachRow(
          row -> {
            String name = CsvCells.plain(row.name(link)).intern();
            if (link >= 0 && name.isEmpty()) {
              throw row.error("link: the name is missing");
            }
            packets.add(new Packet(timeS(row, time), isLost(row, ok), name));
          });
    } catch (IOException e) {
      throw FileErrors.unreadable(path, e);
    }
    if (packets.isEmpty()) {
      throw new InputException(path + " lists no packets");
    }
    packets.sort(Comparator.comparingDouble(Packet::timeS));
    return new PacketLog(path.toString(), packets);
  }

  boolean namesLinks() {
    return !packets.get(0).link().isEmpty();
  }

  static double epochS(Instant time) {
    return time.getEpochSecond() + time.getNano() / 1e9;
  }

  private static double timeS(CsvTable.Row row, int column) {
    String text = row.text(column);
    if (DATE.matcher(text).matches()) {
      // A zone that the log leaves out becomes a part of the clocks' offset.
      double datedS = Timestamps.seconds(text);
      if (Double.isNaN(datedS)) {
        throw row.error(
            "time: "
                + Words.quote(text)
                + " is not a time in ISO 8601, such as 2026-03-01T14:05:09.250Z");
      }
      return datedS;
    }
    double timeS = row.measured(column);
    if (!(Math.abs(timeS) < LATEST_S)) {
      throw row.error(
          "time: "
              + Words.quote(text)
              + " is not in seconds since 1970"
              + (Double.isNaN(timeS) ? "" : "; if it counts smaller units, divide it"));
    }
    return timeS;
  }

  private static boolean isLost(CsvTable.Row row, int column) {
    return switch (Words.lower(row.text(column))) {
      case "1", "1.0", "true", "yes" -> false;
      case "0", "0.0", "false", "no" -> true;
      default ->
          throw row.error(
              "ok: "
                  + Words.quote(row.text(column))
                  + " is neither 1, for a packet that arrived, nor 0");
    };
  }
}
