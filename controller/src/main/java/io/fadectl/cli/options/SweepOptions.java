package io.fadectl.cli.options;

import static io.fadectl.cli.options.Subcommand.option;

import io.fadectl.InputException;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.frames.FrameSequence;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.run.sweep.SweepPlan;
import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Invocation;
import io.fadectl.run.sweep.statistics.Criteria;
import io.fadectl.run.sweep.statistics.Margin;
import io.fadectl.run.sweep.statistics.Requirement;
import io.fadectl.text.InputFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say which points a sweep plays, where it keeps them, and how it judges them. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields
@About(Subject.POINTS)
public final class SweepOptions {
  private static final double GRID_STEP_DB = 5;
  private static final double SEARCH_STEP_DB = 1;

  @About(Subject.FOLDER)
  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "DIR",
      description = "The folder for the results. A sweep that was cut short there goes on.")
  @Output
  private Path folder;

  @Option(
      names = "--seeds",
      paramLabel = "FROM..TO",
      description = "Such as 1..50 or 3,7, in place of --seed (default: the profile's seed).")
  private @Nullable String seeds;

  @Option(
      names = "--loss",
      paramLabel = "FROM..TO",
      description =
          "The loss that is added to the profile's, such as 0dB..40dB or 0dB,6dB,21dB (default:"
              + " 0dB, or those of a list of limits).")
  private @Nullable String loss;

  @Option(
      names = "--loss-step",
      paramLabel = "DB",
      description = "From one loss to the next (default: 5dB, and 1dB for --search).")
  private @Nullable String lossStep;

  @Option(
      names = "--fadings",
      paramLabel = "FADING,...",
      description =
          "Each in turn takes the place of every link's fading, such as rayleigh,measured.")
  private List<String> fadings = new ArrayList<>();

  @About(Subject.VERDICT)
  @Option(
      names = "--require",
      paramLabel = "LIMIT",
      description =
          "A limit on a figure's mean over the seeds: 'mbps>=10' at every loss, or 'per<=0.1@20dB'"
              + " up to that one, or a list with one for each loss, 'mbps>=50@0dB,40@6dB'.")
  private List<String> requirements = new ArrayList<>();

  @Option(
      names = "--search",
      description = "Play only the points that find the loss at which a requirement just holds.")
  private boolean search;

  @About(Subject.VERDICT)
  @Option(
      names = "--baseline",
      paramLabel = "DIR",
      description =
          "An earlier sweep of the same channels. A required figure that is worse now fails.")
  private @Nullable Path baseline;

  @About(Subject.VERDICT)
  @Option(
      names = "--margin",
      paramLabel = "SIZE",
      description =
          "How much worse than the baseline is allowed: 0.5dB, 5%%, or a number in the figure's"
              + " unit (default: 0).")
  private @Nullable String margin;

  @About(Subject.VERDICT)
  @Option(
      names = "--failed-as",
      paramLabel = "NAME=VALUE",
      description = "Expect failed points, and count them as this, such as mbps=0.")
  private List<String> failedAs = new ArrayList<>();

  @About(Subject.FOLDER)
  @Option(
      names = "--label",
      paramLabel = "NAME=TEXT",
      description = "Keep this with the results, such as firmware=v1.2.3.")
  private List<String> labels = new ArrayList<>();

  @About(Subject.TIMING)
  @Option(
      names = "--attempts",
      paramLabel = "N",
      description = "How often to play a point until its channel is clean (default: 3).")
  private @Nullable String attempts;

  @About(Subject.MAPPING)
  @Option(
      names = "--back-off",
      paramLabel = "DB",
      description =
          "Lower all points by this much (default: what the strongest needs on the devices).")
  private @Nullable String backOff;

  @About(Subject.FOLDER)
  @Option(
      names = "--resume",
      description = "Keep the folder's points, play any that are new, and judge them all again.")
  private boolean resume;

  @About(Subject.FOLDER)
  @Option(names = "--force", description = "Replace the results that the folder has.")
  private boolean force;

  public SweepPlan plan(
      FrameSequence channel,
      List<String> lossLinks,
      Invocation invocation,
      List<InputFile> inputs) {
    if (resume && force) {
      throw new InputException("give either --resume or --force");
    }
    Criteria criteria = criteria();
    return new SweepPlan(
        channel,
        grid(
            channel.origin().map(FrameSequence.Origin::seed).orElse(0L), criteria.listedLossesDb()),
        lossLinks,
        search,
        option("--back-off", backOff, text -> Quantity.LEVEL.parse(text, 0, 200)),
        Subcommand.count("--attempts", attempts, 1, 1000).orElse(SweepPlan.DEFAULT_ATTEMPTS),
        criteria,
        Optional.ofNullable(baseline),
        folder,
        force
            ? SweepPlan.Existing.REPLACE
            : resume ? SweepPlan.Existing.EXTEND : SweepPlan.Existing.CONTINUE_IF_SAME,
        invocation,
        FigureOptions.byName("--label", labels, text -> text),
        inputs);
  }

  private Criteria criteria() {
    return new Criteria(
        requirements.stream()
            .flatMap(
                text -> option("--require", text, Requirement::parseAll).orElseThrow().stream())
            .toList(),
        option("--margin", margin, Margin::parse).orElse(Margin.NONE),
        FigureOptions.byName(
            "--failed-as",
            failedAs,
            text -> Numbers.parse(text, -Double.MAX_VALUE, Double.MAX_VALUE)));
  }

  private Grid grid(long ownSeed, List<Double> listedDb) {
    double stepDb =
        option("--loss-step", lossStep, text -> Quantity.LEVEL.parse(text, 0.01, 400))
            .orElse(search ? SEARCH_STEP_DB : GRID_STEP_DB);
    return new Grid(
        option("--seeds", seeds, Grid::parseSeeds).orElse(List.of(ownSeed)),
        option("--loss", loss, text -> Grid.parseLosses(text, stepDb))
            .orElse(listedDb.isEmpty() ? List.of(0.0) : listedDb),
        fadings.isEmpty()
            ? List.of(Grid.OWN_FADING)
            : Grid.parseFadings(String.join(",", fadings)));
  }
}
