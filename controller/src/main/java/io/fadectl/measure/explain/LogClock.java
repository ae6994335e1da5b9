package io.fadectl.measure.explain;

/**
 * How a log's clock relates to a recording. "Elapsed" time counts from the recording's first frame.
 *
 * @param startS what the log's clock read at the first frame
 * @param drift by how many seconds it gains in a second
 */
record LogClock(double startS, double drift) {
  /** Two ordinary crystals can differ by this much. */
  static final double MOST_DRIFT = 100e-6;

  double elapsedS(double logS) {
    return (logS - startS) / (1 + drift);
  }

  Span elapsed(Span log) {
    return new Span(elapsedS(log.fromS()), elapsedS(log.toS()));
  }

  double logS(double elapsedS) {
    return startS + elapsedS * (1 + drift);
  }

  LogClock shifted(double byS) {
    return new LogClock(startS + byS, drift);
  }

  /** The clock with another drift that reads the same at one instant. */
  LogClock withDrift(double newDrift, double atElapsedS) {
    return new LogClock(logS(atElapsedS) - atElapsedS * (1 + newDrift), newDrift);
  }
}
