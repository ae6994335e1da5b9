package io.fadectl.run.serve;

import static java.util.Objects.requireNonNull;

import io.fadectl.InputException;
import io.fadectl.Setting;
import io.fadectl.run.Job;
import io.fadectl.run.JobOptions;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.lock.Claim;
import io.fadectl.run.report.DeviceKind;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.report.Verdict;
import io.fadectl.run.schedule.OpenDevices;
import io.fadectl.run.setup.BenchSetup;
import io.fadectl.run.setup.ChannelFile;
import io.fadectl.run.setup.ChannelSource;
import io.fadectl.run.setup.UserSettings;
import io.fadectl.text.Json;
import io.fadectl.text.OutputFile;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One job of a server. Any thread may watch it. */
public final class Case {
  private static final int MOST_WARNINGS = 50;
  private static final String WARNING = "warning: ";

  /**
   * A case, as its server tells of it.
   *
   * @param client null if it was loaded without a lease
   * @param result null until it has ended
   * @param report like the recording, a file on the server's host; null if there is none
   * @param command a line for a POSIX shell that plays the same frames; null if it was changed live
   *     and has no recording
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
  private volatile Bench bench;
  private volatile List<String> interruptions = List.of();
  private volatile @Nullable Job job;
  private volatile @Nullable Thread thread;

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
      source.missingNoise(setup.settings()).ifPresent(warn);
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
    return record().summary();
  }

  /** It does not hold on to the job. */
  CaseRecord record() {
    Job.Phase phase = job().phase();
    RunReport report = job().report();
    boolean ended = phase == Job.Phase.ENDED;
    Stream<String> doubts =
        report.devices().stream()
            .filter(device -> device.kind() == DeviceKind.PLAYBACK)
            .flatMap(
                device ->
                    device.remarks().unconfirmed().stream()
                        .map(what -> device.name() + ": not confirmed: " + what));
    UserSettings settings = setup.settings().with(Setting.WAIT, null);
    return new CaseRecord(
        new Summary(
            number,
            request.name().orElse(null),
            client.orElse(null),
            request.profile(),
            Optional.ofNullable(report.settings().seed()).map(String::valueOf).orElse(null),
            report.startedAt(),
            phase,
            ended ? report.result() : null,
            report.problems(),
            Stream.concat(warnings.stream(), doubts).toList(),
            ended ? reportPath.toString() : null,
            recording.map(Path::toString).orElse(null),
            report.changes().isEmpty() ? file.command(settings, Optional.empty()) : null),
        // The user's own file may be edited, while the recording stays as it was played.
        recording
            .filter(
                any -> ended && report.frames().planned() > 0 && bench.playbackDevice().isEmpty())
            .filter(any -> !file.isShipped() || !report.changes().isEmpty())
            .map(path -> file.command(settings, Optional.of(path))));
  }

  /** Its file and seed, in words. */
  String channel() {
    return file.fullName()
        + source.frames().origin().map(origin -> " with seed " + origin.seed()).orElse("");
  }

  /**
   * Makes the job, on the devices that are open. No other case may be under way.
   *
   * @param atEnd is called before the case counts as ended
   * @throws InputException if they cannot play it
   */
  void prepare(OpenDevices open, NanoClock clock, Consumer<RunReport> atEnd) {
    Bench connected = open.reuse(bench);
    JobOptions options = JobOptions.steered(source.description(), source.loop(), recording);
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
    made.keepReportWith(atEnd.andThen(report -> OutputFile.write(reportPath, Json.text(report))));
    bench = connected;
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

  List<String> linkNames() {
    return source.frames().linkNames();
  }

  /** Once it is prepared, with the devices that it plays on. */
  Bench bench() {
    return bench;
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
