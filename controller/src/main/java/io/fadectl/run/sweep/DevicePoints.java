package io.fadectl.run.sweep;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.device.DeviceException;
import io.fadectl.device.PlaybackDevice;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.mapping.DeviceMapping;
import io.fadectl.notation.Numbers;
import io.fadectl.run.Job;
import io.fadectl.run.JobOptions;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.BenchDevice;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.lock.Claim;
import io.fadectl.run.lock.DeviceLock;
import io.fadectl.run.schedule.DevicePlan;
import io.fadectl.run.schedule.OpenDevices;
import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Point;
import io.fadectl.run.sweep.results.SweepIdentity;
import io.fadectl.time.NanoClock;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A sweep's jobs on a bench. The devices stay connected, and are in their safe state between
 * points. After a fault they are all opened anew, so that no driver carries anything over from the
 * spoilt point.
 */
public final class DevicePoints implements PointJobs {
  private final Supplier<Bench> benches;
  private final RunOptions options;
  private final NanoClock clock;
  private final OpenDevices open = new OpenDevices();
  private final DeviceLock lock;
  private Bench bench;
  private double backOffDb;
  private List<SweepIdentity.Instrument> devices = List.of();
  private Map<String, String> identity = Map.of();

  /**
   * The supplier gives the same bench each time, with new devices that are not connected. The log
   * is told if the sweep has to wait for them.
   */
  public DevicePoints(
      Supplier<Bench> benches,
      Function<Bench, RunOptions> runOptions,
      NanoClock clock,
      Consumer<String> log) {
    lock = new DeviceLock(log);
    this.benches = benches;
    this.clock = clock;
    bench = benches.get();
    options = runOptions.apply(bench);
  }

  /**
   * A run backs its channel off by as much as its own peaks need, which would cancel some of the
   * added loss. So all points are first lowered by what the strongest of them needs.
   */
  @Override
  public double prepare(
      PointChannels channels, Grid grid, Optional<Double> settledDb, BooleanSupplier cancelled)
      throws DeviceException {
    if (channels.frames(grid.point(0), 0).times().count() == 1) {
      throw new InputException(
          Message.plain("the channel ends after one frame, before any test can")
              .remedy("give %s", Setting.DURATION));
    }
    bench.devices().forEach(device -> checkFiles(device, channels, grid));
    String job = "sweep of " + channels.frames(grid.point(0), 0).name();
    Optional<DeviceLock.Refusal> refusal =
        lock.acquire(job, Claim.of(bench), options.waitNs(), cancelled);
    if (refusal.isPresent()) {
      throw new DeviceException(refusal.get().text(options.wording()));
    }
    open.connect(bench, options.wording(), clock, cancelled);
    double leastDb = grid.lossesDb().get(0);
    // At no added loss, so that a loss means the same level whatever the sweep's range.
    backOffDb = settledDb.orElseGet(() -> neededBackOffDb(channels, grid, Math.min(0, leastDb), 0));
    double lackingDb = neededBackOffDb(channels, grid, leastDb, backOffDb);
    if (lackingDb > 0) {
      throw new InputException(
          "at a back-off of %s dB, which was given or is that of the earlier sweep, the peaks are %s dB too strong for the devices"
              .formatted(Numbers.format(backOffDb), Numbers.format(lackingDb)));
    }
    var unused = neededBackOffDb(channels, grid, Collections.max(grid.lossesDb()), backOffDb);
    identify(channels, grid.point(0));
    return backOffDb;
  }

  @Override
  public Map<String, String> bench() {
    return identity;
  }

  @Override
  public List<SweepIdentity.Instrument> devices() {
    return devices;
  }

  @Override
  public Job job(
      PointChannels channels, Point point, JobOptions jobOptions, Consumer<String> warnings) {
    if (!open.holdsAll(bench)) {
      open.close();
      bench = benches.get();
    }
    FrameSequence frames = channels.frames(point, backOffDb);
    return Job.onDevices(
        frames,
        bench,
        options.with(channels.addedLoss(point, backOffDb)),
        jobOptions,
        Optional.of(open),
        clock,
        warnings);
  }

  @Override
  public void close() {
    try (lock) {
      open.close();
    }
  }

  private void identify(PointChannels channels, Point point) {
    FrameSequence frames = channels.frames(point, backOffDb);
    devices =
        bench.devices().stream()
            .map(
                each ->
                    new SweepIdentity.Instrument(
                        each.name(), each.address(), open.identity(each.name())))
            .toList();
    List<DevicePlan> plans =
        DevicePlan.of(frames, bench, options.with(channels.addedLoss(point, backOffDb)));
    identity = BenchIdentity.of(plans, devices, frames.linkNames(), options);
  }

  /** A device that plays files has one channel, to which it can at most add a common loss. */
  private static void checkFiles(BenchDevice benchDevice, PointChannels channels, Grid grid) {
    if (!(benchDevice.device() instanceof PlaybackDevice device)) {
      return;
    }
    String cause = benchDevice.name() + " plays exported files, so fadectl cannot sweep its ";
    if (!device.addsLoss()) {
      throw new InputException(cause + "channel");
    }
    if (grid.seeds().size() > 1 || !grid.fadings().equals(List.of(Grid.OWN_FADING))) {
      throw new InputException(
          cause + "seed or fading; sweep the loss alone, once for each emulation");
    }
    List<String> names = channels.frames(grid.point(0), 0).linkNames();
    Set<String> lossLinks = channels.addedLoss(grid.point(0), 0).links();
    if (benchDevice.links().stream().map(names::get).map(lossLinks::contains).distinct().count()
        > 1) {
      throw new InputException(cause + "links one by one; add the loss to all of them");
    }
  }

  /** Also refuses a level that the devices cannot play. Only shadowing ties a level to the seed. */
  private double neededBackOffDb(
      PointChannels channels, Grid grid, double lossDb, double appliedDb) {
    double mostDb = 0;
    for (String fading : grid.fadings()) {
      for (long seed : grid.seeds()) {
        var point = new Point(seed, lossDb, fading);
        FrameSequence frames = channels.frames(point, appliedDb);
        try {
          DeviceMapping mapping =
              DevicePlan.of(frames, bench, options.with(channels.addedLoss(point, appliedDb)))
                  .get(0)
                  .mapping();
          mostDb = Math.max(mostDb, mapping.worker().cost().backOffDb());
        } catch (InputException e) {
          throw e.at(point.toString());
        }
        if (frames.profile().stream()
            .flatMap(profile -> profile.links().stream())
            .allMatch(link -> link.propagation().isEmpty())) {
          break;
        }
      }
    }
    return mostDb;
  }
}
