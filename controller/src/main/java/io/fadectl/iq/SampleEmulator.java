package io.fadectl.iq;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import io.fadectl.InputException;
import io.fadectl.Wording;
import io.fadectl.formats.samples.SampleFile;
import io.fadectl.iq.ports.FilePort;
import io.fadectl.iq.ports.IqLog;
import io.fadectl.iq.ports.Joint;
import io.fadectl.iq.ports.OpenRadios;
import io.fadectl.iq.ports.RadioPorts;
import io.fadectl.iq.ports.SampleInput;
import io.fadectl.iq.ports.SampleOutput;
import io.fadectl.iq.ports.SamplePort;
import io.fadectl.iq.ports.SampleQueue;
import io.fadectl.iq.ports.ZeroMqPort;
import io.fadectl.iq.taps.TapSource;
import io.fadectl.model.numerics.Oscillator;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.run.report.RadioReport;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.schedule.ThreadFailures;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Radios joined by the channel. Each port and each receiver has a thread, with bounded queues
 * between them. So a receiver waits for its own senders only, which lets two radios that answer
 * each other get started, and whoever is slow holds the others back instead of losing samples.
 *
 * <p>An output file gets its name only at the end, if it has samples, no thread has failed, and
 * both its computing and its writing thread have finished.
 */
public final class SampleEmulator {
  /** In reports. */
  public static final String NAME = "emulate";

  /** How long to wait, after a stop, for a pipe that takes no more samples. */
  private static final long GRACE_NS = 2 * Times.SECOND;

  private static final long POLL_NS = 20 * Times.MS;

  private static final long NO_LIMIT = 1L << 62;

  private final RadioLinks wiring;
  private final RadioLevels levels;
  private final StallWatch stalls;
  private final IqLog log;

  private final Map<Feed, SampleQueue> feeds = new ConcurrentHashMap<>();
  private final Map<Antenna, PortThread> senders = new LinkedHashMap<>();
  private final Map<Antenna, PortThread> receivers = new LinkedHashMap<>();
  private final PortEvidence evidence = new PortEvidence(senders, receivers);
  private volatile OpenRadios ports = OpenRadios.forOneEmulation();
  private volatile long limitSamples = NO_LIMIT;
  private volatile boolean stopped;
  private volatile Runnable reportLeftovers = () -> {};
  private volatile boolean stalled;
  private volatile boolean over;
  private final ThreadFailures failures = new ThreadFailures(this::stop);

  /** An antenna's output, the thread that computes its samples, and the one that writes them. */
  private record ReceiverPath(
      PortThread port, SampleOutput output, SampleThread computing, SampleThread writing) {
    boolean hasFinished() {
      return computing.hasFinished() && writing.hasFinished();
    }
  }

  /** Checks the radios against the links, and opens only inputs whose power is to be measured. */
  public SampleEmulator(
      TapSource taps, List<Radio> radios, IqOptions options, NanoClock clock, IqLog log) {
    this.log = log;
    wiring = new RadioLinks(taps, radios, options, log);
    levels = new RadioLevels(wiring, this::furthestSample, log);
    stalls = new StallWatch(wiring, senders, receivers, clock, log);
    Function<String, PortThread> thread = name -> new PortThread(name, clock, () -> stopped);
    for (Radio radio : radios) {
      wiring.into(radio).forEach(feed -> feeds.put(feed, new SampleQueue()));
    }
    wiring
        .antennas
        .all(Side.IN)
        .forEach(a -> senders.put(a, thread.apply("the input " + a.port())));
    wiring
        .antennas
        .all(Side.OUT)
        .forEach(a -> receivers.put(a, thread.apply("the output " + a.port())));
  }

  /** Refuses, before there are any links, what is wrong with the inputs, and gives their rate. */
  public static double checkInputs(List<Radio> radios, IqOptions options) {
    return new InputFiles(radios).sampleRateHz(options.sampleRateHz());
  }

  /** Has it use ports that the caller keeps from one emulation to the next. Call it first. */
  public void share(OpenRadios kept) {
    ports = kept;
  }

  public double sampleRateHz() {
    return wiring.sampleRateHz;
  }

  public boolean removesLatency() {
    return wiring.removesLatency();
  }

