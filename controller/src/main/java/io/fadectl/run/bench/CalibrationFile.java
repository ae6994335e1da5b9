package io.fadectl.run.bench;

import static java.util.stream.Collectors.joining;

import io.fadectl.InputException;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.mapping.Route;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.text.CsvCells;
import io.fadectl.text.CsvTable;
import io.fadectl.text.TextFile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.complex.Complex;

/**
 * A calibration as CSV, with the columns link and offset_db. One for antenna pairs also has source,
 * phase_deg and carrier_mhz, and a link's channel then plays the sum of the link's rows.
 */
public final class CalibrationFile {
  private static final List<String> PLAIN_COLUMNS = List.of("link", "offset_db");
  private static final List<String> MATRIX_COLUMNS = List.of("source", "phase_deg", "carrier_mhz");

  /** Over this, 10 m of cable turn a phase by less than 0.2°. */
  private static final double SAME_CARRIER_HZ = 10e3;

  /** One row: the channel of a link plays the coefficients of the source, with a gain. */
  public record Entry(String link, String source, double offsetDb, double phaseDegrees) {
    /** A link that plays itself. */
    public Entry(String link, double offsetDb) {
      this(link, link, offsetDb, 0);
    }

    private boolean isPlain() {
      return link.equals(source) && phaseDegrees == 0;
    }
  }

  private CalibrationFile() {}

  /** The text has only the two plain columns if those say everything. */
  public static String text(List<Entry> entries, double carrierHz) {
    if (entries.stream().allMatch(Entry::isPlain)) {
      return entries.stream()
          .map(entry -> CsvCells.text(entry.link) + "," + Numbers.fixed(entry.offsetDb, 2) + "\n")
          .collect(joining("", "link,offset_db\n", ""));
    }
    return entries.stream()
        .map(
            entry ->
                String.join(
                    ",",
                    CsvCells.text(entry.link),
                    CsvCells.text(entry.source),
                    Numbers.fixed(entry.offsetDb, 4),
                    Numbers.fixed(entry.phaseDegrees, 4),
                    Numbers.format(carrierHz / 1e6, 10)))
        .collect(joining("\n", "link,source,offset_db,phase_deg,carrier_mhz\n", "\n"));
  }

  /**
   * The bench with the file's offsets added to its own. Every link that it plays must be listed.
   */
  public static Bench apply(TextFile file, Bench bench, FrameSequence sequence) {
    Map<String, Map<String, Entry>> entries = read(file, sequence.carrierHz());
    return bench.withDevices(
        each ->
            each.playing(
                each.links(), routes(file, entries, sequence, each.links(), each.routes())));
  }

  /** The same for an export: the routes of a channel map, with the file's offsets added. */
  public static List<Route> apply(TextFile file, ChannelMap map, FrameSequence sequence) {
    return routes(file, read(file, sequence.carrierHz()), sequence, map.links(), map.routes());
  }

  private static List<Route> routes(
      TextFile file,
      Map<String, Map<String, Entry>> entries,
      FrameSequence sequence,
      List<Integer> links,
      List<Route> uncalibrated) {
    List<Route> routes = new ArrayList<>();
    for (int i = 0; i < links.size(); i++) {
      String link = sequence.links().get(links.get(i)).name();
      Map<String, Entry> own = entries.get(link);
      if (own == null) {
        throw new InputException(
            file.name() + ": there is no row for link " + link + "; calibrate again");
      }
      routes.add(calibrated(uncalibrated.get(i), List.copyOf(own.values())));
    }
    return routes;
  }

  /** By link, and then by source. */
  private static Map<String, Map<String, Entry>> read(TextFile file, double carrierHz) {
    CsvTable table =
        CsvTable.open(
            file, names -> names.containsAll(PLAIN_COLUMNS), "the columns link and offset_db");
    List<String> missing =
        MATRIX_COLUMNS.stream().filter(name -> !table.columns().contains(name)).toList();
    // One of the three alone may be a user's own column beside plain offsets.
    if (missing.size() == 1) {
      throw new InputException(
          file.name() + ": a calibration of antenna pairs also needs the column " + missing.get(0));
    }
    Map<String, Map<String, Entry>> entries = new HashMap<>();
    table.forEachRow(
        row -> {
          String link = CsvCells.plain(row.name(table.column("link")));
          double offsetDb = row.number(table.column("offset_db"), -200, 200);
          Entry entry = new Entry(link, offsetDb);
          if (missing.isEmpty()) {
            requireCarrier(row, 1e6 * row.number(table.column("carrier_mhz"), 0, 1e9), carrierHz);
            String source = CsvCells.plain(row.name(table.column("source")));
            double degrees = row.number(table.column("phase_deg"), -360, 360);
            entry = new Entry(link, source.isEmpty() ? link : source, offsetDb, degrees);
          }
          if (entries.computeIfAbsent(link, any -> new LinkedHashMap<>()).put(entry.source, entry)
              != null) {
            throw row.error("link " + Words.quote(link) + " is repeated; remove one row");
          }
        });
    return entries;
  }

  private static void requireCarrier(CsvTable.Row row, double calibratedHz, double playedHz) {
    if (Math.abs(calibratedHz - playedHz) > SAME_CARRIER_HZ) {
      throw row.error(
          "its phases hold at %s, and the carrier is %s; calibrate again at that"
              .formatted(
                  Quantity.FREQUENCY.format(calibratedHz, 7),
                  Quantity.FREQUENCY.format(playedHz, 7)));
    }
  }

  /** The route's offset takes the entries' summed power, which leaves their weights with 1. */
  private static Route calibrated(Route route, List<Entry> entries) {
    if (entries.size() == 1 && entries.get(0).isPlain()) {
      return route.plusOffset(entries.get(0).offsetDb);
    }
    double totalDb =
        Decibels.ofPowerRatio(
            entries.stream().mapToDouble(entry -> Decibels.powerRatio(entry.offsetDb)).sum());
    List<Route.Source> sources = new ArrayList<>();
    for (Entry entry : entries) {
      double phase = Math.toRadians(entry.phaseDegrees);
      var turn = new Complex(StrictMath.cos(phase), StrictMath.sin(phase));
      double amplitude = Decibels.amplitudeRatio(entry.offsetDb - totalDb);
      sources.add(new Route.Source(entry.source, turn.multiply(amplitude)));
    }
    return route.plusOffset(totalDb).playing(sources);
  }
}
