package io.fadectl.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Futures;
import io.fadectl.Outside;
import io.fadectl.bench.Bench;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.Drivers;
import io.fadectl.profile.Profile;
import io.fadectl.sim.Observer;
import io.fadectl.sim.Simulator;
import io.fadectl.source.Programme;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.io.IOException;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/** A run on the real clock, in the background. Its lead outlasts any stall of a busy machine. */
public final class LiveRun {
  public static final RunOptions PATIENT = RunOptions.DEFAULT.withLead(500 * Times.MS);

  public final Run run;
  private final CompletableFuture<RunReport> result;

  public LiveRun(Programme programme, Bench bench, RunOptions options) {
    run = new Run(programme, bench, options, NanoClock.system(), text -> {});
    result = CompletableFuture.supplyAsync(run::play, work -> Times.startDaemon("test-run", work));
  }

  public LiveRun(Profile profile, String uri, RunOptions options) {
    this(
        Programme.of(profile),
        Bench.of(DeviceUri.parse(uri), Programme.of(profile), DeviceContext.system()),
        options);
  }

  public static Simulator.Simulation simulate(String uri, Observer observer) throws IOException {
    return ((Simulator) Drivers.of(DeviceUri.parse(uri))).simulate(DeviceUri.parse(uri), observer);
  }

  public static int port(Simulator.Simulation simulation) {
    return DeviceUri.parse(simulation.uri()).address(OptionalInt.empty()).getPort();
  }

  /** Waits until the report so far meets a condition. It fails if the run ends first. */
  public void await(Predicate<RunReport> condition) throws Exception {
    Outside.await(() -> condition.test(run.report()) || result.isDone());
    assertThat(result.isDone() ? result.join() : run.report()).matches(condition);
  }

  public void awaitFrames() throws Exception {
    await(report -> report.framesPlanned() > 0);
  }

  public RunReport finish() {
    Futures.joinAll(List.of(result));
    return result.join();
  }

  public RunReport stop() {
    run.stop();
    return finish();
  }
}
