package io.fadectl.cli.commands;

import io.fadectl.InputException;
import io.fadectl.Setting;
import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.Output;
import io.fadectl.cli.options.SignalBandwidthOption;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.cli.options.TapsOptions;
import io.fadectl.measure.explain.Explanation;
import io.fadectl.measure.explain.ExplanationPage;
import io.fadectl.measure.explain.LossAnalysis;
import io.fadectl.measure.explain.LossBurst;
import io.fadectl.measure.explain.PacketLog;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.run.recording.RunHistory;
import io.fadectl.run.setup.ChannelFile;
import io.fadectl.run.setup.ChannelSource;
import io.fadectl.text.Json;
import io.fadectl.text.OutputFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Usage(
    task = Task.TEST,
    summary = "Tell which lost packets the channel caused",
    examples = "fadectl explain night.fadectl packets.csv -o losses.html",
    page = "gain-and-packets.md")
@Command(
    name = "explain",
    description =
        "Holds a radio's packet log against a recording. It finds the offset between their clocks,"
            + " the gain at which packets are lost, and the losses that the channel did not cause.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class ExplainCommand extends Subcommand {
  private static final int MOST_PRINTED = 20;

  @Parameters(
      index = "0",
      paramLabel = "RECORDING",
      description = "From 'run' or 'emulate' with --record.")
  private Path recording;

  @Parameters(
      index = "1",
      paramLabel = "LOG",
      description =
          "CSV with the columns time (seconds since 1970, or ISO 8601), ok (1 or 0) and optionally"
              + " link; a receiver's CSV with time and seq; or the output of ping -D.")
  private Path log;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "HTML",
      description = "Write a page with plots.")
  @Output
  private @Nullable Path output;

  @Option(
      names = "--offset",
      paramLabel = "TIME",
      description =
          "How far the log's clock is ahead of the host's, or of an emulation's samples, such as 0s"
              + " (default: found from the losses).")
  private @Nullable String offset;

  @Option(
      names = "--airtime",
      paramLabel = "TIME",
      description =
          "How long a packet lasts; it is held against the lowest gain in that time (default: 0s).")
  private @Nullable String airtime;

  @About(Subject.CHANNEL)
  @Option(
      names = {"--links", "--link"},
      paramLabel = "LINK",
      split = ",",
      description = "Only these links, such as tx1:rx1,tx2:*.")
  private List<String> links = new ArrayList<>();

  @About(Subject.CHANNEL)
  @Option(
      names = "--start",
      paramLabel = "TIME",
      description = "Where in the recording to begin (default: the first frame).")
  private @Nullable String start;

  @About(Subject.CHANNEL)
  @Option(
      names = "--duration",
      paramLabel = "TIME",
      description = "How much of the recording to use (default: to the end).")
  private @Nullable String duration;

  @Mixin private SignalBandwidthOption signalBandwidth = new SignalBandwidthOption();

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Override
  public Integer call() {
    if (output != null
        && !OutputFile.isStream(output)
        && !Words.lower(output.toString()).matches(".*\\.html?")) {
      throw new InputException(output + ": the page is HTML; end its name in .html");
    }
    var settings =
        signalBandwidth.settings().with(Setting.START, start).with(Setting.DURATION, duration);
    try (ChannelSource source =
        new TapsOptions().open(ChannelFile.recording(recording), settings, this)) {
      return explain(
          source.history(),
          settings.with(Setting.LINKS, links).positions(source.frames().linkNames()));
    }
  }

  private int explain(RunHistory run, List<Integer> positions) {
    var analysis =
        new LossAnalysis(
            run,
            positions,
            PacketLog.read(log, this::warn),
            option("--offset", offset, time -> Quantity.TIME.parse(time, -1e20, 1e20) / 1e9),
            option("--airtime", airtime, time -> Quantity.TIME.parse(time, 0, 60e9) / 1e9)
                .orElse(0.0));
    Explanation explanation = analysis.explanation();
    explanation.gain().caveat(run.frames()).ifPresent(this::warn);
    if (output != null) {
      OutputFile.write(output, ExplanationPage.html(analysis, explanation));
    }
    boolean explained =
        explanation.result() == Explanation.Conclusion.EXPLAINED
            || explanation.result() == Explanation.Conclusion.NO_LOSSES;
    if (json) {
      out().print(Json.text(explanation));
      (explained ? explanation.cautions() : explanation.summary()).forEach(this::note);
    } else {
      explanation.summary().forEach(this::print);
      explanation.links().forEach(this::printLink);
      printGaps(explanation.gaps());
      printUnexplained(explanation);
    }
    return explained ? ExitCode.OK : ExitCode.DEGRADED;
  }

  private void printLink(Explanation.LinkSummary link) {
    String levels =
        link.thresholdDb() == null || link.goodAboveDb() == null
            ? ""
            : "; threshold %s dB, good above %s dB and %s from a fade"
                .formatted(
                    Numbers.fixed(link.thresholdDb(), 1),
                    Numbers.fixed(link.goodAboveDb(), 1),
                    Quantity.TIME.format(1e9 * link.marginS(), 2));
    print(
        "  %s: %s of %s lost%s"
            .formatted(Words.printable(link.link()), link.lost(), link.packets(), levels));
  }

  private void printGaps(List<Explanation.Gap> gaps) {
    if (!gaps.isEmpty()) {
      print("\nThe longest gaps in the traffic:");
    }
    for (Explanation.Gap gap : gaps) {
      String when =
          gap.timeS() == null
              ? Numbers.fixed(gap.time(), 3) + " in the log"
              : Numbers.fixed(gap.timeS(), 3) + " s";
      print(
          Words.printable(
              "  %s s from %s, %s lost  %s"
                  .formatted(Numbers.fixed(gap.durationS(), 3), when, gap.lost(), gap.levels())
                  .stripTrailing()));
    }
  }

  private void printUnexplained(Explanation explanation) {
    List<LossBurst> bursts = LossBurst.of(explanation.unexplained());
    if (bursts.isEmpty()) {
      return;
    }
    print("\n" + explanation.listHeading() + ":");
    bursts.stream().limit(MOST_PRINTED).forEach(this::printBurst);
    int left = bursts.stream().skip(MOST_PRINTED).mapToInt(LossBurst::packets).sum();
    if (left > 0) {
      print("  and " + left + " more; --json lists them all");
    }
  }

  private void printBurst(LossBurst burst) {
    Explanation.LostPacket first = burst.first();
    String others =
        burst.packets() == 1
            ? ""
            : " or above, %s in %s s"
                .formatted(
                    Words.count(burst.packets(), "packet"), Numbers.fixed(burst.durationS(), 3));
    print(
        Words.printable(
            "  %s  %s at %s dB%s  %s"
                .formatted(
                    Numbers.fixed(first.time(), 3),
                    first.link(),
                    Numbers.fixed(burst.lowestGainDb(), 1),
                    others,
                    first.command())));
  }
}
