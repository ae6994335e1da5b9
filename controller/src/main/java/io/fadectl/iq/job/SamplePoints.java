package io.fadectl.iq.job;

import io.fadectl.InputException;
import io.fadectl.formats.samples.SampleWriter;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.LinkDescription;
import io.fadectl.iq.SampleEmulator;
import io.fadectl.iq.ports.FilePort;
import io.fadectl.iq.ports.IqLog;
import io.fadectl.iq.ports.OpenRadios;
import io.fadectl.iq.ports.SamplePort;
import io.fadectl.iq.ports.ZeroMqPort;
import io.fadectl.iq.taps.SequenceTaps;
import io.fadectl.iq.taps.TapSource;
import io.fadectl.notation.FileErrors;
import io.fadectl.notation.Quantity;
import io.fadectl.run.Job;
import io.fadectl.run.JobOptions;
import io.fadectl.run.sweep.PointChannels;
import io.fadectl.run.sweep.PointJobs;
import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Point;
import io.fadectl.text.FileClaims;
import io.fadectl.text.InputFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;

/**
 * A sweep's jobs on samples. The noise stays where the SNR puts it at no added loss, so each dB of
 * loss is a dB of SNR. ZeroMQ ports stay open from the first point until it is closed.
 */
public final class SamplePoints implements PointJobs {
  private final OpenRadios ports = OpenRadios.kept();
  private final SampleJobs jobs;

  /** Each input file's checksum, as the sweep found it. */
  private final Map<Path, Long> inputs = new LinkedHashMap<>();

  private Map<String, String> identity = Map.of();

  public SamplePoints(SampleJobs jobs) {
    this.jobs = jobs.sharing(ports);
  }

  /** Refuses ports that cannot be used again for each point. */
  @Override
  public double prepare(
      PointChannels channels, Grid grid, Optional<Double> backOffDb, BooleanSupplier cancelled) {
    if (backOffDb.orElse(0.0) != 0) {
      throw new InputException(
          "an emulation has no back-off, so its levels are not those of devices that had one");
    }
    FrameSequence frames = channels.frames(grid.point(0), 0);
    TapSource taps = taps(channels, frames, grid.point(0));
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
    checkSettling(emulator);
    emulator.radios().stream()
        .flatMap(radio -> radio.inFiles().stream())
        .flatMap(port -> SampleWriter.files(port.path()).stream())
        .filter(Files::exists)
        .forEach(path -> inputs.put(path, checksum(path)));
    identity = new LinkedHashMap<>(RadiosIdentity.of(emulator, jobs.durationNs()));
    if (frames.links().stream().anyMatch(LinkDescription::holds)) {
      identity.put("steps", "each frame holds until the next");
    }
    if (jobs.settleNs() > 0) {
      identity.put("settling", Quantity.exactSeconds(jobs.settleNs()) + " before the test");
    }
    return 0;
  }

  @Override
  public Map<String, String> bench() {
    return identity;
  }

  @Override
  public List<InputFile> inputs() {
    return inputs.keySet().stream().map(InputFile::new).toList();
  }

  @Override
  public Job job(
      PointChannels channels, Point point, JobOptions options, Consumer<String> warnings) {
    inputs.forEach(
        (file, found) -> {
          if (checksum(file) != found) {
            throw new InputException(
                file
                    + " has changed during the sweep, so its points would not have the same input");
          }
        });
    FrameSequence frames = channels.frames(point, 0);
    var log = new IqLog(note -> {}, warnings);
    Consumer<String> leftovers =
        text -> log.problem(text + "; to use only so much, give that --duration");
    return jobs.job(frames, taps(channels, frames, point), point.seed(), options, log, leftovers);
  }

  @Override
  public void close() {
    ports.close();
  }

  private void checkSettling(SampleEmulator emulator) {
    if (jobs.settleNs() > 0 && emulator.ports().stream().noneMatch(ZeroMqPort.class::isInstance)) {
      throw new InputException(
          "--settle is for radios on ZeroMQ; files are faded whole before the command starts");
    }
    if (jobs.durationNs().filter(durationNs -> durationNs <= jobs.settleNs()).isPresent()) {
      throw new InputException(
          "--settle is a part of --duration, and leaves nothing of it for the command");
    }
  }

  private static long checksum(Path file) {
    try (var in =
        new CheckedInputStream(Files.newInputStream(FileClaims.input(file)), new CRC32C())) {
      in.transferTo(OutputStream.nullOutputStream());
      return in.getChecksum().getValue();
    } catch (IOException e) {
      throw FileErrors.unreadable(file, e);
    }
  }

  private static SequenceTaps taps(PointChannels channels, FrameSequence frames, Point point) {
    FrameSequence lossless = channels.frames(new Point(point.seed(), 0, point.fading()), 0);
    return new SequenceTaps(frames, lossless);
  }
}
