package io.fadectl.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.device.Device;
import io.fadectl.device.DeviceException;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.ImmediateDevice;
import io.fadectl.device.PlaybackDevice;
import io.fadectl.device.RunSetup;
import io.fadectl.device.SafeState;
import io.fadectl.device.TimedDevice;
import io.fadectl.time.Times;
import io.fadectl.time.VirtualClock;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each rule can fail. The broken drivers are shipped ones with one method changed. */
class BrokenDriversTest {
  record Breakage(DriverRule rule, String flaw, Rig rig, String finding) {
    @Override
    public String toString() {
      return rule + ": " + flaw;
    }
  }

  /** One call of the changed method. Its arguments may be altered before it proceeds. */
  record Call(Device device, List<Object> arguments, int number, Callable<Object> original) {
    Object proceed() throws Exception {
      return original.call();
    }

    Object proceedWith(int position, Object argument) throws Exception {
      arguments.set(position, argument);
      return proceed();
    }
  }

  interface Flaw {
    Object replace(Call call) throws Exception;
  }

  private static final Flaw DOES_NOTHING = call -> null;
  private static final Flaw ONLY_ONCE = call -> call.number() == 1 ? call.proceed() : null;

  static Stream<Breakage> breakages() {
    Rig lenient = timed();
    return Stream.of(
        new Breakage(
            DriverRule.OPTIONS,
            "ignores options",
            lenient.making(
                (uri, context) -> lenient.driver().device(DeviceUri.parse("sim:"), context)),
            "novelty=1 was taken"),
        new Breakage(
            DriverRule.ASKING,
            "sets the unit up when it connects",
            broken(
                playback(),
                "connect",
                call -> {
                  Object identity = call.proceed();
                  Device device = call.device();
                  device.configure(TrialChannel.acceptedBy(device, SafeState.MUTE, 1, 0).setup());
                  return identity;
                }),
            "SETTING"),
        new Breakage(
            DriverRule.PLAYING,
            "drops a frame",
            broken(immediate(), "apply", call -> call.number() == 20 ? null : call.proceed()),
            "of 20 frames, the device applied 19"),
        new Breakage(
            DriverRule.PLAYING,
            "conjugates a tap",
            broken(
                timed(),
                "send",
                call -> {
                  ((float[]) call.arguments().get(2))[1] *= -1;
                  return call.proceed();
                }),
            "frame 0 is"),
        new Breakage(
            DriverRule.PLAYING,
            "numbers the channels itself",
            withPaths(
                path ->
                    new RunSetup.Path(path.link(), Math.min(2, path.channel()), path.delaysNs())),
            "frame 0 is"),
        new Breakage(
            DriverRule.PLAYING,
            "falls short of its longest delay",
            withPaths(
                path -> new RunSetup.Path(path.link(), path.channel(), List.of(0.0, 2.0, 1e6))),
            "frame 0 is"),
        new Breakage(
            DriverRule.PLAYING,
            "never starts the file",
            broken(broken(playback(), "play", DOES_NOTHING), "checkPlaying", DOES_NOTHING),
            "never played"),
        new Breakage(DriverRule.TIMING, "starts early", shifted(-300 * Times.MS), "early"),
        new Breakage(DriverRule.TIMING, "starts late", shifted(300 * Times.MS), "late"),
        new Breakage(
            DriverRule.TIMING,
            "counts missed frames as applied",
            broken(timed(), "progress", call -> flawless((TimedDevice.Progress) call.proceed())),
            "the device missed"),
        new Breakage(
            DriverRule.PAUSING,
            "does not ask the unit",
            broken(playback(), "checkPlaying", DOES_NOTHING),
            "returned after pause"),
        new Breakage(
            DriverRule.MUTING,
            "leaves the mute to the device's watchdog",
            broken(timed(), "enterSafeState", call -> true),
            "should end with 'muted'"),
        new Breakage(
            DriverRule.HOLDING,
            "always mutes",
            broken(
                immediate(),
                "configure",
                call -> {
                  var run = (RunSetup) call.arguments().get(0);
                  return call.proceedWith(0, changed(run, run.paths(), SafeState.MUTE));
                }),
            "but ends with 'muted'"),
        new Breakage(
            DriverRule.HOLDING,
            "lets the queue play on",
            broken(timed(), "enterSafeState", call -> true),
            "the final report says"),
        new Breakage(
            DriverRule.SECOND_RUN,
            "keeps its first setup",
            broken(immediate(), "configure", ONLY_ONCE),
            "but ends with 'muted'"),
        new Breakage(
            DriverRule.RESUMING,
            "sends nothing on a new connection",
            broken(immediate(), "apply", ONLY_ONCE),
            "no frame of the run"),
        new Breakage(
            DriverRule.MUTING_AFTER_A_FAULT,
            "forgets the run with the connection",
            forgetful(),
            "should end with 'muted'"),
        new Breakage(
            DriverRule.MUTING_ALL,
            "takes a held frame for silence",
            broken(timed(), "muteAll", call -> true),
            "should end with 'muted'"),
        new Breakage(
            DriverRule.VANISHING,
            "hides the silence",
            broken(timed(), "listen", call -> hidingFaults(call, null)),
            "no DeviceException came in time"),
        new Breakage(
            DriverRule.VANISHING,
            "confirms what it could not do",
            broken(timed(), "enterSafeState", call -> hidingFaults(call, true)),
            "the safe state was confirmed"),
        new Breakage(
            DriverRule.INTERRUPTING,
            "clears the interrupt",
            broken(
                timed(),
                "configure",
                call -> {
                  Thread.interrupted();
                  return call.proceed();
                }),
            "configure went on"));
  }

