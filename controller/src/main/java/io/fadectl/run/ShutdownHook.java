package io.fadectl.run;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** While it is open, a JVM that shuts down first stops the work, and waits for it to tidy up. */
public final class ShutdownHook implements AutoCloseable {
  private static final long GRACE_SECONDS = 15;

  /** For printing, which a full pipe can hold up for ever. */
  private static final long LAST_WORDS_SECONDS = 2;

  private final CountDownLatch tidy = new CountDownLatch(1);
  private final CountDownLatch done = new CountDownLatch(1);
  private final Thread hook;

  /** Both actions are taken on the hook's thread, the second when the waiting is over. */
  public ShutdownHook(Runnable stop, Runnable afterwards) {
    hook = new Thread(() -> stopAndWait(stop, afterwards), "fadectl-shutdown");
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** The work has tidied up, and has only its results left to print. */
  public void onlyPrintingIsLeft() {
    tidy.countDown();
  }

  @Override
  public void close() {
    tidy.countDown();
    done.countDown();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException shuttingDown) {
      // The hook is running, and the latches have just let it go.
    }
  }

  private void stopAndWait(Runnable stop, Runnable afterwards) {
    stop.run();
    try {
      var unused =
          tidy.await(GRACE_SECONDS, TimeUnit.SECONDS)
              && done.await(LAST_WORDS_SECONDS, TimeUnit.SECONDS);
      afterwards.run();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
