package io.fadectl.cli.console;

import io.fadectl.run.ShutdownHook;
import java.util.function.BooleanSupplier;

/** What SIGINT, SIGTERM and SIGHUP do to a command. */
public final class StopSignal {
  private StopSignal() {}

  /**
   * While the hook is open, a signal asks the command to stop, and the JVM waits for it to tidy up.
   * The exit code is then the usual 128 + signal, unless a device has failed or is still playing.
   */
  public static ShutdownHook hook(Runnable stop, BooleanSupplier deviceFault) {
    return new ShutdownHook(
        stop,
        () -> {
          if (deviceFault.getAsBoolean()) {
            Runtime.getRuntime().halt(ExitCode.DEVICE_FAULT);
          }
        });
  }
}
