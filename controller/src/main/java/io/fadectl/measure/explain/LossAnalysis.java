package io.fadectl.measure.explain;

import static java.util.stream.Collectors.toSet;

import io.fadectl.InputException;
import io.fadectl.device.LinkId;
import io.fadectl.frames.live.Loop;
import io.fadectl.measure.LinkGain;
import io.fadectl.measure.LinkRows;
import io.fadectl.model.FrameTimes;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.run.UserCommand;
import io.fadectl.run.recording.RunHistory;
import io.fadectl.text.CsvCells;
import io.fadectl.time.Times;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.Precision;

/** Holds a packet log against a recording. */
public final class LossAnalysis {
  /** With a curve that is wider, an error of the times is likelier than so soft a receiver. */
  private static final double WIDEST_SHARP_DB = 6;

  private static final int LEAST_STEPS_PER_DIP = 10;

  final RunHistory run;
  final Alignment alignment;

  /** Empty if the log could not be laid over the recording, or over any one of its links. */
  final List<LinkLosses> links;

  private final Optional<LossCurve> common;
  private final boolean isAmbiguous;
  private final boolean offsetWasGiven;
  private final List<Explanation.Gap> gaps;

  /**
   * Finds the clock, unless its offset is given, and then the threshold.
   *
   * @param chosen the positions of the links to look at
   * @param offsetS the log's clock less the recording's
   * @param airtimeS how long a packet lasts from its time in the log
   */
  public LossAnalysis(
      RunHistory run,
      List<Integer> chosen,
      PacketLog log,
      Optional<Double> offsetS,
      double airtimeS) {
    this.run = run;
    offsetWasGiven = offsetS.isPresent();
    alignment =
        Alignment.find(run, chosen, log, offsetS.map(s -> new LogClock(startS() + s, 0)), airtimeS);
    gaps = gaps(chosen, log);
    if (alignment.clock().isEmpty()) {
      isAmbiguous = false;
      common = Optional.empty();
      links = List.of();
      return;
    }
    LogClock clock = alignment.clock().get();
    var counts = new LossCounts();
    alignment.links().forEach(link -> link.counts(clock).bins().forEach(counts::add));
    if (counts.sent() == 0) {
      throw new InputException(
          "at this offset no packet falls into what was played: %s begins %s s after the recording"
              .formatted(
                  log.name(),
                  Numbers.fixed(clock.elapsedS(LoggedLink.span(alignment.links()).fromS()), 3)));
    }
    isAmbiguous = alignment.isAmbiguous();
    boolean related =
        !isAmbiguous && (offsetS.isEmpty() || LinkLosses.dependOnGain(alignment.links(), clock));
    common = related ? commonCurve(counts, clock) : Optional.empty();
    links =
        isAmbiguous
            ? List.of()
            : alignment.links().stream().map(link -> LinkLosses.of(link, clock, common)).toList();
  }

  public Explanation explanation() {
    Optional<LogClock> clock = alignment.clock();
    long packets = alignment.links().stream().mapToLong(link -> link.lost.length).sum();
    long lost = alignment.links().stream().mapToLong(LoggedLink::losses).sum();
    long outside = clock.map(this::outsideRecording).orElse(0L);
    long played =
        clock.stream()
            .flatMap(known -> alignment.links().stream().map(link -> link.played(known).count()))
            .mapToLong(count -> count)
            .sum();
    return new Explanation(
        result(lost),
        recordingClock(),
        clock.map(found -> rounded(found.startS() - startS(), 6)).orElse(null),
        clock.map(found -> rounded(1e6 * found.drift(), 2)).orElse(null),
        common.map(curve -> rounded(curve.thresholdDb(), 2)).orElse(null),
        common.map(curve -> rounded(curve.widthDb(), 2)).orElse(null),
        alignment.gain(),
        alignment.gain() == LinkGain.AT_CARRIER,
        packets,
        lost,
        outside,
        clock.isEmpty() ? 0 : packets - outside - played,
        links.stream().mapToLong(link -> link.inGoodChannel().count()).sum(),
        cautions(),
        links.stream().map(this::summary).toList(),
        links.stream()
            .flatMap(link -> link.unexplained().mapToObj(i -> lostPacket(link.link, i)))
            .sorted(Comparator.comparingDouble(Explanation.LostPacket::time))
            .toList(),
        gaps);
  }

  /** With the gains of the links of the log's radios, or of all if those are not known. */
  private List<Explanation.Gap> gaps(List<Integer> chosen, PacketLog log) {
    List<LinkId> ids = run.frames().linkIds();

    Set<String> names = alignment.links().stream().map(this::name).collect(toSet());
    Set<String> radios =
        alignment.links().stream()
            .flatMap(link -> link.gain.rows.ends(ids).stream())
            .collect(toSet());
    List<LinkRows> around =
        LinkRows.combine(run.frames(), chosen).stream()
            .filter(link -> !log.namesLinks() || link.ends(ids).stream().anyMatch(radios::contains))
            .toList();
    List<PacketLog.Packet> packets =
        log.packets().stream()
            .filter(
                packet ->
                    !log.namesLinks()
                        || names.contains(Normalizer.normalize(packet.link(), Normalizer.Form.NFC)))
            .toList();
    return TrafficGaps.of(packets, run, around, alignment.gain(), alignment.clock());
  }

