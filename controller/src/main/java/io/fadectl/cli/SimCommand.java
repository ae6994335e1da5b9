package io.fadectl.cli;

import io.fadectl.device.DeviceException;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.RunSetup;
import io.fadectl.instruments.parts.Simulations;
import io.fadectl.sim.Observer;
import io.fadectl.text.Words;
import io.fadectl.trace.Capture;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "sim",
    description = "Runs a simulated device as a process of its own.",
    footer = {
      "",
      "Limits and faults are options of the URI, here and in --device sim:?...:",
      "  links=N  taps=N  grid=10ns  queue=FRAMES  format=block16  drift=100ppm",
      "  stall=200ms@2s  drop=500ms@2s  reboot=1s@5s  boot=2s  corrupt=1e-4  seed=N"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields
final class SimCommand extends Subcommand {
  @Option(
      names = "--listen",
      required = true,
      paramLabel = "URI",
      description =
          "The URI that a controller will use, such as tcp://127.0.0.1:5000. Without a host it is"
              + " loopback; port 0 picks a free one. Repeat it for an emulator and the parts of a"
              + " sounder, which are then wired together.")
  private List<String> listen;

  @Option(
      names = "--capture",
      paramLabel = "NPY",
      description = "Write the frames that the first device applies.")
  private @Nullable Path capturePath;

  @Option(names = "--once", description = "Exit after one finished run.")
  private boolean once;

  @Override
  @SuppressWarnings("try") // the signal only needs to be open
  public Integer call() throws DeviceException, InterruptedException {
    var done = new CountDownLatch(1);
    try (var signal = new StopSignal(done::countDown);
        Capture capture = capturePath == null ? null : new Capture(capturePath, err()::println);
        var simulations = new Simulations()) {
      for (int i = 0; i < listen.size(); i++) {
        Observer observer = observer(capture == null || i > 0 ? Observer.NONE : capture, done);
        err()
            .println("listening on " + simulations.start(DeviceUri.parse(listen.get(i)), observer));
      }
      done.await();
    }
    return Main.CLEAN;
  }

  private Observer observer(Observer capture, CountDownLatch done) {
    return new Observer() {
      @Override
      public void started(RunSetup setup) {
        capture.started(setup);
        note(
            "playing "
                + Words.count(setup.paths().size(), "link")
                + " of "
                + Words.count(setup.tapsPerLink(), "tap"));
      }

      @Override
      public void applied(long frame, byte[] bytes, int offset, int length) {
        capture.applied(frame, bytes, offset, length);
      }

      @Override
      public void ended(Outcome outcome) {
        capture.ended(outcome);
        out()
            .println(
                outcome.applied()
                    + " frames applied, "
                    + outcome.missed()
                    + " missed, digest "
                    + outcome.digest());
      }

      @Override
      public void released() {
        if (once) {
          done.countDown();
        }
      }

      @Override
      public void note(String text) {
        err().println(text);
      }
    };
  }
}
