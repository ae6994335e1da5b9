package io.fadectl.cli;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * While it is open, SIGINT, SIGTERM and SIGHUP ask the command to stop, and the JVM waits for it to
 * tidy up. The exit code is then the usual 128 + signal, unless a device has failed.
 */
final class StopSignal implements AutoCloseable {
  private static final long GRACE_SECONDS = 15;

  private final CountDownLatch done = new CountDownLatch(1);
  private final Thread hook;
  private volatile int exitCode;

  StopSignal(Runnable stop) {
    hook = new Thread(() -> stopAndWait(stop), "fadectl-signal");
    Runtime.getRuntime().addShutdownHook(hook);
  }

  void setExitCode(int code) {
    exitCode = code;
  }

  @Override
  public void close() {
    done.countDown();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException shuttingDown) {
      // The hook is running, and the latch has just let it go.
    }
  }

  private void stopAndWait(Runnable stop) {
    stop.run();
    try {
      if (!done.await(GRACE_SECONDS, TimeUnit.SECONDS) || exitCode == Main.DEVICE_FAULT) {
        Runtime.getRuntime().halt(Main.DEVICE_FAULT);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
