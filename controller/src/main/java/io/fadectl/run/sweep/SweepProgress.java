package io.fadectl.run.sweep;

import static java.util.stream.Collectors.joining;

import io.fadectl.notation.Words;
import io.fadectl.run.sweep.results.FigureText;
import io.fadectl.run.sweep.results.PointResult;

/** Words a line for each point that has been played, with the time that is left. */
final class SweepProgress {
  private static final int MOST_FIGURES = 4;

  private final int total;
  private final boolean totalIsExact;
  private int done;
  private int played;
  private double playedS;

  SweepProgress(int done, int total, boolean totalIsExact) {
    this.done = done;
    this.total = total;
    this.totalIsExact = totalIsExact;
  }

  String after(PointResult result) {
    done++;
    played++;
    playedS += result.durationS();
    long leftS = Math.round((total - done) * playedS / played);
    return done
        + (totalIsExact ? " of " + total : done < total ? " of about " + total : "")
        + "   "
        + result.point()
        + ": "
        + (result.result().isClean() ? figures(result) : result.result() + ": " + result.problem())
        + (done < total ? "   " + span(leftS) + " left" : "");
  }

  private static String figures(PointResult result) {
    return result.figures().entrySet().stream()
        .limit(MOST_FIGURES)
        .map(each -> Words.printable(each.getKey()) + " " + FigureText.of(each.getValue(), 4))
        .collect(joining(", "));
  }

  private static String span(long seconds) {
    long minutes = Math.round(seconds / 60.0);
    return seconds < 100
        ? seconds + " s"
        : (minutes < 60 ? "" : minutes / 60 + " h ") + minutes % 60 + " min";
  }
}
