package io.fadectl.run.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.UnixOperatingSystemMXBean;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.Ptys;
import io.fadectl.Relay;
import io.fadectl.Witness;
import io.fadectl.device.Device;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.Drivers;
import io.fadectl.frames.FrameSequence;
import io.fadectl.profile.Profile;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.BenchDevice;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.report.Verdict;
import io.fadectl.time.Times;
import io.fadectl.transport.Connection;
import io.fadectl.transport.SerialEndpoint;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.PooledByteBufAllocator;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Faults that only real sockets and real terminals show. */
@Tag("slow")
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
      awaitAnotherFrame(live);
      disconnect(live, relay::cut, 5);
      Usage before = Usage.now();
      disconnect(live, relay::cut, 100);
      before.awaitReturn();
      // A lost buffer is reported by the first allocations after it has been collected.
      var garbage = new WeakReference<>(new Object());
      Outside.await(
          () -> {
            System.gc();
            return garbage.get() == null;
          });
      disconnect(live, relay::cut, 1);
      awaitAnotherFrame(live);
      RunReport report = live.stop();
      // A stall of the machine may look like one more fault.
      assertThat(report.reconnects()).isBetween(106, relay.connections() - 1);
      assertThat(report.frames().applied()).isEqualTo(witness.frames.size());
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
      awaitAnotherFrame(live);
      disconnect(live, ptys::replug, 1);
      Usage before = Usage.now();
      disconnect(live, ptys::replug, 8);
      before.awaitReturn();
      assertThat(live.stop().devices().get(0).health().safeStateConfirmed()).isTrue();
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
      // No terminal holds this much, so the write cannot end once it has begun.
      line.write(new byte[2 << 20], 2 << 20);
      Outside.await(
          () ->
              Thread.getAllStackTraces().values().stream()
                  .flatMap(Stream::of)
                  .anyMatch(
                      call -> call.isNativeMethod() && call.getMethodName().equals("writeBytes")));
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
      awaitAnotherFrame(first);
      // As from another host, it takes no lock.
      FrameSequence frames = FrameSequence.of(profile);
      Device device = Drivers.device(DeviceUri.parse(simulation.uri()), DeviceContext.system());
      Bench unlocked = Bench.of(List.of(BenchDevice.playingAll(simulation.uri(), device, frames)));
      RunReport second = new LiveRun(frames, unlocked, LiveRun.PATIENT).finish();
      assertThat(second.result()).isEqualTo(Verdict.DEVICE_FAULT);
      assertThat(second.problems().get(0)).contains("busy");
      awaitAnotherFrame(first);
      RunReport report = first.stop();
      assertThat(report.devices().get(0).health().faults()).isEmpty();
      // Only the device's log can tell whether the machine kept up meanwhile.
      Outside.await(() -> witness.outcome != null);
      assertThat(report.result())
          .isEqualTo(witness.outcome.missed() == 0 ? Verdict.CLEAN : Verdict.DEGRADED);
    }
    witness.assertFramesAreAmong(Profiles.frames(profile));
  }

  private void awaitAnotherFrame(LiveRun live) throws Exception {
    int before = witness.frames.size();
    live.await(report -> witness.frames.size() > before);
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
    static Usage now() {
      return new Usage(
          ManagementFactory.getThreadMXBean().getThreadCount(),
          ((UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
              .getOpenFileDescriptorCount(),
          PooledByteBufAllocator.DEFAULT.metric().usedDirectMemory());
    }

    /** Waits until no more is in use than was. What has leaked never comes back. */
    void awaitReturn() throws Exception {
      try {
        Outside.await(() -> covers(now()));
      } catch (InterruptedException timeIsUp) {
        throw new AssertionError(this + " has grown to " + now(), timeIsUp);
      }
    }

    private boolean covers(Usage later) {
      return later.threads <= threads + 1
          && later.descriptors <= descriptors + 2
          && later.directBytes <= directBytes;
    }
  }
}
