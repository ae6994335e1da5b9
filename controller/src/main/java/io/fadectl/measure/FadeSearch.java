package io.fadectl.measure;

import io.fadectl.frames.FrameSequence;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.numerics.Decibels;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The deepest and the longest fades of one link. Its memory does not grow with the duration. */
public record FadeSearch(
    String link, double meanGainDb, long count, List<Fade> deepest, List<Fade> longest) {
  /** The mean gain of a link that is blocked throughout. */
  private static final double FLOOR_DB = -300;

  /** So many rows' filters stay in the processor's cache together. */
  private static final int MOST_COMPUTED_ROWS = 16;

  /**
   * Consecutive frames below the threshold, while the link is not blocked. Times are those of the
   * frames.
   *
   * @param depthDb of the weakest frame, relative to the link's mean over the whole search
   */
  public record Fade(double startS, double durationS, double deepestS, double depthDb) {}

  /**
   * What is looked for.
   *
   * @param thresholdDb relative to the mean
   * @param most how many of each kind to keep
   */
  public record Search(double thresholdDb, LinkGain gain, int most) {}

  /**
   * Searches each link. Stored frames are read twice on each core, however many links they have.
   */
  public static List<FadeSearch> find(FrameSequence frames, List<LinkRows> links, Search search) {
    int count = links.size();
    int perCore = 1 + (count - 1) / Runtime.getRuntime().availableProcessors();
    int cached = Math.max(1, MOST_COMPUTED_ROWS * count / frames.links().size());
    int size = frames.profile().isPresent() ? Math.min(perCore, cached) : perCore;
    return IntStream.rangeClosed(0, (count - 1) / size)
        .parallel()
        .mapToObj(i -> links.subList(i * size, Math.min(count, (i + 1) * size)))
        .flatMap(group -> findTogether(frames, group, search))
        .toList();
  }

  private static Stream<FadeSearch> findTogether(
      FrameSequence frames, List<LinkRows> links, Search search) {
    List<DoubleSummaryStatistics> sums =
        Stream.generate(DoubleSummaryStatistics::new).limit(links.size()).toList();
    LinkRows.scan(
        frames,
        links,
        search.gain(),
        (frame, link, gain) -> {
          if (gain > 0) {
            sums.get(link).accept(gain);
          }
        });
    List<Tracker> trackers =
        sums.stream().map(sum -> new Tracker(frames.times(), sum.getAverage(), search)).toList();
    LinkRows.scan(
        frames, links, search.gain(), (frame, link, gain) -> trackers.get(link).visit(frame, gain));
    return IntStream.range(0, trackers.size())
        .mapToObj(link -> trackers.get(link).finish(links.get(link).name()));
  }

  private static double decibels(double ratio) {
    return ratio > 0 ? Math.max(FLOOR_DB, Decibels.ofPowerRatio(ratio)) : FLOOR_DB;
  }

  private static final class Tracker {
    private final NavigableSet<Fade> deepest =
        new TreeSet<>(Comparator.comparingDouble(Fade::depthDb).thenComparingDouble(Fade::startS));
    private final NavigableSet<Fade> longest =
        new TreeSet<>(
            Comparator.comparingDouble(Fade::durationS)
                .reversed()
                .thenComparingDouble(Fade::startS));
    private long count;
    private final FrameTimes times;
    private final double mean;
    private final double threshold;
    private final int most;
    private long startFrame = -1;
    private long weakestFrame;
    private double weakest;

    Tracker(FrameTimes times, double mean, Search search) {
      this.times = times;
      this.mean = mean;
      threshold = mean * Decibels.powerRatio(search.thresholdDb());
      most = search.most();
    }

    FadeSearch finish(String link) {
      visit(times.count(), Double.POSITIVE_INFINITY);
      return new FadeSearch(
          link, decibels(mean), count, List.copyOf(deepest), List.copyOf(longest));
    }

    void visit(long frame, double gain) {
      if (gain > 0 && gain <= threshold) {
        if (startFrame < 0 || gain < weakest) {
          weakest = gain;
          weakestFrame = frame;
        }
        startFrame = startFrame < 0 ? frame : startFrame;
      } else if (startFrame >= 0) {
        var fade =
            new Fade(
                times.timeNs(startFrame) / 1e9,
                times.period().timeNs(frame - startFrame) / 1e9,
                times.timeNs(weakestFrame) / 1e9,
                decibels(weakest / mean));
        keep(deepest, fade);
        keep(longest, fade);
        count++;
        startFrame = -1;
      }
    }

    private void keep(NavigableSet<Fade> best, Fade fade) {
      best.add(fade);
      if (best.size() > most) {
        best.pollLast();
      }
    }
  }
}