  @ParameterizedTest
  @MethodSource("breakages")
  void isCaught(Breakage breakage) {
    Rig rig = breakage.rig();
    assertThat(breakage.rule().breach(rig.driver(), rig.farEnd(), 30 * Times.SECOND))
        .hasValueSatisfying(breach -> assertThat(breach).hasMessageContaining(breakage.finding()));
  }

  @Test
  void everyRuleHasABrokenDriver() {
    assertThat(breakages().map(Breakage::rule)).contains(DriverRule.values());
  }

  @Test
  void aCallThatBlocksIsGivenUp() {
    Rig rig =
        broken(
            timed(),
            "connect",
            call -> {
              new CountDownLatch(1).await();
              return "";
            });
    assertThat(DriverRule.ASKING.breach(rig.driver(), rig.farEnd(), 50 * Times.MS))
        .hasValueSatisfying(
            breach -> assertThat(breach).hasMessageContaining("without a deadline"));
  }

  @Test
  void theErrorHasALineForEachBrokenRule() {
    Rig rig = broken(timed(), "enterSafeState", call -> true);
    assertThatThrownBy(() -> DriverContract.check(rig.driver(), rig.farEnd()))
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll("\n  the safe state 'mute'", "\n  a device that vanishes")
        .hasMessageNotContaining("unknown option");
  }

  private static Rig timed() {
    return Rig.inMemory(OptionalInt.empty());
  }

  private static Rig immediate() {
    return Rig.listening("minicircuits://:0?latency=0s", new VirtualClock());
  }

  private static Rig playback() {
    return Rig.listening("propsim://:0?outputs=3", new VirtualClock());
  }

  private static Rig forgetful() {
    var forgotten = new AtomicBoolean();
    Flaw forgets =
        call -> {
          forgotten.set(call.number() > 1);
          return call.proceed();
        };
    return broken(
        broken(timed(), "disconnect", forgets),
        "enterSafeState",
        call -> forgotten.get() || (boolean) call.proceed());
  }

  private static Rig shifted(long byNs) {
    return broken(
        timed(), "start", call -> call.proceedWith(0, (long) call.arguments().get(0) + byNs));
  }

  private static Rig withPaths(UnaryOperator<RunSetup.Path> change) {
    return broken(
        timed(),
        "configure",
        call -> {
          var run = (RunSetup) call.arguments().get(0);
          List<RunSetup.Path> paths = run.paths().stream().map(change).toList();
          return call.proceedWith(0, changed(run, paths, run.safeState()));
        });
  }

  private static Rig broken(Rig rig, String methodName, Flaw flaw) {
    return rig.making(
        (uri, context) -> {
          Device device = rig.driver().device(uri, context);
          var calls = new AtomicInteger();
          Class<?>[] kind =
              Stream.of(TimedDevice.class, ImmediateDevice.class, PlaybackDevice.class)
                  .filter(type -> type.isInstance(device))
                  .toArray(Class<?>[]::new);
          return (Device)
              Proxy.newProxyInstance(
                  Device.class.getClassLoader(),
                  kind,
                  (proxy, method, arguments) -> {
                    Callable<Object> original =
                        () -> {
                          try {
                            return method.invoke(device, arguments);
                          } catch (InvocationTargetException e) {
                            throw e.getCause() instanceof Exception thrown ? thrown : e;
                          }
                        };
                    return method.getName().equals(methodName)
                        ? flaw.replace(
                            new Call(
                                device,
                                arguments == null ? List.of() : Arrays.asList(arguments),
                                calls.incrementAndGet(),
                                original))
                        : original.call();
                  });
        });
  }

  private static Object hidingFaults(Call call, Object instead) throws Exception {
    try {
      return call.proceed();
    } catch (DeviceException hidden) {
      return instead;
    }
  }

  private static RunSetup changed(RunSetup run, List<RunSetup.Path> paths, SafeState safeState) {
    return new RunSetup(
        run.carrierHz(),
        run.startNs(),
        run.period(),
        run.frames(),
        paths,
        run.tapsPerLink(),
        safeState,
        run.leadNs(),
        run.reconnectNs());
  }

  private static TimedDevice.Progress flawless(TimedDevice.Progress real) {
    return new TimedDevice.Progress(
        real.askedNs(),
        real.timeZeroNs(),
        real.firstFrame(),
        real.position(),
        real.position(),
        0,
        real.wanted(),
        List.of(),
        real.rejected(),
        real.ended(),
        real.digest());
  }
}
