package io.fadectl.iq;

import io.fadectl.iq.ports.HighestSentCount;
import io.fadectl.iq.ports.OpenPort;
import io.fadectl.iq.ports.OpenPort.Peer;
import io.fadectl.iq.ports.SampleInput;
import io.fadectl.iq.ports.SampleOutput;
import io.fadectl.iq.ports.SampleQueue;
import io.fadectl.model.numerics.Oscillator;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The thread that moves one port's samples, and how long that port has kept it waiting. */
final class PortThread {
  private static final long NOT_WAITING = Long.MAX_VALUE;

  /** How often an output with nothing to send checks who is connected. */
  private static final long IDLE_POLL_NS = 10 * Times.MS;

  final String name;
  private volatile @Nullable OpenPort port;
  private final NanoClock clock;
  private final BooleanSupplier stopped;
  private volatile long waitingSinceNs = NOT_WAITING;
  private volatile long queuingSinceNs = NOT_WAITING;
  private volatile long samples;
  private volatile boolean inputHasEnded;

  /** Messages begin with the name, such as "the input x.cf32". */
  PortThread(String name, NanoClock clock, BooleanSupplier stopped) {
    this.name = name;
    this.clock = clock;
    this.stopped = stopped;
  }

  long samples() {
    return samples;
  }

  boolean inputHasEnded() {
    return inputHasEnded;
  }

  /**
   * A pipe cannot tell whether anyone is there, so its peer counts as awaited until the first
   * sample has passed.
   */
  Peer peer() {
    Peer peer = port == null ? Peer.AWAITED : port.peer();
    return peer == Peer.THERE && samples == 0 && !inputHasEnded ? Peer.AWAITED : peer;
  }

  boolean waitsForLostPeer() {
    return waitingNs() > 0 && exchanged() > 0 && peer() != Peer.THERE;
  }

  /** Whether an input has samples that its queues have had no room for, for some time now. */
  boolean isHeldUp() {
    long sinceNs = queuingSinceNs;
    return sinceNs != NOT_WAITING && clock.nowNs() - sinceNs > IDLE_POLL_NS;
  }

  /** How many of the {@link #samples} were filled in or thrown away because no peer was there. */
  long skipped() {
    return port == null ? 0 : port.skipped();
  }

  /** How many samples have passed between it and its peers. */
  long exchanged() {
    return Math.max(0, samples - skipped());
  }

  /** How many of the {@link #samples} had not passed in an earlier emulation. */
  long newSamples() {
    return port == null ? 0 : Math.max(0, samples - port.repeats());
  }

  boolean isAsking() {
    return port instanceof SampleOutput output && output.isAsking();
  }

  long waitingNs() {
    long sinceNs = waitingSinceNs;
    return sinceNs == NOT_WAITING ? 0 : clock.nowNs() - sinceNs;
  }

  /**
   * Copies a sender's samples to each of its feeds, until it ends or none takes them. Those that
   * are read ahead, beyond the limit, are not measured.
   */
  void readInto(
      SampleInput input,
      PowerMeter meter,
      LongSupplier limitSamples,
      Oscillator oscillator,
      HighestSentCount highestSent,
      List<SampleQueue> feeds)
      throws IOException {
    port = input;
    float[] chunk = new float[2 * SampleQueue.CHUNK_SAMPLES];
    try {
      for (boolean wanted = true; wanted; ) {
        waitingSinceNs = clock.nowNs();
        int count = 0;
        while (count == 0 && !stopped.getAsBoolean()) {
          count = input.read(chunk);
        }
        waitingSinceNs = NOT_WAITING;
        if (count <= 0) {
          inputHasEnded = count < 0;
          return;
        }
        meter.add(chunk, (int) Math.max(0, Math.min(count, limitSamples.getAsLong() - samples)));
        oscillator.shift(samples, count, chunk);
        moved(count);
        highestSent.reach(samples);
        wanted = false;
        queuingSinceNs = clock.nowNs();
        for (SampleQueue feed : feeds) {
          wanted |= feed.put(chunk, 0, count);
        }
        queuingSinceNs = NOT_WAITING;
      }
    } finally {
      waitingSinceNs = NOT_WAITING;
    }
  }

  /**
   * Writes a receiver's samples until they end or, after a stop, until the output has no room. The
   * caller commits a regular file.
   */
  void writeFrom(SampleQueue queue, Optional<PeakMeter> meter, SampleOutput output)
      throws IOException {
    port = output;
    float[] chunk = new float[2 * SampleQueue.CHUNK_SAMPLES];
    try {
      while (awaitSamples(queue, output)) {
        waitingSinceNs = clock.nowNs();
        int count = next(queue, output);
        if (count == 0) {
          break;
        }
        queue.take(chunk, count);
        meter.ifPresent(peaks -> peaks.add(chunk, count));
        output.write(chunk, count);
        waitingSinceNs = NOT_WAITING;
        moved(count);
      }
      if (!output.isDraft()) {
        // A pipe that has had nothing yet is opened here, which waits for a reader.
        waitingSinceNs = clock.nowNs();
        output.commit();
      }
    } finally {
      waitingSinceNs = NOT_WAITING;
    }
  }

  private static boolean awaitSamples(SampleQueue queue, SampleOutput output) throws IOException {
    while (!queue.isReadyWithin(IDLE_POLL_NS)) {
      output.accept(0);
    }
    return queue.awaitSamples() > 0;
  }

  /** Waits until the output has room, and says for how many samples; 0 if a stop comes first. */
  private int next(SampleQueue queue, SampleOutput output) throws IOException {
    int count;
    do {
      count = output.accept(Math.min(queue.awaitSamples(), SampleQueue.CHUNK_SAMPLES));
    } while (count == 0 && !stopped.getAsBoolean());
    return count;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // only the port's own thread writes
  private void moved(int count) {
    samples += count;
  }
}
