package io.fadectl.iq;

import static java.util.Objects.requireNonNull;

import io.fadectl.InputException;
import io.fadectl.channel.Oscillator;
import io.fadectl.text.Quantity;
import io.fadectl.text.Words;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Radios joined by the channel. Each port and each receiver has a thread, with bounded queues
 * between them. So a receiver waits for its own senders only, which lets two radios that answer
 * each other get started, and whoever is slow holds the others back instead of losing samples.
 */
public final class Network {
  /** A port that has kept us waiting this long is named. */
  private static final long STALL_NS = 2 * Times.SECOND;

  /** After a stop, for a pipe that takes nothing more. */
  private static final long GRACE_NS = 2 * Times.SECOND;

  private static final long POLL_NS = 20 * Times.MS;

  private static final long NO_LIMIT = 1L << 62;

  private interface Work {
    void run() throws IOException;
  }

  private final Wiring wiring;
  private final Log log;

  private final Map<Integer, SampleQueue> links = new ConcurrentHashMap<>();
  private final Map<Radio, Pump> senders = new LinkedHashMap<>();
  private final Map<Radio, Pump> receivers = new LinkedHashMap<>();
  private final Map<Pump, Long> stalledAtSample = new HashMap<>();
  private volatile long limitSamples = NO_LIMIT;
  private volatile boolean stopped;
  private volatile @Nullable RuntimeException bug;

  /** Checks the radios against the links, and opens nothing. */
  public Network(Taps taps, List<Radio> radios, IqOptions options, NanoClock clock, Log log) {
    this.log = log;

    wiring = new Wiring(taps, radios, options, log);
    for (Radio radio : radios) {
      wiring.into(radio).forEach(link -> links.put(link, new SampleQueue()));
      radio
          .in()
          .ifPresent(
              port -> senders.put(radio, new Pump("the input " + port, clock, () -> stopped)));
      radio
          .out()
          .ifPresent(
              port -> receivers.put(radio, new Pump("the output " + port, clock, () -> stopped)));
    }
  }

  /** Refuses, before there are any links, what is wrong with the inputs and their sample rate. */
  public static void checkInputs(List<Radio> radios, IqOptions options) {
    Wiring.sampleRateHz(radios, options);
    for (Radio radio : radios) {
      if (radio.in().orElse(null) instanceof FilePort file) {
        file.input().close();
      }
    }
  }

  public double sampleRateHz() {
    return wiring.sampleRateHz;
  }

  /** Whether it would go on for ever without {@link #endAt} or {@link #stop}. */
  public boolean isEndless() {
    return wiring.isEndless();
  }

  /** Gives no receiver more samples than fall in this time. Any thread may call it. */
  public void endAt(long durationNs) {
    limitSamples =
        Math.min(NO_LIMIT, (long) Math.ceil(durationNs * wiring.sampleRateHz / 1e9 - 1e-6));
  }

  /** Takes no more samples. Those already taken still go out, to ports that take them. */
  public void stop() {
    stopped = true;
    links.values().forEach(SampleQueue::close);
  }

  /** Runs to the end, and says how many samples each receiver got. The log has what went wrong. */
  public Map<String, Long> run() {
    Map<Radio, SampleInput> inputs = new HashMap<>();
    Map<Radio, SampleOutput> outputs = new HashMap<>();
    try {
      senders.keySet().forEach(radio -> inputs.put(radio, input(radio.in().orElseThrow())));
      receivers.keySet().forEach(radio -> outputs.put(radio, output(radio.out().orElseThrow())));
    } catch (InputException e) {
      inputs.values().forEach(SampleInput::close);
      outputs.values().forEach(SampleOutput::close);
      throw e;
    }
    if (wiring.latency > 0 && !wiring.removesLatency()) {
      log.note("delays between samples make the output " + wiring.latency + " samples late");
    }
    inputs.forEach(this::startSending);
    await(
        outputs.entrySet().stream()
            .map(entry -> startReceiving(entry.getKey(), entry.getValue()))
            .toList());
    stop();
    if (bug != null) {
      throw bug;
    }
    Map<String, Long> counts = new LinkedHashMap<>();
    receivers.forEach((radio, pump) -> counts.put(radio.node(), pump.samples()));
    return counts;
  }

