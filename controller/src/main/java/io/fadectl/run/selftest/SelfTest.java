package io.fadectl.run.selftest;

import io.fadectl.InputException;
import io.fadectl.Wording;
import io.fadectl.device.Device;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceException;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.Drivers;
import io.fadectl.device.PlaybackDevice;
import io.fadectl.device.Reconnector;
import io.fadectl.instruments.parts.SounderParts;
import io.fadectl.notation.Numbers;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.lock.Claim;
import io.fadectl.run.lock.DeviceLock;
import io.fadectl.run.report.DeviceDetails;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.schedule.Run;
import io.fadectl.run.selftest.SelfTestReport.Grade;
import io.fadectl.sounder.SounderPart;
import io.fadectl.transport.Endpoint;
import io.fadectl.wire.WireDevice;
import io.fadectl.wire.conformance.Conformance;
import io.fadectl.wire.conformance.Finding;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Identifies a device, checks the protocol's rules if it speaks ours, and plays a known channel on
 * it. Each step that sets anything ends by muting the device, however it goes. An instance is used
 * once.
 */
public final class SelfTest {
  /** How often the channel is played before late frames are reported. */
  private static final int ATTEMPTS = 3;

  private final DeviceUri uri;
  private final DeviceContext context;
  private final String version;
  private final Consumer<String> progress;
  private final Instant startedAt = Instant.now();
  private final Queue<String> transcript = new ConcurrentLinkedQueue<>();
  private final List<String> problems = new ArrayList<>();
  private final Map<String, String> details = new LinkedHashMap<>();
  private final List<RunReport> runs = new ArrayList<>();
  private List<Finding> rules = List.of();
  private @Nullable String identity;
  private Grade result = Grade.PASSED;
  private volatile boolean interrupted;
  private volatile @Nullable Run playing;

  /**
   * Checks the URI, and touches no hardware.
   *
   * @param version fadectl's, for the report
   * @param progress is told of each step and fault, also from the devices' threads
   * @throws InputException if the URI is wrong
   */
  public SelfTest(DeviceUri uri, DeviceContext context, String version, Consumer<String> progress) {
    this.uri = uri;
    this.version = version;
    long startNs = context.clock().nowNs();
    Consumer<String> keep =
        line ->
            transcript.add(
                Numbers.fixed((context.clock().nowNs() - startNs) / 1e9, 4) + " " + line);
    this.context = new DeviceContext(context.clock(), keep.andThen(context.transcript()));
    this.progress = progress.andThen(line -> keep.accept("# " + line));
    if (SounderParts.of(uri).isPresent()) {
      SounderParts.create(uri, SounderPart.class, context).close();
    } else {
      Drivers.device(uri, context).close();
    }
  }

  /**
   * Runs on the calling thread. It throws only for a bug, and {@link #report} then has that too.
   */
  public void run() {
    try (var lock = new DeviceLock(progress)) {
      Optional<DeviceLock.Refusal> refusal =
          lock.acquire("self-test", List.of(Claim.of(uri.toString(), uri)), 0, () -> interrupted);
      if (refusal.isPresent()) {
        throw DeviceException.refusal(refusal.get().cause().withoutRemedies());
      }
      if (SounderParts.of(uri).isPresent()) {
        testPart();
      } else {
        testDevice();
      }
    } catch (DeviceException e) {
      note(Grade.DEVICE_FAULT, uri + ": " + e.unworded().text(Wording.FLAGS));
    } catch (InputException e) {
      note(Grade.FAILED, e.unworded().text(Wording.FLAGS));
    } catch (RuntimeException | Error bug) {
      note(Grade.FAILED, "a bug in fadectl: " + bug);
      throw bug;
    }
    if (interrupted) {
      note(Grade.INCOMPLETE, "the self-test was interrupted");
    }
  }

  /** Makes {@link #run} mute the device and return. Any thread may call it. */
  public void interrupt() {
    interrupted = true;
    Optional.ofNullable(playing).ifPresent(Run::interrupt);
  }

