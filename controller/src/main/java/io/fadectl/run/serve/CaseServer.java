package io.fadectl.run.serve;

import static java.util.stream.Collectors.joining;

import io.fadectl.device.DeviceException;
import io.fadectl.device.SafeState;
import io.fadectl.notation.Words;
import io.fadectl.run.Job;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.lock.Claim;
import io.fadectl.run.lock.DeviceLock;
import io.fadectl.run.report.RunReport;
import io.fadectl.text.FileClaims;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds a bench, and plays case after case on it for clients that take turns. One thread of its own
 * loads the cases, hands the bench on and looks after the devices, so none of these overlap. Any
 * thread may call it.
 */
public final class CaseServer implements AutoCloseable {
  public static final int REMEMBERED_CASES = 100;
  private static final long TICK_NS = 50 * Times.MS;
  private static final long CHECK_EVERY_NS = 5 * Times.SECOND;

  /** Is called on the server's thread. */
  public interface Listener {
    /** Before the case is readied. To throw refuses it. */
    void loading(Case next);

    /**
     * The bench has been muted, and what has been set so far no longer holds.
     *
     * @param leaseBegins or else one has ended
     */
    void clientChanged(boolean leaseBegins);
  }

  private final ServerOptions options;
  private final RunOptions runOptions;
  private final NanoClock clock;
  private final Consumer<String> log;
  private final Leases leases;
  private final HeldBench bench;
  private final DeviceLock lock;
  private final CaseSequence sequence = new CaseSequence();
  private final List<Listener> listeners = new CopyOnWriteArrayList<>();
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("fadectl-server", true));

  /** The cases before the current one, the latest first. */
  private final Deque<CaseRecord> earlier = new ArrayDeque<>();

  private volatile @Nullable Case current;

  /** Whether the current case's end has been dealt with. */
  private boolean isSettled = true;

  private boolean isConnected;
  private long nextCheckNs;

  /**
   * Checks the options, and touches no hardware.
   *
   * @param leaseClock by which leases run out and devices are checked
   * @param log must not block, as the devices' threads call it
   */
  public CaseServer(ServerOptions options, NanoClock leaseClock, Consumer<String> log) {
    this.options = options;
    this.log = log;
    clock = leaseClock;
    runOptions = options.bench().runOptions();
    leases = new Leases(clock);
    lock = new DeviceLock(log);
    bench = new HeldBench(options.bench().uris(), options.context(), runOptions.wording(), log);
  }

  /**
   * Locks the devices and the folder, connects and mutes. Call it once, before any client comes.
   */
  public void open(BooleanSupplier cancelled) throws DeviceException {
    List<Claim> claims = new ArrayList<>(bench.claims());
    claims.add(Claim.of(options.cases().path()));
    Optional<DeviceLock.Refusal> refusal =
        lock.acquire("server", claims, runOptions.waitNs(), cancelled);
    if (refusal.isPresent()) {
      throw new DeviceException(refusal.get().text(runOptions.wording()));
    }
    Rehearsal.play(options.cases(), bench.open(), log);
    options.cases().findEarlierCases();
    bench.connect(runOptions.safeState(), cancelled);
    isConnected = true;
    nextCheckNs = clock.nowNs() + CHECK_EVERY_NS;
    var unused =
        thread.scheduleWithFixedDelay(this::tickOrLog, TICK_NS, TICK_NS, TimeUnit.NANOSECONDS);
  }

  public void addListener(Listener listener) {
    listeners.add(listener);
  }

  /** A job that is never played, on which other code can warm up. */
  public Job sampleJob() {
    return Rehearsal.unplayed(options.cases());
  }

  public RunOptions runOptions() {
    return runOptions;
  }

  public Leases leases() {
    return leases;
  }

  public List<HeldBench.State> devices() {
    return bench.states();
  }

  /** The case that was loaded last, also once it has ended. */
  public Optional<Case> current() {
    return Optional.ofNullable(current);
  }

  /** The latest cases, the current one first. */
  public synchronized List<Case.Summary> cases(int most) {
    return Stream.concat(current().map(Case::record).stream(), earlier.stream())
        .limit(most)
        .map(CaseRecord::summary)
        .toList();
  }

  /** Queues a client. If the bench is free, the client has it on return. */
  public CompletableFuture<Leases.Standing> acquire(String client, long ttlNs) {
    return onThread(
        () -> {
          String lease = leases.add(client, ttlNs);
          tick();
          return leases.renew(lease);
        });
  }

  /** Ends a lease. A case that its client has left playing is stopped, and the bench is muted. */
  public CompletableFuture<List<HeldBench.State>> release(String lease) {
    return onThread(
        () -> {
          if (leases.remove(lease)) {
            clear(Optional.empty(), /* leaseBegins= */ false);
          }
          List<HeldBench.State> left = bench.states();
          tick();
          return left;
        });
  }

  /** Readies a case, in place of one that has ended or was never started. */
  public CompletableFuture<Case> load(CaseRequest request, Optional<String> lease) {
    return onThread(() -> FileClaims.apart(() -> loadNow(request, lease)));
  }

  /** Whether a device is playing, or has not confirmed its safe state. */
  public boolean mayBeUnsafe() {
    return current().filter(Case::isUnderWay).isPresent()
        || devices().stream().anyMatch(state -> state.output() == HeldBench.Output.UNKNOWN);
  }

  /** Ends the case that is under way, mutes the bench and lets go of it. */
  @Override
  public void close() {
    if (thread.isShutdown()) {
      return;
    }
    CompletableFuture<Boolean> closed = onThread(this::closeNow);
    thread.shutdown();
    closed.join();
  }

  private boolean closeNow() {
    try (lock;
        bench) {
      if (isConnected) {
        isConnected = false;
        clear(Optional.of("the server was stopped"), /* leaseBegins= */ false);
      }
      current().ifPresent(Case::close);
      return true;
    }
  }

  private Case loadNow(CaseRequest request, Optional<String> lease) {
    tick();
    leases.requireAccess(lease);
    requireNoCaseUnderWay();
    long number =
        Math.max(options.cases().nextNumber(), current().map(Case::number).orElse(0L) + 1);
    var next = new Case(number, request, leases.holder().map(Leases.Client::client), options, log);
    try {
      requireNoCaseUnderWay();
      endCase(Optional.of("another case was loaded in its place"));
      if (runOptions.safeState() == SafeState.HOLD && sequence.leavesChannelsOut(next)) {
        bench.mute();
      }
      bench.requireReady();
      options.cases().make();
      next.prepare(
          bench.open(),
          options.context().clock(),
          report -> bench.afterCase(next.bench(), report, runOptions.safeState()));
      sequence.check(next);
      listeners.forEach(listener -> listener.loading(next));
    } catch (RuntimeException e) {
      next.close();
      throw e;
    }

    sequence.add(next);
    next.begin();
    isSettled = false;
    Optional<Case> previous = current();
    synchronized (this) {
      previous.ifPresent(over -> earlier.addFirst(over.record()));
      if (earlier.size() >= REMEMBERED_CASES) {
        earlier.removeLast();
      }
      current = next;
    }
    previous.ifPresent(Case::close);
    limitFolder(next);
    return next;
  }

  private void requireNoCaseUnderWay() {
    current()
        .filter(Case::isUnderWay)
        .ifPresent(
            playing -> {
              throw new IllegalStateException(
                  "case " + playing.number() + " is playing; stop it first");
            });
  }

  /** To throw would cancel all later ticks, and no lease would run out again. */
  private void tickOrLog() {
    try {
      tick();
      if (isConnected && isSettled && clock.nowNs() >= nextCheckNs) {
        try {
          bench.check();
        } finally {
          nextCheckNs = clock.nowNs() + CHECK_EVERY_NS;
        }
      }
    } catch (RuntimeException | Error bug) {
      log.accept("warning: this is a bug in fadectl: " + bug);
    }
  }

  private void tick() {
    if (!isConnected) {
      return;
    }
    Optional<Leases.Client> gone = leases.expire();
    if (gone.isPresent()) {
      String cause = "the lease of " + Words.quote(gone.get().client()) + " ran out";
      log.accept(cause);
      clear(Optional.of(cause), /* leaseBegins= */ false);
    }
    Case last = current;
    if (last != null && !isSettled) {
      if (last.isOver()) {
        endCase(Optional.empty());
      } else {
        limitFolder(last);
      }
    }
    if (leases.awaitsGrant() && current().filter(Case::isUnderWay).isEmpty()) {
      clear(Optional.of("a client with a lease took the bench"), /* leaseBegins= */ true);
      log.accept("the bench is held by " + leases.grant());
    }
  }

  private void limitFolder(Case playing) {
    if (!options.cases().makeRoomFor(playing.number(), log)) {
      endCase(Optional.of("its recording grew to over half of all that the server may keep"));
    }
  }

  /** Leaves nothing of the last client on the bench. */
  private void clear(Optional<String> cause, boolean leaseBegins) {
    endCase(cause);
    bench.mute();
    nextCheckNs = clock.nowNs() + CHECK_EVERY_NS;
    sequence.clientChanged();
    listeners.forEach(listener -> listener.clientChanged(leaseBegins));
  }

  /** The cause spoils only a case that is not over yet. */
  private void endCase(Optional<String> cause) {
    Case last = current;
    if (last == null || isSettled) {
      return;
    }
    last.end(cause);
    isSettled = true;
    RunReport report = last.job().report();

    options.cases().add(last.number());
    log.accept(
        "case %s: %s%s"
            .formatted(
                last.number(),
                report.result(),
                report.problems().stream().map(problem -> "; " + problem).collect(joining())));
  }

  private <T> CompletableFuture<T> onThread(Supplier<T> step) {
    try {
      return CompletableFuture.supplyAsync(step, thread);
    } catch (RejectedExecutionException closed) {
      throw new IllegalStateException("the server is stopping", closed);
    }
  }
}
