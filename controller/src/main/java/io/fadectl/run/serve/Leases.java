package io.fadectl.run.serve;

import io.fadectl.notation.Words;
import io.fadectl.text.Timestamps;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Who holds the bench, and who queues for it. A lease runs out unless its client renews it, also
 * while it queues. Thread-safe.
 */
public final class Leases {
  public static final long DEFAULT_TTL_NS = 10 * Times.SECOND;
  static final int MOST_QUEUED = 100;

  /** The lease is unknown: it has run out, was released, or never was. */
  public static final class EndedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    EndedException() {
      super("this lease has run out, or was released; acquire the bench again");
    }
  }

  /**
   * A client, as others see it.
   *
   * @param since when it got the bench, or else when it began to queue
   */
  public record Client(String client, String since) {
    @Override
    public String toString() {
      return Words.quote(client) + " since " + since;
    }
  }

  /**
   * A lease, as its own client sees it.
   *
   * @param lease the secret by which the client shows that it is its own
   * @param ahead how many clients come before it, the holder too
   * @param holder null while the bench is being made ready for the next client
   */
  public record Standing(
      String lease, boolean held, int ahead, @Nullable Client holder, double ttlS) {}

  private static final class Lease {
    final String id = UUID.randomUUID().toString();
    final long ttlNs;
    Client client;
    long renewedNs;

    Lease(Client client, long ttlNs) {
      this.client = client;
      this.ttlNs = ttlNs;
    }
  }

  private final NanoClock clock;
  private final Map<String, Lease> queue = new LinkedHashMap<>();
  private @Nullable Lease holder;

  Leases(NanoClock clock) {
    this.clock = clock;
  }

  /** Starts a lease's time anew. */
  public synchronized Standing renew(String id) {
    Lease lease = find(id);
    lease.renewedNs = clock.nowNs();
    int ahead = (holder == null ? 0 : 1) + List.copyOf(queue.keySet()).indexOf(id);
    boolean held = lease.equals(holder);
    return new Standing(id, held, held ? 0 : ahead, holder().orElse(null), lease.ttlNs / 1e9);
  }

  /**
   * Lets the holder act on the bench, or a client without a lease while there is no holder.
   *
   * @throws IllegalStateException for anyone else
   */
  public synchronized void requireAccess(Optional<String> id) {
    if (id.isPresent() && !renew(id.get()).held()) {
      throw new IllegalStateException("this lease is still in the queue");
    }
    if (id.isEmpty() && holder != null) {
      throw new IllegalStateException(
          "the bench is held by " + holder.client + "; acquire it, and wait for your turn");
    }
  }

  public synchronized Optional<Client> holder() {
    return Optional.ofNullable(holder).map(lease -> lease.client);
  }

  /** In the order in which they will get the bench. */
  public synchronized List<Client> queue() {
    return queue.values().stream().map(lease -> lease.client).toList();
  }

  /** Puts a client at the end of the queue, and returns its lease. */
  synchronized String add(String client, long ttlNs) {
    if (queue.size() >= MOST_QUEUED) {
      throw new IllegalStateException(MOST_QUEUED + " clients queue already; try again");
    }
    var lease = new Lease(asOfNow(client), ttlNs);
    lease.renewedNs = clock.nowNs();
    queue.put(lease.id, lease);
    return lease.id;
  }

  /** Says whether that was the holder's lease. */
  synchronized boolean remove(String id) {
    boolean held = find(id).equals(holder);
    holder = held ? null : holder;
    queue.remove(id);
    return held;
  }

  /** Removes the leases that have run out. If the holder's is among them, it returns the holder. */
  synchronized Optional<Client> expire() {
    queue.values().removeIf(this::hasRunOut);
    if (holder == null || !hasRunOut(holder)) {
      return Optional.empty();
    }
    Client gone = holder.client;
    holder = null;
    return Optional.of(gone);
  }

  synchronized boolean awaitsGrant() {
    return holder == null && !queue.isEmpty();
  }

  /** Gives the bench to the first in the queue. Call it only if it {@link #awaitsGrant}. */
  synchronized Client grant() {
    Lease next = queue.values().iterator().next();
    queue.remove(next.id);
    next.client = asOfNow(next.client.client());
    holder = next;
    return next.client;
  }

  private Lease find(String id) {
    Lease lease = holder != null && holder.id.equals(id) ? holder : queue.get(id);
    if (lease == null) {
      throw new EndedException();
    }
    return lease;
  }

  private boolean hasRunOut(Lease lease) {
    return clock.nowNs() - lease.renewedNs > lease.ttlNs;
  }

  private static Client asOfNow(String name) {
    return new Client(name, Timestamps.now());
  }
}
