package io.fadectl.iq.job;

import io.fadectl.InputException;
import io.fadectl.frames.FrameSequence;
import io.fadectl.iq.SampleEmulator;
import io.fadectl.iq.ports.FilePort;
import io.fadectl.iq.ports.IqLog;
import io.fadectl.iq.ports.SamplePort;
import io.fadectl.iq.ports.ZeroMqPort;
import io.fadectl.iq.taps.SequenceTaps;
import io.fadectl.iq.taps.TapSource;
import io.fadectl.run.Job;
import io.fadectl.run.JobOptions;
import io.fadectl.run.sweep.PointChannels;
import io.fadectl.run.sweep.PointJobs;
import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Point;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * A sweep's jobs on samples. The noise stays where the SNR puts it at no added loss, so each dB of
 * loss is a dB of SNR.
 */
public record SamplePoints(SampleJobs jobs) implements PointJobs {
  /** Refuses ports that cannot be used again for each point. */
  @Override
  public double prepare(
      PointChannels channels, Grid grid, Optional<Double> backOffDb, BooleanSupplier cancelled) {
    if (backOffDb.orElse(0.0) != 0) {
      throw new InputException(
          "an emulation has no back-off, so its levels are not those of devices that had one");
    }
    TapSource taps = taps(channels, channels.frames(grid.point(0), 0), grid.point(0));
    SampleEmulator emulator = jobs.emulators().create(taps, 0, new IqLog(line -> {}, line -> {}));
    for (SamplePort port : emulator.ports()) {
      if (port instanceof FilePort file && file.isStream()) {
        throw new InputException(
            port
                + " is a pipe or a device, which cannot start anew at each point; use files or"
                + " ZeroMQ");
      }
    }
    if (emulator.ports().stream().anyMatch(ZeroMqPort.class::isInstance)
        && emulator.radios().stream()
            .flatMap(radio -> radio.out().stream())
            .anyMatch(FilePort.class::isInstance)) {
      throw new InputException(
          "an output file would appear only after the command has ended; use files for all ports,"
              + " or ZeroMQ for all outputs");
    }
    return 0;
  }

  @Override
  public Job job(
      PointChannels channels, Point point, JobOptions options, Consumer<String> warnings) {
    FrameSequence frames = channels.frames(point, 0);
    return jobs.job(
        frames,
        taps(channels, frames, point),
        point.seed(),
        options,
        new IqLog(note -> {}, warnings));
  }

  private static SequenceTaps taps(PointChannels channels, FrameSequence frames, Point point) {
    FrameSequence lossless = channels.frames(new Point(point.seed(), 0, point.fading()), 0);
    return new SequenceTaps(frames, lossless);
  }
}