  /** Whether it would go on for ever without {@link #endAt} or {@link #stop}. */
  public boolean isEndless() {
    return wiring.isEndless();
  }

  /** Gives no receiver more samples than fall in this time. Any thread may call it. */
  public synchronized void endAt(long durationNs) {
    limitSamples =
        Math.min(limitSamples, (long) Math.ceil(durationNs * wiring.sampleRateHz / 1e9 - 1e-6));
  }

  /**
   * Ends it where its stored taps do. Unlike {@link #endAt}, it tells of input that is left over.
   */
  public void endWithTaps(long durationNs, Consumer<String> leftovers) {
    endAt(durationNs);
    reportLeftovers = () -> findLeftovers(durationNs, leftovers);
  }

  /** Takes no more samples. Those already taken still go out, to ports that take them. */
  public void stop() {
    stopped = true;
    feeds.values().forEach(SampleQueue::close);
  }

  /** Stops as after a timeout, unless it has been stopped. */
  public void giveUp(String problem) {
    if (!stopped) {
      log.problem(problem);
      stalled = true;
      stop();
    }
  }

  /** A failure that is noted here ends the emulation, and no file is kept. */
  public ThreadFailures failures() {
    return failures;
  }

  /** Whether it gave up on a port that stood still. */
  public boolean hasStalled() {
    return stalled;
  }

  /**
   * Whether the radios have gone, or their inputs have ended, and all that they sent is taken.
   * Radios that stay up from one emulation to the next leave nothing to wait for either.
   */
  public boolean isDrained() {
    return over || evidence.noMoreCanCome() || ports.haveStayedUp();
  }

  /** Once it is over, a problem for each port that should have passed samples and did not. */
  public List<String> unusedPorts() {
    return over && !failures.hasFailed() ? evidence.unusedPorts() : List.of();
  }

  /** What has gone wrong so far and, once it is over, the evidence that is missing. */
  public List<RunReport.Check> checks() {

    Stream<RunReport.Check> own =
        Stream.of(
            new RunReport.Check(NAME, log.problems()),
            new RunReport.Check("samples", unusedPorts()));
    return Stream.concat(failures.check(Wording.FLAGS), own).toList();
  }

  public List<Radio> radios() {
    return wiring.radios;
  }

  /** The labels of those that are connected, if their ports are kept for the next emulation. */
  public Set<String> radiosThatStay() {
    return wiring.radios.stream()
        .filter(radio -> ports.areKept() && portsOf(radio).isConnected())
        .map(Radio::label)
        .collect(toSet());
  }

  public List<SamplePort> ports() {
    return wiring.radios.stream().flatMap(radio -> radio.ports().stream()).toList();
  }

  /** The most samples that any output has passed. */
  public long furthestSample() {
    return receivers.values().stream().mapToLong(PortThread::samples).max().orElse(0);
  }

  /** How much signal the furthest receiver has had, besides that of earlier emulations. */
  public long furthestNewNs() {
    return timeNs(receivers.values().stream().mapToLong(PortThread::newSamples).max().orElse(0));
  }

  /** How much signal each receiver has had, but for optional ones that are not there. */
  public long leastReceivedNs() {
    return timeNs(evidence.leastReceived());
  }

  /** What has passed so far. Any thread may ask. */
  public List<RadioReport> report() {
    return wiring.radios.stream().map(this::report).toList();
  }

  /**
   * Runs to the end; {@link #checks} then says what went wrong.
   *
   * @param whenOpen a step between opening the ports and the first sample
   * @throws InputException if a port fails
   */
  public void run(Runnable whenOpen) {
    Map<Antenna, SampleInput> inputs = new HashMap<>();
    Map<Antenna, SampleOutput> outputs = new HashMap<>();
    boolean open =
        failures.guard(
            () -> {
              Joint.Wiring joint = wiring.forJoint();
              ports.begin(joint, log);
              senders.keySet().forEach(antenna -> inputs.put(antenna, input(antenna, joint)));
              receivers.keySet().forEach(antenna -> outputs.put(antenna, output(antenna)));
              whenOpen.run();
            });
    if (open) {
      failures.guard(() -> pass(inputs, outputs));
    } else {
      inputs.values().forEach(SampleInput::close);
    }
    outputs.values().stream()
        .filter(output -> !open || output.isDraft())
        .forEach(SampleOutput::close);
    over = true;
    failures.rethrow();
  }

