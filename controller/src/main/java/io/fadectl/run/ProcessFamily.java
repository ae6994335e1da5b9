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
      members.removeIf(ProcessFamily::hasEnded);
    }
    return members.isEmpty();
  }

  private Stream<ProcessHandle> members() {
    Stream<ProcessHandle> marked =
        ProcessHandle.allProcesses()
            .filter(other -> readUnclaimed(other, "environ").contains(VARIABLE + "=" + id));
    return Stream.of(Stream.of(process.toHandle()), process.descendants(), marked)
        .flatMap(some -> some);
  }

  /** A process that nobody has reaped yet counts as alive, but is in the state Z. */
  private static boolean hasEnded(ProcessHandle member) {
    return !member.isAlive() || readUnclaimed(member, "status").contains("\nState:\tZ");
  }

  /** One of a process's files in /proc; empty where the system does not show it. */
  private static String readUnclaimed(ProcessHandle other, String file) {
    try {
      return Files.readString(Path.of("/proc", "" + other.pid(), file), ISO_8859_1);
    } catch (IOException hidden) {
      return "";
    }
  }
}
