package io.fadectl.text.page;

import io.fadectl.notation.Numbers;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * An axis of a chart. A logarithmic one runs between powers of ten.
 *
 * @param names if there are any, they stand at 0, 1 and so on, in place of numbers
 */
public record Axis(String label, double from, double to, boolean logarithmic, List<String> names) {
  private static final int LONGEST_NAME = 24;

  /** So many characters fit along a wide chart. */
  private static final int MOST_CHARACTERS = 140;

  private static final int MOST_STEPS = 9;

  public Axis(String label, double from, double to, boolean logarithmic) {
    this(label, from, to, logarithmic, List.of());
  }

  /** A linear axis. An empty range is given the length 1. */
  public Axis(String label, double from, double to) {
    this(label, from, to > from ? to : from + 1, false);
  }

  /** For the foot of a wide chart. It shows as many of the names as fit. */
  public static Axis ofNames(String label, List<String> names) {
    return new Axis(
        label, -0.5, names.size() - 0.5, false, names.stream().map(Axis::shortened).toList());
  }

  /** A long name keeps its end, where names of a series tend to differ. */
  public static String shortened(String name) {
    return name.length() > LONGEST_NAME
        ? "..." + name.substring(name.length() - LONGEST_NAME + 3)
        : name;
  }

  /** The linear axis between round numbers that holds all finite values. */
  public static Axis covering(String label, DoubleStream values) {
    DoubleSummaryStatistics range = values.filter(Double::isFinite).summaryStatistics();
    if (range.getCount() == 0) {
      return new Axis(label, 0, 1);
    }
    double size = Math.max(Math.abs(range.getMin()), Math.abs(range.getMax()));
    boolean flat = range.getMax() - range.getMin() <= 1e-9 * size;
    double margin = flat ? (size == 0 ? 1 : size / 10) : 0;
    var tight = new Axis(label, range.getMin() - margin, range.getMax() + margin);
    double step = tight.step();
    return new Axis(
        label,
        step * Math.floor(tight.from / step + 1e-4),
        step * Math.ceil(tight.to / step - 1e-4));
  }

  /** The logarithmic axis that holds all finite values above zero. */
  public static Axis coveringDecades(String label, DoubleStream values) {
    DoubleSummaryStatistics decades =
        values.map(Math::log10).filter(Double::isFinite).summaryStatistics();
    double top = decades.getCount() == 0 ? 0 : Math.ceil(decades.getMax());
    double bottom = Math.min(top - 1, Math.floor(decades.getMin()));
    return new Axis(label, Math.pow(10, bottom), Math.pow(10, top), true);
  }

  /** What follows the label's last comma, as in "gain, dB". */
  String unit() {
    return label.substring(label.lastIndexOf(',') + 1).strip();
  }

  /** Where a value lies: 0 at the axis's start, and 1 at its end. */
  double share(double value) {
    return logarithmic
        ? Math.log(Math.max(0, value) / from) / Math.log(to / from)
        : (value - from) / (to - from);
  }

  boolean holds(double value) {
    return Math.abs(share(value) - 0.5) < 0.501;
  }

  String text(double tick) {
    return names.isEmpty() ? Numbers.format(tick, 12) : names.get((int) tick);
  }

  double[] ticks() {
    if (!names.isEmpty()) {
      int width = 2 + names.stream().mapToInt(String::length).max().orElseThrow();
      int stride = 1 + names.size() * width / MOST_CHARACTERS;
      return IntStream.iterate(0, i -> i < names.size(), i -> i + stride)
          .asDoubleStream()
          .toArray();
    }
    if (logarithmic) {
      return DoubleStream.iterate(from, tick -> tick < 1.01 * to, tick -> 10 * tick).toArray();
    }
    double step = step();
    return LongStream.rangeClosed(
            (long) Math.ceil(from / step - 1e-9), (long) Math.floor(to / step + 1e-9))
        .mapToDouble(i -> i * step)
        .toArray();
  }

  private double step() {
    double decade = Math.pow(10, Math.floor(Math.log10((to - from) / (MOST_STEPS - 1))));
    return DoubleStream.of(1, 2, 5, 10)
        .map(n -> n * decade)
        .filter(size -> (to - from) / size <= MOST_STEPS)
        .findFirst()
        .orElseThrow();
  }
}
