package io.fadectl.iq.job;

import io.fadectl.iq.ports.IqLog;
import io.fadectl.run.UserTest;
import io.fadectl.run.report.Pace;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The user's test, with a measure of the channel's time against the host's while it runs. */
final class PacedTest implements UserTest {
  private static final long WRITE_NS = 20 * Times.MS;

  private final UserTest test;
  private final LongSupplier channelNs;
  private final NanoClock clock;
  private final IqLog log;
  private long writtenNs;
  private volatile @Nullable Pace whole;

  PacedTest(UserTest test, LongSupplier channelNs, NanoClock clock, IqLog log) {
    this.test = test;
    this.channelNs = channelNs;
    this.clock = clock;
    this.log = log;
  }

  /** Over the whole test, once that has ended. Any thread may ask. */
  Optional<Pace> pace() {
    return Optional.ofNullable(whole);
  }

  /** The file is brought up to date as the test's runner polls for an overrun. */
  @Override
  public Reading run(
      Instant timeZero, Map<String, String> variables, Supplier<Optional<String>> overrun) {
    try (var file = new PaceFile(log)) {
      file.write(Pace.of(0, 0));
      Map<String, String> all = new HashMap<>(variables);
      file.path().ifPresent(path -> all.put(PaceFile.VARIABLE, path.toAbsolutePath().toString()));
      long channelZeroNs = channelNs.getAsLong();
      long hostZeroNs = clock.nowNs();
      writtenNs = hostZeroNs;
      Supplier<Pace> soFar =
          () -> Pace.of(channelNs.getAsLong() - channelZeroNs, clock.nowNs() - hostZeroNs);
      Reading reading =
          test.run(
              timeZero,
              all,
              () -> {
                if (clock.nowNs() - writtenNs >= WRITE_NS) {
                  writtenNs = clock.nowNs();
                  file.write(soFar.get());
                }
                return overrun.get();
              });
      whole = soFar.get();
      return reading;
    }
  }
}