  String name(LoggedLink link) {
    return link.gain.rows.name();
  }

  /** A packet's time of arrival in the recording. */
  double timeS(LoggedLink link, int packet) {
    return run.times().startNs() / 1e9
        + alignment.clock().orElseThrow().elapsedS(link.timesS[packet]);
  }

  /**
   * Links at very different levels may show no threshold together. The clearest one then serves.
   */
  private Optional<LossCurve> commonCurve(LossCounts all, LogClock clock) {
    return Stream.concat(Stream.of(all), alignment.links().stream().map(link -> link.counts(clock)))
        .filter(counts -> counts.bestSplit().evidence() > 0)
        .max(Comparator.comparingDouble(counts -> counts.bestSplit().evidence()))
        .map(LossCurve::estimate);
  }

  private Explanation.Conclusion result(long lost) {
    if (lost == 0
        || (!links.isEmpty() && links.stream().allMatch(link -> link.counts.lost() == 0))) {
      return Explanation.Conclusion.NO_LOSSES;
    }
    if (links.isEmpty()) {
      return isAmbiguous ? Explanation.Conclusion.SEVERAL_LINKS : Explanation.Conclusion.NO_MATCH;
    }
    return common.isEmpty()
        ? Explanation.Conclusion.NO_THRESHOLD
        : Explanation.Conclusion.EXPLAINED;
  }

  /** Signs that the log's times do not tell which gain a packet met. */
  private List<String> cautions() {
    List<String> cautions = new ArrayList<>();
    if (!isAmbiguous && !alignment.rivals().isEmpty()) {
      cautions.add(
          "The log names no links. Its losses follow "
              + Words.printable(name(alignment.links().get(0)))
              + " alone, so all its packets are taken to have crossed that link.");
    }
    double dipIntervalS = alignment.links().get(0).gain.dipIntervalS();
    String dips = "the gain dips about every " + Quantity.formatNs(Math.round(1e9 * dipIntervalS));
    if (dipIntervalS < LEAST_STEPS_PER_DIP
        && alignment.links().stream()
            .flatMapToDouble(link -> DoubleStream.of(link.sentS))
            .allMatch(timeS -> timeS == Math.rint(timeS))) {
      cautions.add(
          "The log has only whole seconds, but "
              + dips
              + ", so a threshold may be off by several dB. Log finer times.");
    } else if (common.filter(curve -> curve.widthDb() > WIDEST_SHARP_DB).isPresent()) {
      cautions.add(
          "The threshold is blurred: it may be off by several dB, and fades may have caused"
              + " losses that are listed. Inexact times, retries and long packets do that when "
              + dips
              + ". Log when each packet was sent, and give --airtime."
              + (offsetWasGiven
                  ? " A wrong --offset does it too; leave that out to have it found."
                  : ""));
    }
    return cautions;
  }

  private long outsideRecording(LogClock clock) {
    return alignment.links().stream()
        .mapToLong(
            link ->
                DoubleStream.of(link.timesS)
                    .filter(s -> !link.gain.covers(clock.elapsedS(s)))
                    .count())
        .sum();
  }

  private Explanation.LinkSummary summary(LinkLosses link) {
    return new Explanation.LinkSummary(
        name(link.link),
        link.counts.sent(),
        link.counts.lost(),
        link.curve.map(curve -> rounded(curve.thresholdDb(), 2)).orElse(null),
        link.curve.map(any -> rounded(link.goodAboveDb, 2)).orElse(null),
        rounded(link.marginS, 6));
  }

  private Explanation.LostPacket lostPacket(LoggedLink link, int packet) {
    double timeS = timeS(link, packet);
    FrameTimes times = run.times();
    long lengthNs = Math.max(Times.SECOND, times.period().timeNs(2));
    long fromNs = Math.round(10 * timeS) * Times.SECOND / 10 - lengthNs / 2;
    fromNs = Math.max(times.startNs(), Math.min(fromNs, times.endNs() - lengthNs));
    var span = new Loop.Span(fromNs, Math.min(times.endNs(), fromNs + lengthNs));
    return new Explanation.LostPacket(
        link.sentS[packet],
        rounded(timeS, 6),
        name(link),
        rounded(link.gainDb(packet, alignment.clock().orElseThrow()), 2),
        UserCommand.shellLine(commandToRepeat(span)));
  }

  private List<String> commandToRepeat(Loop.Span span) {
    String file = run.frames().name();
    return switch (recordingClock()) {
      case HOST -> List.of("fadectl", "replay", file, "--loop", span.text());
      case SAMPLES ->
          List.of(
              "fadectl",
              "emulate",
              file,
              "--start",
              CsvCells.seconds(span.fromNs()) + "s",
              "--duration",
              CsvCells.seconds(span.toNs() - span.fromNs()) + "s");
    };
  }

  private Explanation.Clock recordingClock() {
    return run.wallTime(run.times().startNs()).isPresent()
        ? Explanation.Clock.HOST
        : Explanation.Clock.SAMPLES;
  }

  /** What the recording's clock read at the first frame that is used. */
  private double startS() {
    long startNs = run.times().startNs();
    return run.wallTime(startNs).map(PacketLog::epochS).orElse(run.elapsedNs(startNs) / 1e9);
  }

  private static double rounded(double value, int decimals) {
    return Precision.round(value, decimals) + 0.0;
  }
}
