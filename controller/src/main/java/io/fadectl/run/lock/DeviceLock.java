package io.fadectl.run.lock;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.Wording;
import io.fadectl.notation.Words;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * A job's hold on its devices, against all other jobs on this host. A job asks for all its devices
 * at once, and gets them when no earlier job needs any. So jobs are served in order, and none waits
 * for a later one. For one thread at a time.
 */
public final class DeviceLock implements AutoCloseable {
  private static final long POLL_NS = 50 * Times.MS;

  /**
   * Why a job did not get its devices.
   *
   * @param device the one that it waited for
   */
  public record Refusal(String device, Message cause) {
    public String text(Wording wording) {
      return device + ": " + cause.text(wording);
    }
  }

  private final Path path;
  private final Consumer<String> log;
  private Runnable release = () -> {};

  /** The log is told when the job begins to wait. */
  public DeviceLock(Consumer<String> log) {
    this(TicketFolder.usualPath(), log);
  }

  DeviceLock(Path path, Consumer<String> log) {
    this.path = path;
    this.log = log;
  }

  /**
   * Empty once the job has the devices. It only warns if it may not write to the host's folder.
   *
   * @param job for those who find the devices held
   */
  public Optional<Refusal> acquire(
      String job, List<Claim> claims, long waitNs, BooleanSupplier cancelled) {
    if (claims.isEmpty()) {
      return Optional.empty();
    }
    Ticket ticket = Ticket.ofThisProcess(job, claims);
    try {
      TicketFolder folder;
      long number;
      try {
        folder = new TicketFolder(path);
        number = folder.add(ticket);
      } catch (FileSystemException e) {
        log.accept(
            "warning: other jobs are not kept off the devices, since %s is not a folder that fadectl can write to; name a folder that all users share in %s"
                .formatted(path, TicketFolder.VARIABLE));
        return Optional.empty();
      }
      release = () -> folder.remove(number);
      Optional<Refusal> refusal = await(folder, number, ticket, waitNs, cancelled);
      refusal.ifPresent(any -> close());
      return refusal;
    } catch (IOException | InputException e) {
      close();
      return Optional.of(
          new Refusal(
              claims.get(0).device(),
              Message.of("it cannot be locked in %s: %s", path, Words.reason(e))));
    }
  }

  @Override
  public void close() {
    release.run();
    release = () -> {};
  }

  private Optional<Refusal> await(
      TicketFolder folder, long number, Ticket ticket, long waitNs, BooleanSupplier cancelled)
      throws IOException {
    NanoClock clock = NanoClock.system();
    long deadlineNs = clock.nowNs() + waitNs;
    for (boolean first = true; ; first = false) {
      List<Ticket> earlier = folder.before(number);
      Ticket ahead =
          earlier.stream()
              .filter(other -> ticket.sharedWith(other).isPresent())
              .findFirst()
              .orElse(null);
      if (ahead == null) {
        return Optional.empty();
      }
      boolean waitsToo =
          earlier.subList(0, earlier.indexOf(ahead)).stream()
              .anyMatch(other -> ahead.sharedWith(other).isPresent());
      String device = ticket.sharedWith(ahead).orElseThrow().device();
      String state = (waitsToo ? "promised to " : "held by ") + ahead.describe();
      if (clock.nowNs() >= deadlineNs || cancelled.getAsBoolean()) {
        Message cause =
            waitNs == 0
                ? Message.of("it is %s", state)
                    .remedy("queue for it with %s", Setting.WAIT.to("10min"))
                : Message.of("it is still %s", state);
        return Optional.of(new Refusal(device, cause));
      }
      if (first) {
        log.accept(device + ": waiting, since it is " + state);
      }
      Times.sleep(POLL_NS);
    }
  }
}