  /** For the thread that called {@link #run}, afterwards. */
  public SelfTestReport report() {
    String system =
        "%s %s on %s, Java %s"
            .formatted(
                System.getProperty("os.name"),
                System.getProperty("os.version"),
                System.getProperty("os.arch"),
                Runtime.version());
    return new SelfTestReport(
        SelfTestReport.VERSION,
        result,
        List.copyOf(problems),
        version,
        system,
        startedAt.toString(),
        uri.toString(),
        identity,
        Collections.unmodifiableMap(details),
        rules,
        List.copyOf(runs),
        List.copyOf(transcript));
  }

  private void testPart() throws DeviceException {
    try (SounderPart part = SounderParts.create(uri, SounderPart.class, context)) {
      identity = part.connect();
      if (!interrupted) {
        details.put("self-test", PartExercise.of(part));
        if (!part.unconfirmed().isEmpty()) {
          details.put("not confirmed", String.join("; ", part.unconfirmed()));
        }
      }
    }
  }

  private void testDevice() throws DeviceException {
    var channel = new KnownChannel(uri);
    RunOptions options;
    try (Device device = Drivers.device(uri, context)) {
      try {
        identity = new Reconnector(device, context.clock(), () -> interrupted).connect();
        details.putAll(DeviceDetails.of(device));
      } finally {
        device.disconnect();
        // Also if the driver gets no answer that it can use: the checks can tell why.
        if (device instanceof WireDevice wire) {
          checkRules(wire.endpoint());
        }
      }
      try {
        options = channel.optionsFor(device);
      } catch (InputException e) {
        note(
            Grade.INCOMPLETE,
            "the device cannot play the self-test's channel, which goes down to -30 dB: "
                + e.unworded().withoutRemedies().text(Wording.FLAGS));
        return;
      }
      if (device instanceof PlaybackDevice) {
        progress.accept(
            "this device plays files: it must hold those of 'fadectl export self-test', and its URI"
                + " must have the options that the export names");
      }
    }
    if (result != Grade.DEVICE_FAULT) {
      play(channel, options);
    }
  }

  private void checkRules(Endpoint endpoint) {
    progress.accept("checking the protocol's rules");
    Conformance.Outcome outcome = new Conformance(endpoint, context, () -> interrupted).check();
    rules = outcome.findings();
    for (Finding finding : rules) {
      if (finding.result() == Finding.Compliance.BROKEN) {
        note(Grade.FAILED, "the device breaks " + finding.rule() + " " + finding.name());
      }
    }
    if (identity != null) {
      outcome.fault().ifPresent(fault -> note(Grade.DEVICE_FAULT, fault));
    }
  }

  private void play(KnownChannel channel, RunOptions options) {
    Grade played = Grade.INCOMPLETE;
    for (int attempt = 0;
        played == Grade.INCOMPLETE && attempt < ATTEMPTS && !interrupted;
        attempt++) {
      progress.accept(
          attempt == 0
              ? "playing -10, -20 and -30 dB on the first channel, for a second each"
              : "that was not on time; playing it again");
      played = playOnce(channel, options);
    }
    if (!runs.isEmpty()) {
      for (String problem : runs.get(runs.size() - 1).problems()) {
        note(played, problem);
      }
    }
    if (played == Grade.INCOMPLETE && !interrupted) {
      note(
          played,
          "none of "
              + ATTEMPTS
              + " runs was on time: either the device is too slow or this host is too busy");
    }
  }

  private Grade playOnce(KnownChannel channel, RunOptions options) {
    try (Device device = Drivers.device(uri, context)) {
      Run run = channel.runOn(device, options, context.clock(), progress);
      playing = run;
      if (interrupted) {
        run.interrupt();
      }
      try {
        RunReport report = run.play();
        runs.add(report);
        return KnownChannel.judge(report);
      } catch (InputException e) {
        if (channel.refusal(device, options).isEmpty()) {
          throw e;
        }
        // The same device took this plan before. Only its rate, measured at each connection,
        // varies.
        progress.accept(e.unworded().text(Wording.FLAGS));
        return Grade.INCOMPLETE;
      }
    }
  }

  private void note(Grade atBest, String problem) {
    problems.add(problem);
    result = Collections.max(List.of(result, atBest));
  }
}