  private SampleInput input(Port port) {
    return port instanceof FilePort file ? file.input() : ((ZeroMqPort) port).input(log);
  }

  private SampleOutput output(Port port) {
    return port instanceof FilePort file
        ? file.output(wiring.sampleRateHz, wiring.taps.carrierHz())
        : ((ZeroMqPort) port).output(log);
  }

  private void startSending(Radio radio, SampleInput input) {
    Pump pump = requireNonNull(senders.get(radio));
    List<SampleQueue> queues = queues(wiring.from(radio));
    start(
        pump.name,
        queues,
        () -> {
          try (input) {
            pump.spread(input, new Oscillator(radio.oscillatorHz(), wiring.sampleRateHz), queues);
          }
        });
  }

  /** Returns the thread that ends last. */
  private Thread startReceiving(Radio radio, SampleOutput output) {
    Pump pump = requireNonNull(receivers.get(radio));
    List<SampleQueue> queues = queues(wiring.into(radio));
    var result = new SampleQueue();
    var reception = new Reception(wiring, radio, queues, result);
    start(
        pump.name,
        Stream.concat(queues.stream(), Stream.of(result)).toList(),
        () -> reception.run(() -> limitSamples));
    return start(
        pump.name,
        List.of(result),
        () -> {
          try (output) {
            pump.drain(result, output);
          }
        });
  }

  /** However the work ends, its queues are closed, so that no other thread waits for it. */
  private Thread start(String port, List<SampleQueue> queues, Work work) {
    return Times.startDaemon(
        "fadectl-iq",
        () -> {
          try {
            work.run();
          } catch (IOException | InputException e) {
            log.report(Log.Result.BAD_INPUT, port + ": " + Words.reason(e));
            stop();
          } catch (RuntimeException e) {
            bug = e;
            stop();
          } finally {
            queues.forEach(SampleQueue::close);
          }
        });
  }

  private void await(List<Thread> threads) {
    for (Thread thread : threads) {
      while (thread.isAlive()) {
        Times.join(thread, POLL_NS);
        if (stopped && receivers.values().stream().anyMatch(pump -> pump.waitingNs() > GRACE_NS)) {
          threads.forEach(other -> Times.join(other, GRACE_NS / threads.size()));
          return;
        }
        senders.values().forEach(this::watch);
        receivers.values().forEach(this::watch);
        // A receiver that has all it may get can still be waiting for a sender that has gone quiet.
        if (receivers.values().stream().allMatch(pump -> pump.samples() >= limitSamples)) {
          stop();
        }
      }
    }
  }

  private void watch(Pump pump) {
    long waitingNs = pump.waitingNs();
    long samples = pump.samples();
    Long stalledAt = stalledAtSample.get(pump);
    if (stalledAt != null && samples > stalledAt) {
      stalledAtSample.remove(pump);
      log.note(pump.name + " is moving again");
    } else if (stalledAt == null && waitingNs > STALL_NS && !stopped) {
      stalledAtSample.put(pump, samples);
      log.note(pump.name + " has stalled after " + Words.count(samples, "sample") + "; waiting");
    }
    if (!stopped && waitingNs > wiring.options.timeoutNs().orElse(Long.MAX_VALUE)) {
      log.report(
          Log.Result.STALLED,
          pump.name
              + " has not moved for "
              + Quantity.TIME.format((double) waitingNs, 2)
              + ", after "
              + Words.count(samples, "sample")
              + "; giving up");
      stop();
    }
  }

  private List<SampleQueue> queues(List<Integer> positions) {
    return positions.stream().map(link -> requireNonNull(links.get(link))).toList();
  }
}
