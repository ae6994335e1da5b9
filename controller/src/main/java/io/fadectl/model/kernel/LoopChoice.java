package io.fadectl.model.kernel;

import io.fadectl.VectorApi;
import io.fadectl.model.FrameTimes;
import java.util.Optional;

/** Which form of the inner loops a renderer runs. Both give the same bits. */
public enum LoopChoice {
  PLAIN,

  /**
   * The Vector API, or plain loops where this JVM cannot run that well. It is several times slower
   * until the JIT has compiled it.
   */
  VECTOR;

  /** The system property behind {@link #imposed}: true or false. */
  private static final String PROPERTY = "fadectl.vector";

  /** From either of these on, the vector form repays the time that it takes to compile. */
  private static final double LEAST_TAPS = 2e8;

  private static final double LEAST_TAPS_PER_SECOND = 2e6;

  /** The form that suits frames of that many taps. */
  public static LoopChoice forWork(int tapsPerFrame, FrameTimes times) {
    double taps = (double) tapsPerFrame * times.count();
    boolean large =
        taps >= LEAST_TAPS
            || (tapsPerFrame * times.period().hz() >= LEAST_TAPS_PER_SECOND && times.count() > 1);
    return imposed().orElse(large ? VECTOR : PLAIN);
  }

  /** The form that the user has asked for, whatever the work. */
  public static Optional<LoopChoice> imposed() {
    return Optional.ofNullable(System.getProperty(PROPERTY))
        .map(vector -> Boolean.parseBoolean(vector) ? VECTOR : PLAIN);
  }

  /** Whether {@link #VECTOR} is what it says in this JVM. */
  public static boolean hasVectorApi() {
    return Vector.LOOPS.isPresent();
  }

  Loops loops() {
    return this == VECTOR ? Vector.LOOPS.orElseGet(PlainLoops::new) : new PlainLoops();
  }

  /** Loaded on first use. The vector loops have no state, so all threads share them. */
  private static final class Vector {
    static final Optional<Loops> LOOPS = VectorApi.load(Loops.class, "VectorLoops");
  }
}
