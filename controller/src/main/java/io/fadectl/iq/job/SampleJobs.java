package io.fadectl.iq.job;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.Interval;
import io.fadectl.frames.LinkDescription;
import io.fadectl.frames.StoredFrames;
import io.fadectl.frames.UnfadedLinks;
import io.fadectl.frames.live.ActionLog;
import io.fadectl.frames.mapping.MappingOptions;
import io.fadectl.iq.SampleEmulator;
import io.fadectl.iq.ports.FilePort;
import io.fadectl.iq.ports.IqLog;
import io.fadectl.iq.ports.OpenRadios;
import io.fadectl.iq.taps.SequenceTaps;
import io.fadectl.iq.taps.TapSource;
import io.fadectl.model.FrameTimes;
import io.fadectl.notation.Quantity;
import io.fadectl.profile.Profile;
import io.fadectl.run.Job;
import io.fadectl.run.JobOptions;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Makes jobs that pass the same radios' samples through a channel.
 *
 * @param durationNs of the signal; without it, a profile goes on for ever
 * @param timeLimitNs how long the user's test may run, on the host's clock
 * @param digests whether to compute all frames for their digest even without a recording
 * @param settleNs how much signal the receivers get before the user's test starts
 */
public record SampleJobs(
    Emulators emulators,
    Optional<Long> durationNs,
    Optional<Long> timeLimitNs,
    boolean digests,
    long settleNs) {
  public SampleJobs(
      Emulators emulators, Optional<Long> durationNs, Optional<Long> timeLimitNs, boolean digests) {
    this(emulators, durationNs, timeLimitNs, digests, 0);
  }

  /** Sets up the radios. */
  public interface Emulators {
    SampleEmulator create(TapSource taps, long noiseSeed, IqLog log);
  }

  public SampleJobs settling(long spanNs) {
    return new SampleJobs(emulators, durationNs, timeLimitNs, digests, spanNs);
  }

  /** Jobs that hand these ports on from one to the next. */
  SampleJobs sharing(OpenRadios kept) {
    Emulators sharing =
        (taps, noiseSeed, log) -> {
          SampleEmulator emulator = emulators.create(taps, noiseSeed, log);
          emulator.share(kept);
          return emulator;
        };
    return new SampleJobs(sharing, durationNs, timeLimitNs, digests, settleNs);
  }

  /**
   * Checks all that can be checked before a port is opened.
   *
   * @param taps the channel's, for a job that is not steered
   * @param leftovers is told of input that outlasts stored frames
   */
  public Job job(
      FrameSequence channel,
      SequenceTaps taps,
      long noiseSeed,
      JobOptions options,
      IqLog log,
      Consumer<String> leftovers) {
    // Stored frames end, unless they are a single snapshot, which is a static channel.
    boolean hasEnd =
        channel.profile().isEmpty()
            && (channel.times().count() > 1
                || channel.links().stream().anyMatch(LinkDescription::fades));
    var actionLog =
        new ActionLog(hasEnd ? channel : endless(channel), Optional.empty(), options.steerable());
    SequenceTaps played = options.steerable() ? SequenceTaps.steered(actionLog, channel) : taps;
    SampleEmulator emulator = emulators.create(played, noiseSeed, log);
    channel.links().forEach(link -> checkBand(link, emulator.sampleRateHz()));
    durationNs.ifPresent(emulator::endAt);
    if (options.steerable()) {
      var unused = played.endNs.thenAccept(endNs -> emulator.endWithTaps(endNs, leftovers));
    } else if (hasEnd && durationNs.isEmpty()) {
      emulator.endWithTaps(channel.times().durationNs(), leftovers);
    }
    if (options.test().isPresent()
        && emulator.ports().stream()
            .anyMatch(port -> port instanceof FilePort file && file.isStandard())) {
      throw new InputException(
          "the command shares standard input and output, so samples cannot go there; use a named"
              + " pipe in place of -");
    }
    new UnfadedLinks(channel)
        .warning(MappingOptions.DEFAULT.levelToleranceDb())
        .ifPresent(log::warn);
    if (options.recording().isPresent()) {
      channel.profile().flatMap(Profile::undersampling).ifPresent(cause -> warnOfRate(cause, log));
    }
    var engine = new SampleEngine(actionLog.sequence(), emulator, this, log);
    return new Job(channel, actionLog, engine, options.withTest(options.test().map(engine::timed)));
  }

  private static void checkBand(LinkDescription link, double sampleRateHz) {
    double bandwidthHz = link.signalBandwidthHz().orElse(0.0);
    if (bandwidthHz > sampleRateHz) {
      throw new InputException(
          Message.of(
                  "link %s has a signal bandwidth of %s, which samples at %s cannot carry",
                  link.name(),
                  Quantity.FREQUENCY.format(bandwidthHz),
                  Quantity.FREQUENCY.format(sampleRateHz))
              .remedy("give the band that they do have with %s", Setting.SIGNAL_BANDWIDTH));
    }
  }

  /** A profile, or a single snapshot, for as long as any samples can last. */
  private static FrameSequence endless(FrameSequence channel) {
    FrameTimes times = channel.times();
    long durationNs = Math.max(times.durationNs(), Profile.MAX_TIME_NS - times.startNs());
    return channel instanceof StoredFrames snapshot
        ? snapshot.held(new Interval(Optional.empty(), Optional.of(durationNs)))
        : FrameSequence.of(
            channel.profile().orElseThrow().withTimes(times.startNs(), durationNs, times.period()));
  }

  /** The samples do not depend on the update rate, but the recording's frames do. */
  private static void warnOfRate(String undersampling, IqLog log) {
    log.warn(
        "in the recording, "
            + undersampling
            + "; give --rate, or only 'emulate' will get the right channel from it");
  }
}
