package io.fadectl.iq.filter;

import io.fadectl.iq.filter.DelayedSignals.Signal;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** The {@link DelayedSignals} of an input's latest block of samples. One thread. */
final class DelayLine {
  private static final int BLOCK = 2 * FilterLoops.BLOCK_SAMPLES + FilterLoops.SLACK;

  /** How many samples apart signals may lie that are interpolated together. */
  private static final int MOST_APART = FilterLoops.BLOCK_SAMPLES;

  /** A row for each interpolated signal, and then the input's history. */
  final float[] values;

  /** Where each signal's block begins in the values. */
  final int[] starts;

  private final Signal[] signals;
  private final Group[] groups;
  private final int latency;
  private final int historyStart;

  /** How many floats before the latest block are kept. */
  private final int memory;

  private int end;
  private int latestFloats;

  /**
   * Signals that are interpolated in one pass, at the lag of the earliest. A later one is written
   * that much further into its row, behind what the blocks before have left over.
   */
  private static final class Group {
    final int lag;
    final float[] weights;
    final int[] points;
    final int[] rows = new int[FilterLoops.SUMS];
    final int[] results = new int[FilterLoops.SUMS];
    int members;

    /** A sum that no signal takes goes to the spare row at 0. */
    Group(Signal earliest) {
      lag = earliest.lag();
      points = new int[earliest.kernel().length];
      weights = new float[FilterLoops.SUMS * points.length];
    }

    boolean takes(Signal signal) {
      return members < FilterLoops.SUMS && signal.lag() - lag <= MOST_APART;
    }

    /** Returns where the signal's row ends. */
    int add(Signal signal, int row) {
      for (int k = 0; k < points.length; k++) {
        weights[FilterLoops.SUMS * k + members] = signal.kernel()[k];
      }
      rows[members] = row;
      results[members] = row + 2 * (signal.lag() - lag);
      return results[members++] + BLOCK;
    }
  }

  /**
   * The signals are in the order of their lags. The latency, in samples, makes up for the
   * look-ahead of fractional delays.
   */
  DelayLine(List<Signal> signals, int latency) {
    this.signals = signals.toArray(Signal[]::new);
    this.latency = latency;
    starts = new int[signals.size()];
    Deque<Group> all = new ArrayDeque<>();
    int row = BLOCK;
    for (int i = 0; i < starts.length; i++) {
      Signal signal = signals.get(i);
      if (signal.isInterpolated()) {
        if (all.isEmpty() || !all.getLast().takes(signal)) {
          all.add(new Group(signal));
        }
        starts[i] = row;
        row = all.getLast().add(signal, row);
      }
    }
    groups = all.toArray(Group[]::new);
    historyStart = row;
    memory = 2 * (latency + signals.stream().mapToInt(Signal::endLag).max().orElseThrow() - 1);
    values = new float[historyStart + 2 * memory + 4 * BLOCK];
    end = historyStart + memory;
  }

  /** Takes the next block. */
  void append(float[] in, int from, int floats, FilterLoops loops) {
    if (end + floats + FilterLoops.SLACK > values.length) {
      System.arraycopy(values, end - memory, values, historyStart, memory);
      end = historyStart + memory;
    }
    System.arraycopy(in, from, values, end, floats);
    for (int i = 0; i < signals.length; i++) {
      if (!signals[i].isInterpolated()) {
        starts[i] = position(signals[i].lag());
      }
    }
    for (Group group : groups) {
      for (int i = 0; i < group.members; i++) {
        int row = group.rows[i];
        System.arraycopy(values, row + latestFloats, values, row, group.results[i] - row);
      }
      for (int k = 0; k < group.points.length; k++) {
        group.points[k] = position(group.lag + k);
      }
      loops.interpolate(group.weights, values, group.points, group.results, floats);
    }
    end += floats;
    latestFloats = floats;
  }

  private int position(int lag) {
    return end - 2 * (latency + lag);
  }
}
