package io.fadectl.cli.commands;

import io.fadectl.InputException;
import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.Output;
import io.fadectl.cli.options.ProfileOptions;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.cli.options.TapsOptions;
import io.fadectl.cli.options.TrendOptions;
import io.fadectl.device.LinkId;
import io.fadectl.measure.LinkGain;
import io.fadectl.measure.LinkRows;
import io.fadectl.measure.plot.BothWays;
import io.fadectl.measure.plot.GainCsv;
import io.fadectl.measure.plot.GainPlot;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import io.fadectl.run.recording.RunHistory;
import io.fadectl.run.setup.ChannelSource;
import io.fadectl.run.sweep.report.Trend;
import io.fadectl.run.sweep.report.TrendPage;
import io.fadectl.text.OutputFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Usage(
    task = Task.DESCRIBE,
    summary = "Draw a channel's gain, or the trend over sweeps",
    examples = {"fadectl plot relay-blocked -o gain.html", "fadectl plot nights/* -o trend.html"},
    page = "gain-and-packets.md")
@Command(
    name = "plot",
    description =
        "Draws each link's gain against time, without playing anything. In place of a profile, it"
            + " also takes a recording or a file of taps. Given sweeps' folders, it draws the trend"
            + " of their thresholds.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class PlotCommand extends Subcommand {
  private enum Format {
    HTML,
    SVG,
    CSV
  }

  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "FILE",
      description =
          "A page (.html), a picture (.svg), or the gain of every frame (.csv); - for CSV on"
              + " standard output.")
  @Output
  private Path output;

  @Option(
      names = "--narrowband",
      description =
          "Give the gain at the carrier, and not the power of all taps or of the signal's band.")
  private boolean narrowband;

  @Option(
      names = "--combined",
      description = "Give a link with several antennas one gain: the mean power of its pairs.")
  private boolean combined;

  @Mixin private ProfileOptions profileOptions = new ProfileOptions();
  @Mixin private TapsOptions tapsOptions = new TapsOptions();

  @Parameters(
      index = "1..*",
      paramLabel = "FOLDER",
      description = "After a sweep's folder in place of the profile: those of other sweeps.")
  private List<String> otherFolders = new ArrayList<>();

  @Mixin private TrendOptions trendOptions = new TrendOptions();

  @Override
  public Integer call() {
    Format format = format();
    Optional<Trend> trend =
        trendOptions.trend(profileOptions.name(), otherFolders, this::strayForTrend);
    if (trend.isPresent()) {
      return plot(trend.get(), format);
    }
    try (ChannelSource source = profileOptions.open(tapsOptions, this)) {
      return plot(source.history(), format);
    }
  }

  private Stream<String> strayForTrend() {
    return Stream.of(
            givenOf("profileOptions"),
            givenOf("tapsOptions"),
            Stream.of("--narrowband").filter(any -> narrowband),
            Stream.of("--combined").filter(any -> combined))
        .flatMap(names -> names);
  }

  private int plot(Trend trend, Format format) {
    OutputFile.write(
        output,
        switch (format) {
          case HTML -> TrendPage.html(trend);
          case SVG -> TrendPage.svg(trend);
          case CSV -> TrendPage.csv(trend);
        });
    trend.summary().forEach(OutputFile.isStandardOutput(output) ? this::note : this::print);
    trend.caveat().ifPresent(this::warn);
    note("wrote the trend to " + output);
    return ExitCode.OK;
  }

  private int plot(RunHistory run, Format format) {
    run.frames().profile().flatMap(Profile::undersampling).ifPresent(this::warn);
    List<LinkRows> links = LinkRows.of(run.frames(), combined);
    LinkGain gain = LinkGain.of(run.frames(), narrowband);
    gain.caveat(run.frames()).ifPresent(this::warn);
    String written = LinkRows.count(run.frames(), links);
    if (format == Format.CSV) {
      GainCsv.write(run, gain, links, output);
    } else {
      List<LinkRows> charts = BothWays.once(run, links);
      var plot = new GainPlot(run, gain, charts);
      OutputFile.write(output, format == Format.HTML ? plot.html() : plot.svg());
      if (charts.size() > GainPlot.MOST_LINKS) {
        boolean canCombine = !combined && run.frames().linkIds().stream().anyMatch(LinkId::isPair);
        warn(
            "only the first %s of %s are drawn; pick others with --links%s"
                .formatted(
                    GainPlot.MOST_LINKS,
                    charts.size() < links.size()
                        ? charts.size() + " charts for " + written
                        : written,
                    canCombine ? ", or draw each link once with --combined" : ""));
        written = Words.count(GainPlot.MOST_LINKS, "chart");
      }
    }
    note(
        "wrote %s of %s to %s"
            .formatted(Words.count(run.times().count(), "frame"), written, output));
    return ExitCode.OK;
  }

  private Format format() {
    return Stream.of(Format.values())
        .filter(format -> Words.lower(output.toString()).endsWith("." + Words.label(format)))
        .findFirst()
        .or(() -> Optional.of(Format.CSV).filter(any -> OutputFile.isStream(output)))
        .orElseThrow(
            () ->
                new InputException(
                    output + ": the name does not tell the format; end it in .html, .svg or .csv"));
  }
}
