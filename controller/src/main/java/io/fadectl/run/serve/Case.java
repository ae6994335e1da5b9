package io.fadectl.run.serve;

import static java.util.Objects.requireNonNull;

import io.fadectl.InputException;
import io.fadectl.Setting;
import io.fadectl.run.Job;
import io.fadectl.run.JobOptions;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.lock.Claim;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.report.Verdict;
import io.fadectl.run.schedule.OpenDevices;
import io.fadectl.run.schedule.StartTrigger;
import io.fadectl.run.setup.BenchSetup;
import io.fadectl.run.setup.ChannelFile;
import io.fadectl.run.setup.ChannelSource;
import io.fadectl.text.Json;
import io.fadectl.text.OutputFile;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One job of a server. Any thread may watch it. */
public final class Case {
  private static final int MOST_WARNINGS = 50;
  private static final String WARNING = "warning: ";

  /**
   * All that a server remembers of a case.
   *
   * @param client null if it was loaded without a lease
   * @param result null until it has ended
   * @param report like the recording, a file on the server's host; null if there is none
   * @param command a line for a POSIX shell that plays the same frames; null if it was changed live
   *     and not recorded
   */
  public record Summary(
      long number,
      @Nullable String name,
      @Nullable String client,
      String profile,
      @Nullable String seedText,
      @Nullable String startedAt,
      Job.Phase phase,
      @Nullable Verdict result,
      List<String> problems,
      List<String> warnings,
      @Nullable String report,
      @Nullable String recording,
      @Nullable String command) {}

  private final long number;
  private final CaseRequest request;
  private final Optional<String> client;
  private final Path reportPath;
  private final Optional<Path> recording;
  private final Consumer<String> log;
  private final Set<String> warnings = new CopyOnWriteArraySet<>();
  private final ChannelFile file;
  private final BenchSetup setup;
  private final ChannelSource source;
  private final Bench bench;
  private volatile List<String> interruptions = List.of();
  private volatile @Nullable Job job;
  private volatile @Nullable Thread thread;
  private volatile @Nullable Bench played;

  /** Reads the channel and the bench's files, and touches no device. */
  Case(
      long number,
      CaseRequest request,
      Optional<String> client,
      ServerOptions server,
      Consumer<String> log) {
    this.number = number;
    this.request = request;
    this.client = client;
    this.log = log;
    reportPath = server.cases().report(number);
    recording = Optional.of(server.cases().recording(number)).filter(any -> request.records());
    Consumer<String> warn = text -> tell(WARNING + text);
    file = server.profiles().find(request.profile(), warn);
    setup = server.bench().with(request.settings()::over);
    source = new ChannelSource(file, setup.settings(), Optional.empty(), false, this::tell, warn);
    try {
      bench = setup.bench(source.frames(), server.context());
      // These throw for a bad setting, and for a channel that the bench names twice.
      var unused = List.of(setup.runOptions(bench), Claim.of(bench));
    } catch (RuntimeException e) {
      source.close();
      throw e;
    }
  }

  public long number() {
    return number;
  }

  public Job job() {
    return requireNonNull(job);
  }

  /** Adds to what its client is warned of. */
  public void warn(String text) {
    tell(WARNING + text);
  }

  public Summary summary() {
    Job.Phase phase = job().phase();
    RunReport report = job().report();
    boolean ended = phase == Job.Phase.ENDED;
    Optional<Path> recorded = recording.filter(Files::exists);
    boolean changedLive = !report.changes().isEmpty();
    return new Summary(
        number,
        request.name().orElse(null),
        client.orElse(null),
        request.profile(),
        Optional.ofNullable(report.settings().seed()).map(String::valueOf).orElse(null),
        report.startedAt(),
        phase,
        ended ? report.result() : null,
        report.problems(),
        List.copyOf(warnings),
        ended && Files.exists(reportPath) ? reportPath.toString() : null,
        recorded.map(Path::toString).orElse(null),
        changedLive && recorded.isEmpty()
            ? null
            : file.command(
                setup.settings().with(Setting.WAIT, null), recorded.filter(any -> changedLive)));
  }

  /**
   * Makes the job, on the devices that are open. No other case may be under way.
   *
   * @throws InputException if they cannot play it
   */
  void prepare(OpenDevices open, NanoClock clock) {
    Bench connected = open.reuse(bench);
    var options =
        new JobOptions(
            source.description(),
            source.loop(),
            true,
            StartTrigger.When.RELEASED,
            recording,
            false,
            Optional.empty(),
            Optional.empty());
    Job made =
        Job.onDevices(
            source.frames(),
            connected,
            setup.runOptions(connected),
            options,
            Optional.of(open),
            clock,
            this::tell);
    made.addCheck(() -> new RunReport.Check("server", interruptions));
    made.keepReportWith(report -> OutputFile.write(reportPath, Json.text(report)));
    played = connected;
    job = made;
  }

  /** Readies the job on a thread of its own, where it waits to be started. */
  void begin() {
    thread = Times.startDaemon("fadectl-case", this::play);
  }

  /** Whether it has been started, and is not over. */
  boolean isUnderWay() {
    return job().phase() != Job.Phase.WAITING && !isOver();
  }

  boolean isOver() {
    return job().phase() == Job.Phase.ENDED || !requireNonNull(thread).isAlive();
  }

  /** Ends it now, unless it is over, and waits for the safe state. With a cause it is not clean. */
  void end(Optional<String> cause) {
    if (cause.isPresent()) {
      interruptions = List.of(cause.get());
      job().interrupt();
    } else {
      job().finish();
    }
    Times.join(requireNonNull(thread));
  }

  /** With the devices that it was prepared on. */
  Bench bench() {
    return requireNonNull(played);
  }

  /** Its frames cannot be read afterwards. */
  void close() {
    source.close();
  }

  private void play() {
    try {
      var unused = job().play();
    } catch (InputException inTheReport) {
      // The devices' real limits forbid it, or its recording could not be made.
    }
  }

  private void tell(String line) {
    if (line.startsWith(WARNING) && warnings.size() < MOST_WARNINGS) {
      warnings.add(line.substring(WARNING.length()));
    }
    log.accept("case " + number + ": " + line);
  }
}