  private void pass(Map<Antenna, SampleInput> inputs, Map<Antenna, SampleOutput> outputs) {
    wiring.files.describe(wiring.taps.carrierHz(), log);
    if (wiring.latency > 0 && !wiring.removesLatency()) {
      log.note("delays between samples make the output " + wiring.latency + " samples late");
    }
    Map<Antenna, SampleThread> sending = new HashMap<>();
    inputs.forEach((antenna, input) -> sending.put(antenna, startSending(antenna, input)));
    List<ReceiverPath> paths =
        wiring.radios.stream()
            .filter(radio -> !radio.out().isEmpty())
            .flatMap(radio -> startReceiving(radio, outputs).stream())
            .toList();
    await(
        paths.stream().flatMap(d -> Stream.of(d.computing().thread, d.writing().thread)).toList());
    stop();
    sending.forEach(this::awaitClosed);
    commitOutputs(paths);
    reportLeftovers.run();
    levels.check(/* atEnd= */ true);
    reportAbsentRadios();
  }

  /** An input may yet fail on its last samples. Only a read from a pipe cannot be ended. */
  private void awaitClosed(Antenna antenna, SampleThread sender) {
    if (!(antenna.port() instanceof FilePort file && file.isStream())) {
      Times.join(sender.thread, GRACE_NS);
      if (sender.thread.isAlive()) {
        log.problem(sender.name + " could not be closed");
      }
    }
  }

  private void commitOutputs(List<ReceiverPath> paths) {
    // The order matters: a thread that is cut short by another's failure counts as finished
    // too, but by then that failure has been noted.
    List<ReceiverPath> finished = paths.stream().filter(ReceiverPath::hasFinished).toList();
    boolean failed = failures.hasFailed();
    for (ReceiverPath path : paths) {
      boolean draft = path.output().isDraft();
      if (failed || !finished.contains(path)) {
        log.problem(path.port().name + " is incomplete" + (draft ? ", and was not kept" : ""));
      } else if (draft && path.port().samples() > 0) {
        path.output().commit();
      }
    }
  }

  private void findLeftovers(long durationNs, Consumer<String> leftovers) {
    if (receivers.values().stream().allMatch(receiver -> receiver.samples() < limitSamples)) {
      return;
    }
    String ended = "the taps end after " + Quantity.formatNs(durationNs) + ", so ";
    senders.forEach(
        (antenna, sender) -> {
          OptionalLong total =
              wiring.files.of(antenna.port()).map(SampleFile::samples).orElse(OptionalLong.empty());
          if (total.orElse(0) > limitSamples) {
            leftovers.accept(
                ended
                    + "%s of the %s samples of %s were left over"
                        .formatted(
                            total.getAsLong() - limitSamples, total.getAsLong(), sender.name));
          } else if (total.isEmpty()
              && (sender.samples() > limitSamples || !sender.inputHasEnded())) {
            leftovers.accept(
                ended
                    + "whatever %s has beyond %s was left over"
                        .formatted(sender.name, Words.count(limitSamples, "sample")));
          }
        });
  }

  private void reportAbsentRadios() {
    for (Radio radio : wiring.radios) {
      if (radio.optional() && !portsOf(radio).wasEverSeen()) {
        if (portsOf(radio).wasSeenEarlier()) {
          log.problem(
              radio.label()
                  + " passed samples at an earlier point, and none at this one; start it again");
        } else {
          log.warn(radio.label() + " never joined");
        }
      }
    }
  }

  private RadioReport report(Radio radio) {
    Optional<PortThread> sender = furthestBehind(senders, radio);
    Optional<PortThread> receiver = furthestBehind(receivers, radio);
    boolean onZeroMq = radio.ports().stream().anyMatch(ZeroMqPort.class::isInstance);
    return new RadioReport(
        radio.node(),
        onZeroMq ? portsOf(radio).isConnected() : null,
        portsOf(radio).restarts(),
        sender.map(PortThread::exchanged).orElse(null),
        receiver.map(PortThread::exchanged).orElse(null),
        receiver.map(PortThread::skipped).orElse(null),
        levels.report(radio));
  }

