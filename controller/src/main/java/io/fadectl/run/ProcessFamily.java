package io.fadectl.run;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A command's process with all that it has started. An orphan is no descendant any more, so on
 * Linux the members are also found by a variable that they inherit.
 */
final class ProcessFamily {
  private static final String VARIABLE = "FADECTL_COMMAND_ID";
  private static final long POLL_NS = 20 * Times.MS;

  private final String id = UUID.randomUUID().toString();
  final Process process;

  ProcessFamily(ProcessBuilder builder) throws IOException {
    builder.environment().put(VARIABLE, id);
    process = builder.start();
  }

  /** Asks all to end, kills those that outlast the grace, and says whether none is left. */
  boolean terminate() {
    Set<ProcessHandle> members = members().collect(Collectors.toCollection(HashSet::new));
    members.forEach(ProcessHandle::destroy);
    NanoClock clock = NanoClock.system();
    long killNs = clock.nowNs() + UserTest.GRACE_NS;
    while (!members.isEmpty() && clock.nowNs() < killNs + UserTest.GRACE_NS) {
      if (clock.nowNs() > killNs) {
        members.forEach(ProcessHandle::destroyForcibly);
      }
      Times.sleep(POLL_NS);
      members().forEach(members::add);
      // One that has ended has no command, even while nobody has reaped it.
      members.removeIf(member -> !member.isAlive() || member.info().command().isEmpty());
    }
    return members.isEmpty();
  }

  private Stream<ProcessHandle> members() {
    Stream<ProcessHandle> marked =
        ProcessHandle.allProcesses()
            .filter(other -> readUnclaimed(other).contains(VARIABLE + "=" + id));
    return Stream.of(Stream.of(process.toHandle()), process.descendants(), marked)
        .flatMap(some -> some);
  }

  /** A process's environment; empty where the system does not show it. */
  private static String readUnclaimed(ProcessHandle other) {
    try {
      return Files.readString(Path.of("/proc", "" + other.pid(), "environ"), ISO_8859_1);
    } catch (IOException hidden) {
      return "";
    }
  }
}
