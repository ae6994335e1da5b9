package io.fadectl.measure.validation;

import io.fadectl.measure.validation.paths.PathDeviation;
import io.fadectl.measure.validation.paths.PathDeviation.Kind;
import io.fadectl.measure.validation.paths.PathFinder;
import io.fadectl.measure.validation.paths.PathFinder.Path;
import io.fadectl.measure.validation.paths.SoundedPaths;
import io.fadectl.model.Link;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.fading.Tap;
import io.fadectl.model.numerics.Decibels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Measures how far each path of one link is from the profile's. Powers count relative to their sum,
 * and delays relative to the strongest path's. The standard errors come from leaving out one batch
 * at a time (the jackknife).
 */
final class PathSurvey {
  /** More of a batch's samples would cost time, and be little new evidence. */
  private static final int MOST_SAMPLES_PER_BATCH = 256;

  /** Each tap is a path, and the data does not say at what delay it was played. */
  private record TapPaths(List<Tap> taps) implements PathFinder {
    @Override
    public double[] powers(float[] values, int at) {
      return IntStream.range(0, taps.size())
          .mapToDouble(i -> Math.pow(values[at + 2 * i], 2) + Math.pow(values[at + 2 * i + 1], 2))
          .toArray();
    }

    @Override
    public List<Path> paths(double[] powers) {
      return IntStream.range(0, taps.size())
          .mapToObj(i -> new Path(taps.get(i).delayNs(), taps.get(i).power(), powers[i], 0))
          .toList();
    }

    @Override
    public double leastPower(double[] powers) {
      return 0;
    }
  }

  /**
   * A link with more noise than this, relative to its planned power, is judged as if it had this.
   */
  private static final double MOST_NOISE = 0.25;

  private PathSurvey() {}

  /** The power of a sounder's white noise on each tone; 0 for taps, and for too few tones. */
  static double noise(Link link, ObservedChannel observed, float[] values) {
    if (!observed.isSounding() || !SoundedPaths.suit(observed.toneOffsetsHz())) {
      return 0;
    }
    Link unit = link.withAddedLoss(-link.pathLossDb());
    var finder =
        new SoundedPaths(unit, unit.meanTaps(), observed.toneOffsetsHz(), DelayLimits.DELAY_NS);
    int count = Math.min(observed.samples(), MOST_SAMPLES_PER_BATCH);
    return Math.min(MOST_NOISE, finder.noise(summedPowers(finder, observed, values, 0, 1), count));
  }

  /**
   * Empty if the link has a single path, or the data is too short to tell.
   *
   * @param meanTaps the link's, over the scenarios that the data has
   * @param values ordered [sample][column][real, imaginary]
   * @param batches how many nearly independent stretches they hold
   */
  static List<PathDeviation> of(
      Link link, List<Tap> meanTaps, ObservedChannel observed, float[] values, int batches) {
    boolean sounded = observed.isSounding();
    if (link.delays().size() == 1
        || (batches < Stretches.LEAST_SHORT_BATCHES && !(link.fading() instanceof Fading.None))
        || (sounded && !SoundedPaths.suit(observed.toneOffsetsHz()))) {
      return List.of();
    }
    PathFinder finder =
        sounded
            ? new SoundedPaths(link, meanTaps, observed.toneOffsetsHz(), DelayLimits.DELAY_NS)
            : new TapPaths(meanTaps);
    List<double[]> byBatch =
        IntStream.range(0, batches)
            .mapToObj(batch -> summedPowers(finder, observed, values, batch, batches))
            .toList();
    double[] all = PathFinder.sum(byBatch);
    List<Path> paths = finder.paths(all);
    List<Integer> judged = judged(paths, finder.leastPower(all));
    if (judged.size() < 2) {
      return List.of();
    }
    List<List<Path>> leftOut = new ArrayList<>();
    for (int i = 0; i < batches && batches > 1; i++) {
      double[] own = byBatch.get(i);
      double[] rest = new double[all.length];
      Arrays.setAll(rest, bin -> Math.max(0, all[bin] - own[bin]));
      leftOut.add(pick(finder.paths(rest), judged));
    }
    List<Path> whole = pick(paths, judged);
    List<PathDeviation> found = new ArrayList<>();
    for (Kind kind : sounded ? List.of(Kind.values()) : List.of(Kind.POWER)) {
      double[] deviations = deviations(whole, kind);
      List<double[]> others = leftOut.stream().map(rest -> deviations(rest, kind)).toList();
      double top = strongest(whole).expectedPower();
      for (int i = 0; i < whole.size(); i++) {
        Path path = whole.get(i);
        double levelDb = Decibels.ofPowerRatio(path.expectedPower() / top);
        found.add(
            new PathDeviation(
                link.name(),
                path.delayNs(),
                levelDb,
                kind,
                deviations[i],
                standardError(others, i),
                batches));
      }
    }
    return found;
  }

  private static double[] summedPowers(
      PathFinder finder, ObservedChannel observed, float[] values, int batch, int batches) {
    int length = observed.samples() / batches;
    int count = Math.min(length, MOST_SAMPLES_PER_BATCH);
    return PathFinder.sum(
        IntStream.range(0, count)
            .map(i -> batch * length + (int) ((long) i * length / count))
            .mapToObj(sample -> finder.powers(values, 2 * sample * observed.columns()))
            .toList());
  }

  /** The paths that the standard has limits for, and that should stand out of the noise. */
  private static List<Integer> judged(List<Path> paths, double leastPower) {
    if (paths.isEmpty()) {
      return List.of();
    }
    Path top = strongest(paths);
    double least =
        Math.max(
            Decibels.powerRatio(DelayLimits.WEAKEST_DB),
            leastPower
                / (paths.stream().mapToDouble(Path::power).max().orElseThrow()
                    + Double.MIN_NORMAL));
    return IntStream.range(0, paths.size())
        .filter(i -> paths.get(i).expectedPower() >= least * top.expectedPower())
        .boxed()
        .toList();
  }

  private static double[] deviations(List<Path> paths, Kind kind) {
    if (kind == Kind.DELAY) {
      double commonNs = strongest(paths).lateNs();
      return paths.stream().mapToDouble(path -> path.lateNs() - commonNs).toArray();
    }
    double gain =
        paths.stream().mapToDouble(Path::power).sum()
            / paths.stream().mapToDouble(Path::expectedPower).sum();
    return paths.stream()
        .mapToDouble(path -> path.power() / (gain * path.expectedPower() + Double.MIN_NORMAL))
        .map(ratio -> Math.max(-300, Decibels.ofPowerRatio(ratio)))
        .toArray();
  }

  private static double standardError(List<double[]> leftOut, int path) {
    double[] values = leftOut.stream().mapToDouble(deviations -> deviations[path]).toArray();
    double mean = DoubleStream.of(values).average().orElse(0);
    double variance = DoubleStream.of(values).map(x -> (x - mean) * (x - mean)).average().orElse(0);
    return Math.sqrt(variance * Math.max(0, values.length - 1));
  }

  private static Path strongest(List<Path> paths) {
    return Collections.max(paths, Comparator.comparingDouble(Path::expectedPower));
  }

  private static List<Path> pick(List<Path> paths, List<Integer> positions) {
    return positions.stream().map(paths::get).toList();
  }
}
