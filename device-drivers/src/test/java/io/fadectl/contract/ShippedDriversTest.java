package io.fadectl.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.abort;

import io.fadectl.device.DeviceException;
import io.fadectl.device.Driver;
import io.fadectl.device.Drivers;
import io.fadectl.device.ImmediateDevice;
import io.fadectl.device.SafeState;
import io.fadectl.time.NanoClock;
import io.fadectl.time.VirtualClock;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Each of this module's drivers keeps the contract. */
@Execution(ExecutionMode.CONCURRENT)
class ShippedDriversTest {
  @TempDir Path folder;
  private Process socat;

  static Stream<String> schemes() {
    return Drivers.all().values().stream()
        .filter(driver -> driver.getClass().getName().matches("io\\.fadectl\\.(sim|instruments).*"))
        .map(Driver::scheme);
  }

  /**
   * The text instruments' drivers pause and measure on a virtual clock, though their sockets wait
   * on the host's. The others cannot: over tcp and serial the device has a real clock, vrtsim polls
   * for a subscriber that comes in real time, and sionna and x310 use no clock.
   */
  private Rig rig(String scheme) throws Exception {
    NanoClock real = NanoClock.system();
    return switch (scheme) {
      case "sim" -> Rig.inMemory(OptionalInt.empty());
      case "propsim" -> Rig.listening("propsim://:0?outputs=3", new VirtualClock());
      case "vertex" -> Rig.listening("vertex://:0?compile=0s", new VirtualClock());
      case "minicircuits" -> Rig.listening("minicircuits://:0?latency=0s", new VirtualClock());
      case "adaura" -> {
        String login = "?password-file=" + Files.writeString(folder.resolve("password"), "secret");
        yield Rig.listening(
            "adaura://:0" + login + "&latency=0s", new VirtualClock(), uri -> uri + login);
      }
      case "tcp", "sionna", "x310" -> Rig.listening(scheme + "://:0", real);
      case "vrtsim" ->
          Rig.listening("vrtsim://:" + freePort() + "?ids=3&sample-rate=61.44MHz", real);
      case "serial" -> {
        Path near = folder.resolve("near");
        Path far = folder.resolve("far");
        joinPseudoTerminals(near, far);
        yield Rig.listening("serial://" + far, real, uri -> "serial://" + near);
      }
      default -> throw new AssertionError("give " + scheme + " a rig");
    };
  }

  @ParameterizedTest
  @MethodSource("schemes")
  void keepsTheContract(String scheme) throws Exception {
    Rig rig = rig(scheme);
    DriverContract.check(rig.driver(), rig.farEnd());
  }

  @Test
  void theSerialFramingKeepsItOnTheVirtualClock() {
    Rig rig = Rig.inMemory(OptionalInt.of(115_200));
    DriverContract.check(rig.driver(), rig.farEnd());
  }

  /** The contract cannot ask this of a protocol without replies, but their sockets tell these. */
  @ParameterizedTest
  @CsvSource({"x310, nothing listens", "vrtsim, vrtsim has gone"})
  void aDriverWithoutRepliesNoticesAClosedPort(String scheme, String cause) throws Exception {
    Rig rig = rig(scheme);
    try (var trial = new DriverTrial(rig.driver(), rig.farEnd())) {
      trial.connect();
      trial.getUnderWay(SafeState.MUTE);
      trial.switchOff();
      assertThatThrownBy(
              () -> {
                while (true) {
                  ((ImmediateDevice) trial.device()).apply(trial.channel().frames(0, 1));
                  Thread.sleep(5);
                }
              })
          .isInstanceOf(DeviceException.class)
          .hasMessageContaining(cause);
    }
  }

  @AfterEach
  void unplug() {
    if (socat != null) {
      socat.destroy();
      socat.onExit().join();
    }
  }

  private void joinPseudoTerminals(Path near, Path far) throws InterruptedException {
    try {
      socat =
          new ProcessBuilder("socat", "pty,rawer,link=" + near, "pty,rawer,link=" + far).start();
    } catch (IOException missing) {
      assertThat(System.getenv("CI")).as("CI is set, so socat should be installed").isNull();
      abort("needs socat");
    }
    while (!Files.exists(near) || !Files.exists(far)) {
      Thread.sleep(5);
    }
  }

  private static int freePort() throws IOException {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
