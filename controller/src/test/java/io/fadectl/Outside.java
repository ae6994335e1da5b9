package io.fadectl;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/** Programs that some tests need. Without one a test is skipped, except in CI, where it fails. */
public final class Outside {
  /** Debian's own, which is the one that sees its python3-* packages. */
  private static final String PYTHON = "/usr/bin/python3";

  private Outside() {}

  public static void require(boolean present, String what) {
    if (System.getenv("CI") != null) {
      assertThat(present).as("%s, which .ci/run should have installed", what).isTrue();
    }
    assumeTrue(present, "needs " + what);
  }

  /** The program's path. */
  public static String program(String name) {
    Optional<File> found =
        Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
            .map(folder -> new File(folder, name))
            .filter(File::canExecute)
            .findFirst();
    require(found.isPresent(), name);
    return found.orElseThrow().getPath();
  }

  /** The command that runs a Python script, if the modules can be imported. */
  public static List<String> python(String modules, String script, Object... args)
      throws Exception {
    require(
        new File(PYTHON).canExecute()
            && new ProcessBuilder(PYTHON, "-c", "import " + modules).start().waitFor() == 0,
        "Python with " + modules);
    return Stream.concat(
            Stream.of(PYTHON, "-c", "import sys, " + modules + "\n" + script),
            Stream.of(args).map(String::valueOf))
        .toList();
  }

  /** Runs a command that must succeed, and returns what it printed. */
  public static String run(List<String> command) throws Exception {
    // Unlike a read from a pipe, waitFor ends when the test's time is up.
    Path log = Files.createTempFile("fadectl-test", ".log");
    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      int exitCode = process.waitFor();
      String output = new String(Files.readAllBytes(log), UTF_8);
      assertThat(exitCode).as(output).isZero();
      return output.strip();
    } finally {
      process.destroyForcibly();
      Files.delete(log);
    }
  }

  /** Makes a named pipe called "pipe" in the folder. */
  public static Path namedPipe(Path folder) throws Exception {
    Path pipe = folder.resolve("pipe");
    run(List.of(program("mkfifo"), pipe.toString()));
    return pipe;
  }

  /** A loopback port that was free a moment ago, for peers that cannot pick their own. */
  public static int freePort() throws IOException {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  /** Polls until a condition holds. The test's timeout is the only limit. */
  public static void await(Callable<Boolean> condition) throws Exception {
    while (!condition.call()) {
      Thread.sleep(5);
    }
  }
}
