package io.fadectl.measure.plot;

import io.fadectl.measure.LinkGain;
import io.fadectl.measure.LinkRows;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.run.recording.RunHistory;
import io.fadectl.text.CsvCells;
import io.fadectl.text.OutputFile;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** The gain of each link in each frame, as CSV. Its memory does not grow with the duration. */
public final class GainCsv {

  private GainCsv() {}

  public static void write(RunHistory run, LinkGain gain, List<LinkRows> links, Path path) {
    List<String> names = links.stream().map(link -> CsvCells.text(link.name())).toList();
    var times = new StringBuilder(); // formatted once for all links of a frame
    try (OutputFile file = OutputFile.open(path)) {
      file.text().append("time_s,wall_time,link,gain_db\n");
      LinkRows.scan(
          run.frames(),
          links,
          gain,
          (frame, link, power) -> {
            if (link == 0) {
              times.replace(0, times.length(), timeCells(run, frame));
            }
            file.text().append(times).append(names.get(link) + "," + decibels(power) + "\n");
          });
      file.commit();
    }
  }

  private static String timeCells(RunHistory run, long frame) {
    String wallTime = run.wallTime(run.times().timeNs(frame)).map(GainCsv::epochSeconds).orElse("");
    return CsvCells.seconds(run.channelTimeNs(frame)) + "," + wallTime + ",";
  }

  private static String epochSeconds(Instant time) {
    return CsvCells.seconds(Instant.EPOCH.until(time, ChronoUnit.NANOS));
  }

  private static String decibels(double gain) {
    return gain == 0
        ? "-inf"
        : BigDecimal.valueOf(Math.round(1e4 * Decibels.ofPowerRatio(gain)), 4).toPlainString();
  }
}
