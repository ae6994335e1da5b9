package io.fadectl.profile.levels;

import io.fadectl.model.FrameTimes;
import io.fadectl.model.motion.LoggedLoss;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.text.TextFile;
import io.fadectl.text.YamlMapping;
import io.fadectl.text.YamlValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;

/** The logs that one profile's path losses follow, each read once. */
public final class LevelLogs {
  /** Of a "path_loss" that names a log. */
  public static final List<String> KEYS =
      List.of("log", "transmit_power", "column", "group_by", "link", "average", "gap_loss");

  private static final double MOST_LOSS_DB = 300;
  private static final Pattern NOT_DBM = Pattern.compile("db(w|fs|[um]?v|hz)(?![a-z])");

  private record Selection(String file, List<String> column, List<String> groupBy) {}

  private final Function<YamlValue, TextFile> files;
  private final Consumer<String> warnings;
  private final Map<Selection, LogTable> tables = new HashMap<>();
  private long endNs;

  /** The function opens the file that a value names. */
  public LevelLogs(Function<YamlValue, TextFile> files, Consumer<String> warnings) {
    this.files = files;
    this.warnings = warnings;
  }

  public LoggedLoss read(YamlMapping keys) {
    YamlValue name = keys.require("log");
    var selection = new Selection(name.text(), names(keys, "column"), names(keys, "group_by"));
    LogTable table =
        tables.computeIfAbsent(
            selection,
            any -> {
              TextFile file = files.apply(name);
              return name.as(text -> new LogTable(file, selection.column(), selection.groupBy()));
            });
    Optional<YamlValue> link = keys.find("link");
    Consumer<String> warn =
        text ->
            warnings.accept(
                name.located(
                    name.text()
                        + link.map(value -> ", link " + Words.printable(value.text())).orElse("")
                        + ": "
                        + text));
    LevelSeries levels =
        link.orElse(name).as(text -> table.levels(link.map(YamlValue::text), warn));
    LevelSeries losses =
        table.hasLosses()
            ? asLosses(keys, levels)
            : levels.subtractedFrom(transmitPowerDbm(keys, table));
    losses
        .outside(0, MOST_LOSS_DB)
        .ifPresent(
            where -> {
              throw name.error(
                  "the path loss would be "
                      + where
                      + ", and must be 0 dB to 300 dB; check transmit_power, and that the column "
                      + table.column()
                      + " is in dBm");
            });
    LoggedLoss loss =
        losses.played(
            keys.find("average")
                .map(value -> value.timeNs(0, Long.MAX_VALUE / 4) / 1e9)
                .orElse(0.0),
            keys.quantity("gap_loss", Quantity.LEVEL, 0, MOST_LOSS_DB),
            warn);
    endNs = Math.max(endNs, loss.endNs());
    return loss;
  }

  /** The time of the last row of all that were read, if any were. */
  public Optional<Long> endNs() {
    return endNs > 0 ? Optional.of(endNs) : Optional.empty();
  }

  /** What the frames miss of a log, or add to it. */
  public static List<String> unplayed(LoggedLoss log, FrameTimes times) {
    List<String> found = new ArrayList<>();
    long stepNs = log.endNs() / log.timesNs().count();
    String ends = "a log of levels ends at " + Quantity.formatNs(log.endNs());
    if (log.endNs() > times.endNs()) {
      found.add(ends + ", after the end at " + Quantity.formatNs(times.endNs()));
    } else if (times.timeNs(times.count() - 1)
        > log.endNs() + Math.max(stepNs, log.endNs() / 100)) {
      found.add(
          ends + ", and its last level holds until the end at " + Quantity.formatNs(times.endNs()));
    }
    if (1.5 * (double) stepNs < times.period().ns()) {
      found.add(
          "a log of levels has more rows than there are frames, so quick changes are missed; raise"
              + " update_rate, or add 'average'");
    }
    return found;
  }

  private static LevelSeries asLosses(YamlMapping keys, LevelSeries losses) {
    keys.find("transmit_power")
        .ifPresent(
            value -> {
              throw value.error("the log has losses, so leave it out");
            });
    return losses;
  }

  private static double transmitPowerDbm(YamlMapping keys, LogTable table) {
    if (NOT_DBM.matcher(table.column()).find()) {
      throw keys.require("log").error("the column " + table.column() + " must be converted to dBm");
    }
    return keys.quantity("transmit_power", Quantity.POWER, -100, 100)
        .orElseThrow(
            () ->
                keys.require("log")
                    .error(
                        "the loss is the power that was sent less the column "
                            + table.column()
                            + "; add, say, 'transmit_power: 4 dBm'"));
  }

  private static List<String> names(YamlMapping keys, String key) {
    return keys.find(key).map(value -> List.of(value.text().split(" *, *", -1))).orElse(List.of());
  }
}
