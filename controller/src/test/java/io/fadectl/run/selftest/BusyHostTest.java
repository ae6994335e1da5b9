package io.fadectl.run.selftest;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceUri;
import io.fadectl.run.schedule.LiveRun;
import io.fadectl.sim.DeviceObserver;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

/** A self-test does not blame a device for what a busy host explains as well. */
class BusyHostTest {
  /** Once playing begins, each line to or from the unit costs 0.2 s of a clock moved by hand. */
  @Test
  void aRateThatFallsBetweenConnectionsLeavesItIncompleteAndNotFailed() throws Exception {
    var lineNs = new AtomicLong(Times.MS);
    var nowNs = new AtomicLong();
    var clock =
        new NanoClock() {
          @Override
          public long nowNs() {
            return nowNs.get();
          }

          @Override
          public void parkUntil(long deadlineNs) {
            nowNs.accumulateAndGet(deadlineNs, Math::max);
          }
        };
    try (var unit = LiveRun.simulate("minicircuits://:0?latency=0s", DeviceObserver.NONE)) {
      var test =
          new SelfTest(
              DeviceUri.parse(unit.uri()),
              new DeviceContext(clock, line -> nowNs.addAndGet(lineNs.get())),
              "test",
              step -> lineNs.set(200 * Times.MS));
      test.run();

      assertThat(test.report().result()).isEqualTo(SelfTestReport.Grade.INCOMPLETE);
      assertThat(test.report().transcript())
          .filteredOn(line -> line.contains("cannot hold an update rate of 10 Hz"))
          .hasSize(3);
    }
  }
}
