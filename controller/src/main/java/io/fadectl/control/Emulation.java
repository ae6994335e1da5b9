package io.fadectl.control;

import static java.util.stream.Collectors.joining;

import io.fadectl.InputException;
import io.fadectl.frames.live.Action;
import io.fadectl.run.Job;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.setup.ChannelSource;
import io.fadectl.time.Times;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/**
 * A {@link Scenario} on its devices, for one run. Thread-safe. Closing it leaves them in their safe
 * state, and so does a JVM that shuts down, as on SIGTERM.
 *
 * <p>A method that changes the channel returns once the devices have taken the change, about one
 * lead later, with the first frame that shows it. Before {@link #play}, it returns at once with
 * frame 0. It throws {@link InputException} if the change is invalid, and {@link
 * IllegalStateException} if the run is over.
 */
public final class Emulation implements AutoCloseable {
  private final Scenario scenario;
  private final Job job;
  private final Background<RunReport> playing;
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile boolean outcomeWasRead;

  /** It closes the source when the job is over. */
  Emulation(Scenario scenario, Job job, ChannelSource source) {
    this.scenario = scenario;
    this.job = job;
    playing =
        new Background<>(
            () -> {
              // Not try-with-resources, which fails if a full heap makes both throw the same error.
              try {
                return job.play();
              } finally {
                source.close();
              }
            },
            job::interrupt);
  }

  public long seed() {
    return scenario.seed();
  }

  /** Starts the run and waits until the devices have its first frame, or goes on after a pause. */
  public long play() {
    long frame =
        job.actionLog().isPaused() ? take(new Action.SetPaused(false)) : job.commitCurrentFrame();
    job.start();
    awaitOrFail(() -> job.hasPlayed(0));
    return frame;
  }

  /** Freezes the coefficients. The devices go on passing signals. */
  public long pause() {
    return take(new Action.SetPaused(true));
  }

  /** Moves that many frames forward, and pauses there. */
  public long step(long frames) {
    return take(new Action.Step(frames));
  }

  /** Goes to a channel time, paused or playing as before. */
  public long seek(Duration time) {
    return take(new Action.Seek(Scenario.toNs("the time", time, 0)));
  }

  /** A link such as "tx1:rx1", or all that match a pattern such as "tx1:*". */
  public Links link(String nameOrPattern) {
    return new Links(change -> take(new Action.Adjust(nameOrPattern, false, change)));
  }

  /** Every link from and to a node. */
  public Links node(String name) {
    return new Links(change -> take(new Action.Adjust(name, true, change)));
  }

  /** The channel time that the devices are playing. */
  public Duration time() {
    return Duration.ofNanos(job.actionLog().channelTimeNs(job.commitCurrentFrame()));
  }

  /**
   * Waits until the channel has reached a time. While it is paused, only another thread can end the
   * wait.
   */
  public void awaitTime(Duration time) {
    long timeNs = Scenario.toNs("the time", time, 0);
    awaitOrFail(() -> job.hasReached(timeNs));
  }

  /** Waits until the channel has been played to its end. */
  public Outcome awaitEnd() {
    await(() -> false);
    return outcome();
  }

  /** Ends the run now, if it is still going. */
  public Outcome stop() {
    playing.releaseMemory();
    job.finish();
    return outcome();
  }

  /**
   * Ends the run now, if it is still going. Only the first call throws.
   *
   * @throws IllegalStateException if a device did not confirm its safe state, or if the run failed
   *     and nobody has had its outcome from {@link #stop} or {@link #awaitEnd}. A run that was
   *     never told to play has not failed by playing nothing.
   */
  @Override
  public void close() {
    playing.releaseMemory();
    boolean wasStarted = job.phase() != Job.Phase.WAITING;
    job.finish();
    Times.join(playing.thread);
    if (closed.getAndSet(true)) {
      return;
    }
    RunReport last = job.report();
    String problems = String.join("; ", last.problems());
    if (last.devices().stream()
        .anyMatch(d -> Objects.equals(d.health().safeStateConfirmed(), false))) {
      throw new IllegalStateException("RF may still pass: " + problems);
    }
    if (wasStarted && !outcomeWasRead && !outcome().isClean()) {
      throw new IllegalStateException("the channel was not clean: " + problems);
    }
  }

  private long take(Action action) {
    long frame = job.take(action).frame();
    awaitOrFail(() -> job.phase() == Job.Phase.WAITING || job.hasPlayed(frame));
    return frame;
  }

  private void awaitOrFail(BooleanSupplier condition) {
    await(condition);
    if (!condition.getAsBoolean()) {
      throw new IllegalStateException(
          Stream.concat(Stream.of("the run is over"), outcome().problems().stream())
              .collect(joining("; ")));
    }
  }

  private void await(BooleanSupplier condition) {
    while (!condition.getAsBoolean() && playing.thread.isAlive()) {
      LockSupport.parkNanos(Times.MS);
      if (Thread.currentThread().isInterrupted()) {
        throw new CancellationException("interrupted while waiting for the channel");
      }
    }
  }

  private Outcome outcome() {
    outcomeWasRead = true;
    RunReport last = playing.join();
    return new Outcome(last, scenario.command(!last.changes().isEmpty()));
  }
}
