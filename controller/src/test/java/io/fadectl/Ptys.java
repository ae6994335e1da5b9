package io.fadectl;

import java.nio.file.Files;
import java.nio.file.Path;

/** Two pseudo-terminals joined by socat, under names that survive a replug. */
public final class Ptys implements AutoCloseable {
  public final Path near;
  public final Path far;
  private Process socat;

  public Ptys(Path folder) throws Exception {
    near = folder.resolve("near");
    far = folder.resolve("far");
    plug();
  }

  public void replug() throws Exception {
    close();
    plug();
  }

  private void plug() throws Exception {
    socat =
        new ProcessBuilder(
                Outside.program("socat"), "pty,rawer,link=" + near, "pty,rawer,link=" + far)
            .start();
    Outside.await(() -> Files.exists(near) && Files.exists(far));
  }

  @Override
  public void close() {
    socat.destroy();
    socat.onExit().join();
  }
}
