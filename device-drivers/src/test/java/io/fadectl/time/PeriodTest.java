package io.fadectl.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;

class PeriodTest {
  @Property(seed = "1")
  void agreesWithExactArithmetic(
      @ForAll @LongRange(min = 1000, max = 100_000_000_000_000L) long rateMicrohertz,
      @ForAll @LongRange(min = 0, max = 720_000_000_000_000_000L) long timeNs) {
    var period = new Period(1_000_000_000_000_000L, rateMicrohertz);
    long index = period.indexAt(timeNs);
    BigInteger exact =
        BigInteger.valueOf(index)
            .multiply(BigInteger.TEN.pow(15))
            .divide(BigInteger.valueOf(rateMicrohertz));
    assertThat(period.timeNs(index)).isEqualTo(exact.longValueExact()).isLessThanOrEqualTo(timeNs);
    assertThat(period.timeNs(index + 1)).isGreaterThan(timeNs);
  }

  @Test
  void countsTheInstantsThatBeginWithinADuration() {
    assertThat(Period.ofHz(3).countBefore(1_000_000_000)).isEqualTo(3);
    assertThat(Period.ofHz(3).countBefore(1_000_000_001)).isEqualTo(4);
  }
}
