package io.fadectl.formats.attenuators;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import io.fadectl.Profiles;
import io.fadectl.contract.DriverContract;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.Driver;
import io.fadectl.device.Drivers;
import io.fadectl.device.RunSetup;
import io.fadectl.device.SafeState;
import io.fadectl.sim.DeviceObserver;
import io.fadectl.sim.Simulator;
import io.fadectl.time.NanoClock;
import io.fadectl.time.VirtualClock;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The drivers whose descriptions are read in this module keep the contract too. */
@Tag("slow")
class DescribedDriverContractTest {
  static Stream<DescribedDriver> drivers() {
    return Drivers.all().values().stream()
        .filter(DescribedDriver.class::isInstance)
        .map(DescribedDriver.class::cast);
  }

  @ParameterizedTest
  @MethodSource("drivers")
  void keepsTheContract(DescribedDriver driver) {
    DriverContract.check(driver, new SimulatedUnit(driver));
  }

  /** Counting the channels of a unit that does not say how many it has would cost a timeout. */
  private static String options(Driver driver) {
    return driver instanceof DescribedDriver.AnyMake
        ? "?description=" + Profiles.ROOT.resolve("profiles/attenuators/weinschel.yaml")
        : "?channels=4";
  }

  private static final class SimulatedUnit implements DriverContract.FarEnd, DeviceObserver {
    private final DescribedDriver driver;
    private DriverContract.Log log;
    private Simulator.Simulation simulation;
    private List<RunSetup.Path> paths;

    SimulatedUnit(DescribedDriver driver) {
      this.driver = driver;
    }

    @Override
    public String switchOn(DriverContract.Log newLog) throws IOException {
      log = newLog;
      String listen = driver.scheme() + "://:0" + options(driver) + "&latency=0s";
      simulation = driver.simulate(DeviceUri.parse(listen), this);
      return simulation.uri() + options(driver);
    }

    @Override
    public void switchOff() {
      simulation.close();
    }

    @Override
    public NanoClock clock() {
      return new VirtualClock();
    }

    @Override
    public void started(RunSetup setup) {
      paths = setup.paths();
    }

    @Override
    public void applied(long frame, byte[] bytes, int offset, int length) {
      float[] values = new float[length / Float.BYTES];
      ByteBuffer.wrap(bytes, offset, length).order(LITTLE_ENDIAN).asFloatBuffer().get(values);
      log.applied(paths, values);
    }

    @Override
    public void ended(Outcome outcome) {
      if (outcome.safeState() == SafeState.MUTE) {
        log.muted();
      }
    }
  }
}
