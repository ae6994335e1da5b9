package io.fadectl.run.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.device.DeviceException;
import io.fadectl.frames.FrameSequence;
import io.fadectl.run.Job;
import io.fadectl.run.JobOptions;
import io.fadectl.run.UserTest;
import io.fadectl.run.report.Verdict;
import io.fadectl.run.sweep.PointChannels;
import io.fadectl.run.sweep.PointJobs;
import io.fadectl.run.sweep.RadioTest;
import io.fadectl.run.sweep.SweepPlan;
import io.fadectl.run.sweep.SweepRunner;
import io.fadectl.run.sweep.results.FolderReader;
import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Invocation;
import io.fadectl.run.sweep.results.Point;
import io.fadectl.run.sweep.results.PointResult;
import io.fadectl.run.sweep.statistics.Criteria;
import io.fadectl.run.sweep.statistics.Margin;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Plays a channel as the one point of a sweep that expects failed points. */
public final class OnePointSweep {
  private OnePointSweep() {}

  /** The verdict that the sweep's folder has, if it has the point. */
  public static Optional<Verdict> verdict(
      FrameSequence channel, PointJobs jobs, UserTest test, Path folder, Consumer<Job> onJob) {
    var point =
        new Point(channel.origin().map(FrameSequence.Origin::seed).orElse(0L), 0, Grid.OWN_FADING);
    var plan =
        new SweepPlan(
            channel,
            new Grid(List.of(point.seed()), List.of(0.0), List.of(point.fading())),
            List.of(),
            false,
            Optional.empty(),
            1,
            new Criteria(List.of(), Margin.NONE, Map.of("x", 0.0)),
            Optional.empty(),
            folder,
            SweepPlan.Existing.REPLACE,
            new Invocation("random", List.of(), List.of()),
            Map.of(),
            List.of());
    var watched =
        new PointJobs() {
          @Override
          public double prepare(
              PointChannels channels,
              Grid grid,
              Optional<Double> backOffDb,
              BooleanSupplier cancelled)
              throws DeviceException {
            return jobs.prepare(channels, grid, backOffDb, cancelled);
          }

          @Override
          public Job job(
              PointChannels channels, Point at, JobOptions options, Consumer<String> warnings) {
            Job job = jobs.job(channels, at, options, warnings);
            onJob.accept(job);
            return job;
          }
        };
    RadioTest measure =
        (at, zero, variables, output, overrun) -> test.run(zero, variables, overrun);
    try (jobs) {
      boolean passed =
          new SweepRunner(plan, watched, measure, line -> {}, line -> {}).run().passed();
      Optional<Verdict> stored = FolderReader.read(folder).find(point).map(PointResult::result);
      assertThat(passed)
          .as("the sweep passes")
          .isEqualTo(stored.filter(Verdict::counts).isPresent());
      return stored;
    } catch (DeviceException unreachable) {
      return Optional.empty();
    }
  }
}
