package io.fadectl.run.schedule;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.device.Device;
import io.fadectl.device.PlaybackDevice;
import io.fadectl.device.Quantiser;
import io.fadectl.device.RunSetup;
import io.fadectl.device.Wiring;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.mapping.DeviceLayout;
import io.fadectl.frames.mapping.DeviceMapping;
import io.fadectl.frames.mapping.MatrixPhases;
import io.fadectl.frames.mapping.Placement;
import io.fadectl.frames.mapping.Route;
import io.fadectl.profile.Profile;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.bench.BenchDevice;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.bench.SharedChannels;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What one device of a bench is to play, mapped to its limits as far as they are known.
 *
 * @param pairNotes how its reciprocal pairs are played; see {@link SharedChannels}
 */
public record DevicePlan(
    BenchDevice benchDevice, RunSetup setup, DeviceMapping mapping, List<String> pairNotes) {
  /**
   * Maps a sequence to every device, with one back-off for all. It sends nothing. Levels are not
   * checked for a device that has yet to report its range, so call this again after connecting.
   *
   * @throws InputException if a device cannot play its share
   */
  public static List<DevicePlan> of(FrameSequence sequence, Bench bench, RunOptions options) {
    if (bench.devices().isEmpty()) {
      throw new InputException("the bench has only a sounder; add a device that plays");
    }
    List<Draft> drafts =
        bench.devices().stream().map(benchDevice -> draft(benchDevice, sequence, options)).toList();
    checkMagnitudesSuffice(sequence, drafts);
    double backOffDb =
        drafts.stream().mapToDouble(d -> d.layout().backOffDb(d.quantiser())).max().orElseThrow();
    List<DevicePlan> plans = drafts.stream().map(draft -> draft.plan(backOffDb)).toList();
    for (DevicePlan plan : plans) {
      DeviceMapping mapping = plan.mapping();
      Optional<String> problem =
          mapping.rangeIsAssumed() ? Optional.empty() : mapping.foreseeProblem();
      if (problem.isPresent()) {
        throw new InputException(problem.get())
            .at(sequence.name() + " on " + plan.benchDevice().name());
      }
    }
    return plans;
  }

  /** What a user should know about the run on this device, in short lines. */
  public List<String> notes() {
    return Stream.concat(pairNotes.stream(), benchDevice.device().notes(setup).stream()).toList();
  }

  private record Draft(
      BenchDevice benchDevice,
      DeviceLayout layout,
      RunSetup setup,
      Quantiser quantiser,
      List<String> pairNotes) {
    /** A playback device's files were mapped on their own, when they were exported. */
    DevicePlan plan(double commonBackOffDb) {
      double backOffDb =
          benchDevice.device() instanceof PlaybackDevice
              ? layout.backOffDb(quantiser)
              : commonBackOffDb;
      return new DevicePlan(
          benchDevice, setup, new DeviceMapping(layout, quantiser, backOffDb), pairNotes);
    }
  }

  /** A link's antenna pairs may be spread over several attenuators, so all are judged together. */
  private static void checkMagnitudesSuffice(FrameSequence sequence, List<Draft> drafts) {
    List<Integer> withoutPhase =
        drafts.stream()
            .filter(draft -> !draft.quantiser().keepsPhase())
            .flatMap(draft -> draft.benchDevice().links().stream())
            .sorted()
            .toList();
    if (!withoutPhase.isEmpty()) {
      MatrixPhases.problemWithout(sequence.topology().select(withoutPhase).links())
          .ifPresent(
              problem -> {
                throw new InputException(problem).at(sequence.name());
              });
    }
  }

  private static Draft draft(BenchDevice benchDevice, FrameSequence whole, RunOptions options) {
    try {
      if (benchDevice.device() instanceof PlaybackDevice
          && benchDevice.routes().stream().anyMatch(Route::changesCoefficients)) {
        throw new InputException(
            Message.of("it plays exported files, so an offset cannot be applied")
                .remedy(
                    "have 'fadectl export' put it into the files, and leave it out of the run"));
      }
      var shared = SharedChannels.of(benchDevice, whole, options.mapping().levelToleranceDb());
      FrameSequence share = shared.played().share(whole);
      Device device = benchDevice.device();
      List<Route> routes =
          device instanceof Wiring wiring
              ? Placement.of(wiring, device.limits(), whole, share, shared.played().routes())
              : shared.played().routes();
      var layout = new DeviceLayout(share, routes, device.limits(), options.mapping());
      long reconnectNs = options.onFault() == RunOptions.OnFault.ABORT ? 0 : options.reconnectNs();
      RunSetup setup = layout.setup(options.safeState(), options.leadNs(), reconnectNs);
      Quantiser quantiser = device.accept(setup);
      if (!quantiser.keepsPhase() && routes.stream().anyMatch(Route::cancelsCrosstalk)) {
        throw new InputException(
            "the calibration cancels crosstalk, which takes phases, and the device plays only"
                + " magnitudes; join the antennas by cables, and calibrate again");
      }
      Optional<String> undersampling = share.profile().flatMap(Profile::undersampling);
      if (undersampling.isPresent() && !options.allowUndersampling()) {
        throw new InputException(
            Message.plain(undersampling.get())
                .remedy("raise %s", Setting.RATE)
                .remedy("give %s", Setting.ALLOW_UNDERSAMPLING));
      }
      return new Draft(benchDevice, layout, setup, quantiser, shared.notes());
    } catch (InputException e) {
      throw e.at(whole.name() + " on " + benchDevice.name());
    }
  }
}
