package io.fadectl.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.LoggedAttenuator;
import io.fadectl.Outside;
import io.fadectl.cli.Cli;
import io.fadectl.time.Times;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** However a Java test ends, the RF is muted or the caller hears that it is not. */
class SafeEndTest {
  @TempDir Path folder;

  /** Fills the heap while a channel plays, and stops it. */
  static final class FullHeap {
    private static Object[] held;

    public static void main(String[] args) throws InterruptedException {
      Emulation channel = Scenario.load(args[0]).onDevice(args[1]).open();
      channel.play();
      channel.awaitTime(Duration.ofMillis(400));
      System.out.println("playing");
      for (int size = 1 << 16; size > 0; size /= 2) {
        try {
          while (true) {
            held = new Object[] {held, new byte[size]};
          }
        } catch (OutOfMemoryError full) {
          // Smaller pieces may still fit.
        }
      }
      Thread.sleep(2000);
      held = null;
      try {
        System.out.println("stop returned " + channel.stop());
      } catch (OutOfMemoryError thrown) {
        System.out.println("stop threw " + thrown);
      }
    }
  }

  /** Leaks until it dies, and never frees the memory. */
  static final class Leak {
    private static Object[] held;

    public static void main(String[] args) {
      try (Emulation channel = Scenario.load(args[0]).onDevice(args[1]).open()) {
        channel.play();
        System.out.println("playing");
        while (true) {
          held = new Object[] {held, new byte[16]};
        }
      }
    }
  }

  @Test
  @Tag("slow")
  void aHeapThatStaysFullLeavesTheAttenuatorMuted() throws Exception {
    String java = System.getProperty("java.home");
    try (var unit = new LoggedAttenuator();
        var test =
            Cli.startOn(java, List.of("-Xmx48m"), Leak.class, folder, slowProfile(), unit.uri())) {
      assertThat(test.expect(1).output()).contains("playing");
      assertThat(unit.attenuationDb).isEqualTo(LoggedAttenuator.MUTED_DB);
    }
  }

  @Test
  void aCallReturnsOnlyOnceASlowAttenuatorHasTakenIt() throws Exception {
    try (var unit = new LoggedAttenuator()) {
      unit.latencyNs = 20 * Times.MS;
      Emulation channel = Scenario.load(slowProfile()).onDevice(unit.uri()).open();
      channel.play();
      assertThat(unit.attenuationDb).isLessThan(LoggedAttenuator.MUTED_DB);
      channel.link("a:b").block();
      assertThat(unit.attenuationDb).isEqualTo(LoggedAttenuator.MUTED_DB);
      channel.stop();
    }
  }

  @Test
  void closeThrowsIfTheSafeStateIsNotConfirmed() throws Exception {
    try (var unit = new LoggedAttenuator()) {
      Emulation channel = Scenario.load(slowProfile()).onDevice(unit.uri()).open();
      channel.play();
      Outside.await(() -> unit.attenuationDb < LoggedAttenuator.MUTED_DB);
      unit.refusesSettings = true;
      assertThatThrownBy(channel::close).hasMessageContaining("safe state is not confirmed");
      assertThat(unit.attenuationDb).isLessThan(LoggedAttenuator.MUTED_DB);
    }
  }

  @Test
  @Tag("slow")
  void aFullHeapLeavesTheAttenuatorMutedAndStopReturns() throws Exception {
    String java = System.getProperty("java.home");
    List<String> options = List.of("-Xmx48m");
    try (var unit = new LoggedAttenuator();
        var test = Cli.startOn(java, options, FullHeap.class, folder, slowProfile(), unit.uri())) {
      assertThat(test.expect(0).output())
          .contains("playing")
          .containsPattern("stop (returned|threw)");
      assertThat(unit.attenuationDb).isEqualTo(LoggedAttenuator.MUTED_DB);
    }
  }

  @Test
  @Tag("slow")
  void aTestThatWillNotEndStopsTheSweepAndOverlapsNoOther() throws Exception {
    var released = new CompletableFuture<Void>();
    List<Long> started = new CopyOnWriteArrayList<>();
    Sweep.Test ignoresInterrupts =
        point -> {
          started.add(point.seed());
          released.join();
          return Map.of("mbps", 1);
        };
    try {
      Sweep.Result result =
          sweep(Duration.ofMillis(200))
              .withSeeds(1, 2)
              .countingFailedAs("mbps", 0)
              .run(folder, ignoresInterrupts);
      assertThat(started).containsExactly(1L);
      assertThat(result.problems()).anyMatch(problem -> problem.contains("would not end"));
    } finally {
      released.complete(null);
    }
  }

  @Test
  void anInterruptOfTheCallerEndsTheTestAndTheReportsAreWritten() throws Exception {
    Thread caller = Thread.currentThread();
    var testWasInterrupted = new AtomicBoolean();
    Sweep.Test test =
        point -> {
          caller.interrupt();
          try {
            Thread.sleep(10_000);
          } catch (InterruptedException expected) {
            testWasInterrupted.set(true);
          }
          return Map.of("mbps", 1);
        };
    Sweep.Result result = sweep(Duration.ofSeconds(50)).run(folder, test);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(testWasInterrupted).isTrue();
    assertThat(result.passed()).isFalse();
    assertThat(folder.resolve("junit.xml")).content().contains("the sweep is not finished");
  }

  private static Sweep sweep(Duration duration) {
    return Scenario.load("single-mobile-small-scale")
        .withLead(Duration.ofMillis(500))
        .withDuration(duration)
        .sweep();
  }

  private String slowProfile() throws IOException {
    return Files.writeString(folder.resolve("slow.yaml"), LoggedAttenuator.PROFILE).toString();
  }
}
