package io.fadectl.measure.explain;

import io.fadectl.InputException;
import io.fadectl.measure.LinkGain;
import io.fadectl.measure.LinkRows;
import io.fadectl.model.FrameTimes;
import io.fadectl.run.recording.RunHistory;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * One link's gain in dB over the elapsed time of a recording. It is NaN where nothing was played.
 */
final class GainSeries {
  /** Stands for no signal, and for any gain below it. */
  static final float LOWEST_DB = -400;

  /** A dip counts once the gain has fallen, and risen again, by this much. */
  private static final double DIP_DB = 0.5;

  private static final int LEAST_DIPS = 10;
  private static final int QUANTILE_SAMPLES = 100_000;

  final LinkRows rows;
  final double rateHz;
  private final float[] gainsDb;

  private GainSeries(LinkRows rows, double rateHz, int frames) {
    this.rows = rows;
    this.rateHz = rateHz;
    gainsDb = new float[frames];
  }

  /** A frame gets the lowest gain of the airtime from it on. */
  static List<GainSeries> read(
      RunHistory run, List<LinkRows> links, LinkGain gain, double airtimeS) {
    FrameTimes times = run.times();
    if (times.count() > 1 << 30) {
      throw new InputException(
          run.frames().name() + " is too long; take a part of it with --start and --duration");
    }
    List<GainSeries> all =
        links.stream()
            .map(link -> new GainSeries(link, times.period().hz(), (int) times.count()))
            .toList();
    LinkRows.scan(
        run.frames(),
        links,
        gain,
        (frame, link, power) ->
            all.get(link).gainsDb[(int) frame] =
                (float) Math.max(LOWEST_DB, 10 * Math.log10(power)));
    for (RunHistory.Gap gap : run.gaps()) {
      int from = (int) Math.max(0, times.firstFrom(gap.fromNs()));
      int to = (int) Math.min(times.count(), times.firstFrom(gap.toNs()));
      all.forEach(series -> Arrays.fill(series.gainsDb, from, to, Float.NaN));
    }
    all.forEach(series -> series.keepLowest(1 + Math.round(airtimeS * series.rateHz)));
    return all;
  }

  /** Each pass at most doubles the number of frames that a gain is the lowest of. */
  private void keepLowest(long frames) {
    for (long covered = 1; covered < Math.min(frames, gainsDb.length); covered *= 2) {
      int step = (int) Math.min(covered, frames - covered);
      for (int frame = 0; frame < gainsDb.length - step; frame++) {
        gainsDb[frame] = Math.min(gainsDb[frame], gainsDb[frame + step]);
      }
    }
  }

  /** But for the rounding by which a sum over antenna pairs in another order differs. */
  boolean hasGainsOf(GainSeries other) {
    return IntStream.range(0, gainsDb.length)
        .noneMatch(i -> Math.abs(gainsDb[i] - other.gainsDb[i]) > 0.01);
  }

  Span span() {
    return new Span(0, gainsDb.length / rateHz);
  }

  /** The added microsecond keeps a time that names a frame's start in that frame. */
  long frame(double elapsedS) {
    return (long) Math.floor((elapsedS + Math.min(1e-6, 0.1 / rateHz)) * rateHz);
  }

  boolean covers(double elapsedS) {
    return frame(elapsedS) >= 0 && frame(elapsedS) < gainsDb.length;
  }

  /** NaN outside the recording too. */
  double at(double elapsedS) {
    long frame = frame(elapsedS);
    return frame >= 0 && frame < gainsDb.length ? gainsDb[(int) frame] : Double.NaN;
  }

  /**
   * How far each instant is from the nearest frame that is not above a level, or was not played.
   *
   * @param elapsedS in rising order, and within the recording
   */
  double[] distancesFromFadesS(double[] elapsedS, double levelDb) {
    double[] distancesS = new double[elapsedS.length];
    double beforeS = Double.NEGATIVE_INFINITY;
    int next = nextFaded(0, levelDb);
    for (int i = 0; i < elapsedS.length; i++) {
      for (; next < frame(elapsedS[i]); next = nextFaded(next + 1, levelDb)) {
        beforeS = (next + 1) / rateHz;
      }
      double afterS = next < gainsDb.length ? next / rateHz : Double.POSITIVE_INFINITY;
      distancesS[i] = Math.max(0, Math.min(elapsedS[i] - beforeS, afterS - elapsedS[i]));
    }
    return distancesS;
  }

  private int nextFaded(int from, double levelDb) {
    int frame = from;
    while (frame < gainsDb.length && gainsDb[frame] > levelDb) {
      frame++;
    }
    return frame;
  }

  /** The gains below which these shares of the frames lie. */
  double[] quantiles(double[] shares) {
    int stride = 1 + gainsDb.length / QUANTILE_SAMPLES;
    double[] sorted =
        IntStream.iterate(0, i -> i < gainsDb.length, i -> i + stride)
            .mapToDouble(i -> gainsDb[i])
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    return DoubleStream.of(shares)
        .map(share -> sorted.length == 0 ? Double.NaN : sorted[(int) (share * sorted.length)])
        .toArray();
  }

  /**
   * The median time from one dip of the gain to the next, which is the time scale of its fading. A
   * gain that hardly fades is given a fiftieth of the recording.
   */
  double dipIntervalS() {
    IntStream.Builder intervals = IntStream.builder();
    boolean falling = false;
    double extreme = Double.NEGATIVE_INFINITY;
    for (int frame = 0, lastDip = -1; frame < gainsDb.length; frame++) {
      double beyond = falling ? extreme - gainsDb[frame] : gainsDb[frame] - extreme;
      if (beyond < -DIP_DB) {
        if (falling && lastDip >= 0) {
          intervals.add(frame - lastDip);
        }
        lastDip = falling ? frame : lastDip;
        falling = !falling;
      }
      extreme = beyond > 0 || beyond < -DIP_DB ? gainsDb[frame] : extreme;
    }
    int[] sorted = intervals.build().sorted().toArray();
    return sorted.length < LEAST_DIPS
        ? Math.max(2 / rateHz, span().lengthS() / 50)
        : sorted[sorted.length / 2] / rateHz;
  }
}
