package io.fadectl.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.UnixOperatingSystemMXBean;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.Ptys;
import io.fadectl.Relay;
import io.fadectl.Witness;
import io.fadectl.device.DeviceUri;
import io.fadectl.profile.Profile;
import io.fadectl.time.Times;
import io.fadectl.transport.Connection;
import io.fadectl.transport.SerialEndpoint;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.PooledByteBufAllocator;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Faults that only real sockets and real terminals show. */
class RealLineTest {
  private final Profile profile =
      Profiles.lasting(Profiles.grid(2, 1, 2, 1, Profiles.taps(2)), 100, 500);
  private final Witness witness = new Witness();

  @TempDir Path folder;

  @Test
  void aHundredDisconnectsLeaveNothingBehind() throws Exception {
    assertThat(io.netty.util.ResourceLeakDetector.getLevel())
        .isEqualTo(io.netty.util.ResourceLeakDetector.Level.PARANOID);
    List<String> leaks = new CopyOnWriteArrayList<>();
    ByteBufUtil.setLeakListener((type, records) -> leaks.add(records));
    try (var simulation = LiveRun.simulate("tcp://:0", witness);
        var relay = new Relay(LiveRun.port(simulation))) {
      var live = new LiveRun(profile, "tcp://:" + relay.port(), LiveRun.PATIENT);
      live.awaitFrames();
      disconnect(live, relay::cut, 5);
      Usage before = Usage.settled();
      disconnect(live, relay::cut, 100);
      Usage.settled().assertNoMoreThan(before);
      RunReport report = live.stop();
      assertThat(report.reconnects()).isEqualTo(105);
      assertThat(report.framesApplied()).isEqualTo(witness.frames.size());
    }
    witness.assertFramesAreAmong(Profiles.frames(profile));
    assertThat(leaks).isEmpty();
  }

  @Test
  void aReplugPointsTheLinkAtANewPortAndTheRunGoesOn() throws Exception {
    try (var ptys = new Ptys(folder);
        var simulation = LiveRun.simulate("serial://" + ptys.far, witness)) {
      assertThat(simulation.uri()).endsWith("?baud=921600");
      var live = new LiveRun(profile, "serial://" + ptys.near, LiveRun.PATIENT);
      live.awaitFrames();
      disconnect(live, ptys::replug, 1);
      Usage before = Usage.settled();
      disconnect(live, ptys::replug, 8);
      Usage.settled().assertNoMoreThan(before);
      assertThat(live.stop().devices().get(0).safeStateConfirmed()).isTrue();
    }
    witness.assertFramesAreAmong(Profiles.frames(profile));
  }

  /** The library's write then blocks for ever. */
  @Test
  void aSerialPeerThatStopsReadingCannotHangTheWriterOrClose() throws Exception {
    try (var ptys = new Ptys(folder)) {
      Connection line =
          new SerialEndpoint(DeviceUri.parse("serial://" + ptys.near), 921_600)
              .connect(Times.SECOND);
      for (int i = 0; i < 500; i++) {
        line.write(new byte[4096], 4096);
      }
      Thread.sleep(200);
      assertThat(line.congested()).isTrue();
      line.close();
      Outside.await(
          () ->
              Thread.getAllStackTraces().keySet().stream()
                  .noneMatch(t -> t.getName().startsWith("fadectl-serial")));
    }
  }

  @Test
  void aSecondControllerIsRefusedAndTheFirstPlaysOn() throws Exception {
    try (var simulation = LiveRun.simulate("tcp://:0", witness)) {
      var first = new LiveRun(profile, simulation.uri(), LiveRun.PATIENT);
      first.awaitFrames();
      RunReport second = new LiveRun(profile, simulation.uri(), LiveRun.PATIENT).finish();
      assertThat(second.result()).isEqualTo(RunReport.Result.DEVICE_FAULT);
      assertThat(second.problems().get(0)).contains("busy");
      assertThat(first.stop().result()).isEqualTo(RunReport.Result.CLEAN);
    }
  }

  private interface Fault {
    void inject() throws Exception;
  }

  private static void disconnect(LiveRun live, Fault fault, int times) throws Exception {
    for (int i = 0; i < times; i++) {
      int before = live.run.report().reconnects();
      fault.inject();
      live.await(report -> report.reconnects() > before);
    }
  }

  private record Usage(long threads, long descriptors, long directBytes) {
    static Usage settled() throws InterruptedException {
      System.gc();
      Thread.sleep(300);
      return new Usage(
          ManagementFactory.getThreadMXBean().getThreadCount(),
          ((UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
              .getOpenFileDescriptorCount(),
          PooledByteBufAllocator.DEFAULT.metric().usedDirectMemory());
    }

    void assertNoMoreThan(Usage before) {
      assertThat(threads).isLessThanOrEqualTo(before.threads + 1);
      assertThat(descriptors).isLessThanOrEqualTo(before.descriptors + 2);
      assertThat(directBytes).isLessThanOrEqualTo(before.directBytes);
    }
  }
}
