package io.fadectl.iq;

import static java.util.Objects.requireNonNullElse;

import io.fadectl.InputException;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.frames.FrameSequence;
import io.fadectl.iq.job.SampleJobs;
import io.fadectl.iq.job.SamplePoints;
import io.fadectl.iq.ports.FilePort;
import io.fadectl.iq.ports.IqLog;
import io.fadectl.iq.ports.SamplePort;
import io.fadectl.iq.ports.ZeroMqPort;
import io.fadectl.iq.taps.SequenceTaps;
import io.fadectl.run.Job;
import io.fadectl.run.JobOptions;
import io.fadectl.run.UserTest;
import io.fadectl.run.report.Verdict;
import io.fadectl.run.schedule.Dice;
import io.fadectl.run.schedule.OnePointSweep;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * One job on samples: two radios that send to each other through a gain of a half, by files or by
 * ZeroMQ, with random faults. Each direction keeps what its far ends sent and received.
 */
public final class RandomEmulation {
  public static final float GAIN = 0.5f;
  private static final double SAMPLE_RATE_HZ = 1e5;
  private static final int BLOCK_SAMPLES = 500;
  private static final int POLL_MS = 10;
  private static final int WAIT_MS = 20_000;

  private enum Fault {
    NONE,
    /** The sender has no sample, or never connects. */
    NO_SENDER,
    /** Its file does not hold numbers, or after its good samples it sends a piece of one. */
    BROKEN_SENDER,
    /** The receiver's disk is full, or it never connects. */
    NO_RECEIVER
  }

  /** A sender and its receiver. */
  public final class Direction {
    public float[] sent = {};
    public float[] received = {};

    /** Whether the sender has put something on its port that is not a sample. */
    public boolean sentRubbish;

    private final Fault fault = dice.chance(0.75) ? Fault.NONE : dice.pick(Fault.values());
    private final float[] samples =
        Iq.random(BLOCK_SAMPLES * dice.pick(1, 3, 80), dice.random.nextLong());
    private final SamplePort in;
    private final SamplePort out;

    private Direction(String name) throws IOException {
      if (fault != Fault.NONE) {
        dice.disturb(name + " " + fault);
      }
      in = port(folder.resolve(name + "-in.cf32"));
      out = port(fault == Fault.NO_RECEIVER ? fullDisk() : folder.resolve(name + "-out.cf32"));
      if (in instanceof FilePort file) {
        sent = fault == Fault.NO_SENDER ? sent : samples;
        sentRubbish = fault == Fault.BROKEN_SENDER;
        float[] written = sent.clone();
        Arrays.fill(written, 0, sentRubbish ? 200 : 0, Float.NaN);
        Iq.write(file.path(), written);
        Files.deleteIfExists(folder.resolve(name + "-out.cf32"));
      }
    }

    private void exchange(Supplier<Optional<String>> overrun) throws IOException {
      if (fault == Fault.NO_SENDER) {
        return;
      }
      var tx = new SendingPeer(number(in));
      senders.add(tx);
      if (!isAsked(tx, overrun)) {
        return;
      }
      sent = samples;
      tx.reply(sent);
      if (fault != Fault.NO_RECEIVER) {
        receive(overrun);
      }
      if (fault == Fault.BROKEN_SENDER && isAsked(tx, overrun)) {
        tx.reply(new byte[7]);
        sentRubbish = true;
      }
    }

    private void receive(Supplier<Optional<String>> overrun) throws IOException {
      var all = FloatBuffer.allocate(2 * sent.length);
      var rx = new ReceivingPeer(number(out));
      receivers.add(rx);
      try {
        for (int ms = 0; all.position() < sent.length && mayWait(ms, overrun); ms += POLL_MS) {
          all.put(requireNonNullElse(rx.poll(0, POLL_MS * Times.MS), new float[0]));
        }
      } catch (EOFException closed) {
        dice.story.add("the output was closed");
      }
      received = Arrays.copyOf(all.array(), all.position());
    }

    private void readOutput() throws IOException {
      if (out instanceof FilePort file && Files.isRegularFile(file.path())) {
        received = Iq.read(file.path());
      }
    }
  }

  public final Dice dice;
  public final boolean onFiles;
  public final List<Direction> directions = new ArrayList<>();
  public final boolean testFails;

