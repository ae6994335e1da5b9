package io.fadectl.iq.job;

import io.fadectl.iq.ports.IqLog;
import io.fadectl.notation.Quantity;
import io.fadectl.run.UserTest;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * The user's test, with checks that the radios and the samples lasted as long as it did. They are
 * looked at whenever the test's runner polls for an overrun. It runs once.
 */
final class CheckedTest implements UserTest {
  /** A test may end its radios, and work out its figures, in this last share of its time. */
  private static final double LAST_SHARE = 0.1;

  private static final long LEAST_IDLE_NS = Times.SECOND;

  private final UserTest test;
  private final LongSupplier channelNs;
  private final Supplier<Set<String>> connectedRadios;
  private final NanoClock clock;
  private final IqLog log;

  /**
   * The radios that were up before the test, and have not been replaced: when each was last seen.
   */
  private final Map<String, Long> lastSeenNs = new LinkedHashMap<>();

  private Set<String> connected = Set.of();
  private long reachedNs;
  private long movedNs;

  CheckedTest(
      UserTest test,
      LongSupplier channelNs,
      Supplier<Set<String>> connectedRadios,
      NanoClock clock,
      IqLog log) {
    this.test = test;
    this.channelNs = channelNs;
    this.connectedRadios = connectedRadios;
    this.clock = clock;
    this.log = log;
  }

  @Override
  public Reading run(
      Instant timeZero, Map<String, String> variables, Supplier<Optional<String>> overrun) {
    long beganNs = clock.nowNs();
    movedNs = beganNs;
    connected = connectedRadios.get();
    connected.forEach(radio -> lastSeenNs.put(radio, beganNs));
    Reading reading =
        test.run(
            timeZero,
            variables,
            () -> {
              look();
              return overrun.get();
            });
    long endedNs = look();
    long testNs = endedNs - beganNs;
    lastSeenNs.forEach(
        (radio, seenNs) -> {
          if (endedNs - seenNs > LAST_SHARE * testNs) {
            log.problem(
                "%s was up before the test, and was gone for %s; start it again, and let a test end only the radios that it starts"
                    .formatted(radio, lastPart(endedNs - seenNs, testNs)));
          }
        });
    if (endedNs - movedNs > Math.max(LEAST_IDLE_NS, LAST_SHARE * testNs)) {
      log.warn(
          "no sample reached a receiver in %s, so what it measured then is not of the channel"
              .formatted(lastPart(endedNs - movedNs, testNs)));
    }
    return reading;
  }

  /** Returns the time. */
  private long look() {
    long nowNs = clock.nowNs();
    Set<String> before = connected;
    connected = connectedRadios.get();
    for (String radio : connected) {
      if (before.contains(radio)) {
        lastSeenNs.replace(radio, nowNs);
      } else {
        lastSeenNs.remove(radio);
      }
    }
    long furthestNs = channelNs.getAsLong();
    if (furthestNs > reachedNs) {
      reachedNs = furthestNs;
      movedNs = nowNs;
    }
    return nowNs;
  }

  private static String lastPart(long partNs, long testNs) {
    return "the last %s of the test's %s"
        .formatted(
            Quantity.TIME.format((double) partNs, 2), Quantity.TIME.format((double) testNs, 2));
  }
}
