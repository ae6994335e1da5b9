package io.fadectl.run.sweep;

import io.fadectl.device.DeviceException;
import io.fadectl.run.Job;
import io.fadectl.run.JobOptions;
import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Point;
import io.fadectl.run.sweep.results.SweepIdentity;
import io.fadectl.text.InputFile;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Makes the job for each point of a sweep, on devices or on samples. For one thread. */
public interface PointJobs extends AutoCloseable {
  /**
   * Checks that the points can be played, and plays nothing.
   *
   * @param backOffDb the one to use, if that is settled already
   * @return the back-off of all points
   */
  double prepare(
      PointChannels channels, Grid grid, Optional<Double> backOffDb, BooleanSupplier cancelled)
      throws DeviceException;

  /** See {@link SweepIdentity#bench}. Like the next two, it is known once the jobs are prepared. */
  default Map<String, String> bench() {
    return Map.of();
  }

  default List<SweepIdentity.Instrument> devices() {
    return List.of();
  }

  /** The files that the points read, besides those of the channel and the bench. */
  default List<InputFile> inputs() {
    return List.of();
  }

  /** The warnings may be given lines on any thread, and must not block. */
  Job job(PointChannels channels, Point point, JobOptions options, Consumer<String> warnings);

  @Override
  default void close() {}
}