  /** As the user gets it. Empty if the job was refused, or a sweep kept no point. */
  public Optional<Verdict> verdict = Optional.empty();

  private final List<SendingPeer> senders = new ArrayList<>();
  private final List<ReceivingPeer> receivers = new ArrayList<>();
  private final Path folder;
  private final boolean inSweep;
  private Job job;

  public RandomEmulation(long seed, Path folder, boolean inSweep) throws IOException {
    this.folder = folder;
    this.inSweep = inSweep;
    dice = new Dice(seed);
    onFiles = dice.chance(0.85);
    dice.story.add(onFiles ? "files" : "ZeroMQ");
    testFails = dice.chance(0.2);
    directions.addAll(List.of(new Direction("ab"), new Direction("ba")));
    FrameSequence whole =
        FrameSequence.of(
            Profiles.parse(
                "nodes: [{name: a}, {name: b}]\n"
                    + "defaults: {fading: none, path_loss: 6.0206 dB}\n"
                    + "duration: 1 s"));
    FrameSequence channel =
        dice.chance(0.15) ? dice.failingOn(whole, 5, "fadectl-iq", "fadectl-digest") : whole;
    try {
      play(channel);
    } catch (InputException | ArithmeticException thrown) {
      dice.story.add(thrown.toString());
      verdict = Optional.ofNullable(job).map(over -> over.report().verdict());
    }
    for (Direction direction : directions) {
      direction.readOutput();
    }
  }

  @Override
  public String toString() {
    return String.join("\n", dice.story) + "\n" + (job == null ? "" : job.report());
  }

  private void play(FrameSequence channel) {
    List<Radio> radios = List.of(radio("a", 0), radio("b", 1));
    var options = new IqOptions(Optional.of(SAMPLE_RATE_HZ), 0, Optional.empty(), Optional.empty());
    var jobs =
        new SampleJobs(
            (taps, seed, log) -> new SampleEmulator(taps, radios, options, NanoClock.system(), log),
            Optional.empty(),
            Optional.empty(),
            true);
    UserTest test = (timeZero, variables, overrun) -> runRadios(overrun);
    if (inSweep) {
      verdict =
          OnePointSweep.verdict(
              channel, new SamplePoints(jobs), test, folder.resolve("sweep"), made -> job = made);
    } else {
      job =
          jobs.job(
              channel,
              new SequenceTaps(channel),
              0,
              JobOptions.of("random", test),
              new IqLog(line -> {}),
              line -> {});
      verdict = Optional.of(job.play().verdict());
    }
  }

  /** Whatever the radios met, the test says nothing of it. */
  private UserTest.Reading runRadios(Supplier<Optional<String>> overrun) {
    try {
      for (Direction direction : onFiles ? List.<Direction>of() : directions) {
        direction.exchange(overrun);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      receivers.forEach(ReceivingPeer::close);
      senders.forEach(SendingPeer::close);
    }
    return testFails
        ? UserTest.Reading.failed(1, "no link")
        : new UserTest.Reading(0, Map.of("x", 1.0), Optional.empty());
  }

  private Radio radio(String node, int sends) {
    return new Radio(
        node,
        List.of(directions.get(sends).in),
        List.of(directions.get(1 - sends).out),
        Levels.DEFAULT,
        0,
        false);
  }

  private SamplePort port(Path file) throws IOException {
    return onFiles
        ? new FilePort(file, Optional.empty())
        : new ZeroMqPort("tcp://127.0.0.1:" + Outside.freePort());
  }

  /** A sweep takes only regular files, so there the output's folder is missing instead. */
  private Path fullDisk() {
    Path full = Path.of("/dev/full");
    return inSweep || !Files.exists(full) ? folder.resolve("missing/out.cf32") : full;
  }

  private static int number(SamplePort port) {
    return URI.create(port.toString()).getPort();
  }

  private static boolean isAsked(SendingPeer sender, Supplier<Optional<String>> overrun) {
    boolean asked = false;
    for (int ms = 0; !asked && mayWait(ms, overrun); ms += POLL_MS) {
      asked = sender.isAskedWithin(POLL_MS * Times.MS);
    }
    return asked;
  }

  /** False once the channel has ended. */
  private static boolean mayWait(int waitedMs, Supplier<Optional<String>> overrun) {
    return waitedMs < WAIT_MS && overrun.get().isEmpty();
  }
}
