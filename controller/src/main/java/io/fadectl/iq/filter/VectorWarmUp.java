package io.fadectl.iq.filter;

import io.fadectl.VectorApi;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.util.Optional;

/**
 * Loads the vector loops, and hands them out once the JIT has compiled them. Until then they are a
 * hundred times slower than plain ones, so a thread of their own runs them on a few samples. Any
 * thread may call it.
 */
final class VectorWarmUp {
  static final Optional<FilterLoops> LOOPS = VectorApi.load(FilterLoops.class, "VectorFilterLoops");

  private static final int FLOATS = 128;
  private static final int SIGNALS = 12;
  private static final int CALLS = 100;
  private static final int MOST_ROUNDS = 2000;
  private static final long PAUSE_NS = 10 * Times.MS;

  private static volatile Optional<FilterLoops> compiled = Optional.empty();

  static {
    LOOPS.ifPresent(
        loops -> {
          var thread = new Thread(() -> rehearse(loops), "filter warm-up");
          thread.setDaemon(true);
          thread.start();
        });
  }

  private VectorWarmUp() {}

  static Optional<FilterLoops> compiled() {
    return compiled;
  }

  /** The pauses leave the processor to the JIT. Loops that never become the faster stay unused. */
  private static void rehearse(FilterLoops vector) {
    var plain = new PlainFilterLoops();
    for (int round = 0; round < MOST_ROUNDS && compiled.isEmpty(); round++) {
      Times.sleep(PAUSE_NS);
      if (leastNs(vector) < leastNs(plain)) {
        compiled = Optional.of(vector);
      }
    }
  }

  private static long leastNs(FilterLoops loops) {

    float[] weights = new float[FilterLoops.SUMS * SIGNALS];
    float[] values = new float[FLOATS];
    float[] sums = new float[values.length];
    int[] starts = new int[SIGNALS];
    int[] results = new int[FilterLoops.SUMS];
    long least = Long.MAX_VALUE;
    for (int call = 0; call < CALLS; call++) {
      long startNs = NanoClock.system().nowNs();
      loops.interpolate(weights, values, starts, results, FLOATS);
      loops.addWeighted(weights, values, starts, values, sums, FLOATS);
      least = Math.min(least, NanoClock.system().nowNs() - startNs);
    }
    return least;
  }
}
