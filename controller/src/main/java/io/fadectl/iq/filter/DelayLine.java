package io.fadectl.iq.filter;

import java.util.List;

/** The {@link DelayedSignals} of an input's latest block of samples. One thread. */
final class DelayLine {
  private static final int ROW = 2 * FilterLoops.BLOCK_SAMPLES + FilterLoops.SLACK;

  /** A row for each interpolated signal, and then the input's history. */
  final float[] values;

  /** Where each signal's block begins in the values. */
  final int[] starts;

  private final DelayedSignals.Signal[] signals;
  private final int latency;
  private final int historyStart;

  /** How many floats before the latest block are kept. */
  private final int memory;

  private int end;

  /** The latency, in samples, makes up for the look-ahead of fractional delays. */
  DelayLine(List<DelayedSignals.Signal> signals, int latency) {
    this.signals = signals.toArray(DelayedSignals.Signal[]::new);
    this.latency = latency;
    starts = new int[signals.size()];
    historyStart =
        ROW * (int) signals.stream().filter(DelayedSignals.Signal::isInterpolated).count();
    memory =
        2
            * (latency
                + signals.stream().mapToInt(DelayedSignals.Signal::endLag).max().orElseThrow()
                - 1);
    values = new float[historyStart + 2 * memory + 4 * ROW];
    end = historyStart + memory;
  }

  /** Takes the next block. */
  void append(float[] in, int from, int floats, FilterLoops loops) {
    if (end + floats + FilterLoops.SLACK > values.length) {
      System.arraycopy(values, end - memory, values, historyStart, memory);
      end = historyStart + memory;
    }
    System.arraycopy(in, from, values, end, floats);
    for (int i = 0, row = 0; i < signals.length; i++) {
      starts[i] = end - 2 * (latency + signals[i].lag());
      if (signals[i].isInterpolated()) {
        loops.interpolate(signals[i].kernel(), values, starts[i], row, floats);
        starts[i] = row;
        row += ROW;
      }
    }
    end += floats;
  }
}