  /** A sample counts as the radio's once it has passed on all antennas. */
  private static Optional<PortThread> furthestBehind(
      Map<Antenna, PortThread> threads, Radio radio) {
    return threads.entrySet().stream()
        .filter(entry -> entry.getKey().radio().equals(radio))
        .map(Map.Entry::getValue)
        .min(Comparator.comparingLong(PortThread::exchanged));
  }

  private long timeNs(long samples) {
    return Math.round(samples * 1e9 / wiring.sampleRateHz);
  }

  private RadioPorts portsOf(Radio radio) {
    return ports.of(radio.node(), radio.optional(), log);
  }

  private SampleInput input(Antenna antenna, Joint.Wiring joint) {
    return portsOf(antenna.radio()).input(antenna.index(), antenna.port(), joint.memorySamples());
  }

  private SampleOutput output(Antenna antenna) {
    return portsOf(antenna.radio())
        .output(antenna.index(), antenna.port(), wiring.description(antenna.radio()));
  }

  private SampleThread startSending(Antenna antenna, SampleInput input) {
    PortThread portThread = requireNonNull(senders.get(antenna));
    List<SampleQueue> queues = queues(wiring.from(antenna));
    return new SampleThread(
        portThread.name,
        queues,
        failures,
        () -> {
          try (input) {
            portThread.readInto(
                input,
                levels.inputMeter(antenna),
                () -> limitSamples,
                new Oscillator(antenna.radio().oscillatorHz(), wiring.sampleRateHz),
                ports.highestSent(),
                queues);
            input.check();
          }
        });
  }

  private List<ReceiverPath> startReceiving(Radio radio, Map<Antenna, SampleOutput> outputs) {
    List<Antenna> antennas = wiring.antennas.of(radio, Side.OUT);
    List<SampleQueue> queues = queues(wiring.into(radio));
    List<SampleQueue> results = antennas.stream().map(antenna -> new SampleQueue()).toList();
    var receiver =
        new ReceiverThread(
            wiring, radio, antennas.stream().map(levels::noise).toList(), queues, results);
    var computing =
        new SampleThread(
            "the channel to " + radio.node(),
            Stream.concat(queues.stream(), results.stream()).toList(),
            failures,
            () -> receiver.run(() -> limitSamples, () -> stopped && ports.areKept()));
    return antennas.stream()
        .map(
            a -> startWriting(a, results.get(a.index()), requireNonNull(outputs.get(a)), computing))
        .toList();
  }

  private ReceiverPath startWriting(
      Antenna antenna, SampleQueue result, SampleOutput output, SampleThread computing) {
    PortThread portThread = requireNonNull(receivers.get(antenna));
    var writing =
        new SampleThread(
            portThread.name,
            List.of(result),
            failures,
            () -> {
              try {
                portThread.writeFrom(result, levels.outputMeter(antenna.radio()), output);
                output.check();
              } finally {
                if (!output.isDraft()) {
                  output.close();
                }
              }
            });
    return new ReceiverPath(portThread, output, computing, writing);
  }

  private void await(List<Thread> threads) {
    for (Thread thread : threads) {
      while (thread.isAlive()) {
        Times.join(thread, POLL_NS);
        if (failures.hasFailed()
            || (stopped
                && receivers.values().stream()
                    .anyMatch(portThread -> portThread.waitingNs() > GRACE_NS))) {
          threads.forEach(other -> Times.join(other, GRACE_NS / threads.size()));
          return;
        }
        levels.check(/* atEnd= */ false);
        if (!stopped && stalls.hasTimedOut()) {
          stalled = true;
          stop();
        }
        // A receiver that has all it may get can still be waiting for a sender that has gone quiet.
        if (receivers.values().stream()
            .allMatch(portThread -> portThread.samples() >= limitSamples)) {
          stop();
        }
      }
    }
  }

  private List<SampleQueue> queues(List<Feed> some) {
    return some.stream().map(feed -> requireNonNull(feeds.get(feed))).toList();
  }
}
