package io.fadectl.bench;

import static java.util.stream.Collectors.joining;

import io.fadectl.InputException;
import io.fadectl.fitting.Route;
import io.fadectl.input.Table;
import io.fadectl.input.TextFile;
import io.fadectl.source.Programme;
import io.fadectl.text.Numbers;
import io.fadectl.text.Words;
import io.fadectl.trace.Csv;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A file of calibration offsets: CSV with the columns link and offset_db. */
public final class Offsets {
  private Offsets() {}

  public static String text(Map<String, Double> offsetsDb) {
    return offsetsDb.entrySet().stream()
        .map(entry -> Csv.text(entry.getKey()) + "," + Numbers.fixed(entry.getValue(), 2) + "\n")
        .collect(joining("", "link,offset_db\n", ""));
  }

  /**
   * The bench with the file's offsets added to its own. Every link that it plays must be listed.
   */
  public static Bench apply(TextFile file, Bench bench, Programme programme) {
    Table table =
        Table.open(
            file,
            names -> names.containsAll(List.of("link", "offset_db")),
            "the columns link and offset_db");
    Map<String, Double> offsetsDb = new HashMap<>();
    table.forEachRow(
        row -> {
          String link = Csv.plain(row.name(table.column("link")));
          if (offsetsDb.put(link, row.number(table.column("offset_db"), -200, 200)) != null) {
            throw row.error("link " + Words.quote(link) + " is repeated; remove one row");
          }
        });
    return bench.withStations(
        station -> {
          List<Route> routes = new ArrayList<>();
          for (int i = 0; i < station.links().size(); i++) {
            String link = programme.links().get(station.links().get(i)).name();
            Double offsetDb = offsetsDb.get(link);
            if (offsetDb == null) {
              throw new InputException(
                  file.name() + ": there is no row for link " + link + "; calibrate again");
            }
            routes.add(
                new Route(
                    station.routes().get(i).channel(),
                    station.routes().get(i).offsetDb() + offsetDb));
          }
          return new Station(
              station.name(),
              station.address(),
              station.device(),
              station.links(),
              routes,
              station.period());
        });
  }
}
