package io.fadectl.run.sweep;

import io.fadectl.InputException;
import io.fadectl.frames.FrameSequence;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Invocation;
import io.fadectl.run.sweep.statistics.Criteria;
import io.fadectl.run.sweep.statistics.Margin;
import io.fadectl.run.sweep.statistics.Requirement;
import io.fadectl.text.InputFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * All that a sweep is asked to do. It refuses what does not go together.
 *
 * @param lossLinks names or patterns of the links that get the added loss; all if it is empty
 * @param search whether to play only the points that find each requirement's threshold
 * @param backOffDb in place of the one that the sweep would choose
 * @param attempts how often a point is played until its channel is clean
 * @param labels the user's own words on the sweep, such as its firmware
 * @param inputs the files of the channel and the bench
 */
public record SweepPlan(
    FrameSequence channel,
    Grid grid,
    List<String> lossLinks,
    boolean search,
    Optional<Double> backOffDb,
    int attempts,
    Criteria criteria,
    Optional<Path> baseline,
    Path folder,
    Existing existing,
    Invocation invocation,
    Map<String, String> labels,
    List<InputFile> inputs) {
  public static final int DEFAULT_ATTEMPTS = 3;

  /** What becomes of a sweep that the folder has already. */
  public enum Existing {
    /** It goes on if it is this very sweep and is not finished. Any other is refused. */
    CONTINUE_IF_SAME,
    /** Its points are kept, and those that this sweep has besides are played. */
    EXTEND,
    REPLACE
  }

  public SweepPlan {
    for (Requirement requirement : criteria.requirements()) {
      Optional<Double> offGridDb =
          requirement.upToDb().filter(db -> !grid.lossesDb().contains(db + 0.0));
      refuseIf(
          offGridDb.isPresent(),
          "%s is to hold up to %s dB, a loss that is not played; name one that is"
              .formatted(requirement.condition(), Numbers.format(offGridDb.orElse(0.0))));
      refuseIf(
          !criteria.failedAs().isEmpty() && !criteria.failedAs().containsKey(requirement.figure()),
          "a failed point needs a value for " + Words.quote(requirement.figure()) + " too");
    }
    refuseIf(
        criteria.requirements().isEmpty() && (search || baseline.isPresent()),
        "a search or a baseline needs a requirement, such as 'mbps>=10', to say which figure counts"
            + " and in which direction it is better");
    refuseIf(
        channel.profile().isEmpty() && !grid.fadings().equals(List.of(Grid.OWN_FADING)),
        channel.name() + " has stored frames, whose fading cannot be swept; their loss can");
    refuseIf(
        search && !criteria.listedLossesDb().isEmpty(),
        "a search is for one limit, and not for a list of them");
    refuseIf(search && grid.lossesDb().size() < 2, "a search needs a range of losses");
    refuseIf(
        search && baseline.isPresent(),
        "a comparison needs the same losses in both sweeps, which two searches do not have; sweep a"
            + " few losses around the threshold");
    refuseIf(
        baseline.isPresent() && grid.seeds().size() < 2,
        "a comparison needs at least two seeds, to tell a change from scatter");
    Margin margin = criteria.margin();
    refuseIf(margin.size() > 0 && baseline.isEmpty(), "a margin needs a baseline");
    refuseIf(
        margin.unit() == Margin.Unit.DECIBELS && grid.lossesDb().size() < 2,
        "a margin in dB needs at least two losses; give it in percent, or in the figure's unit");
    refuseIf(
        margin.unit() == Margin.Unit.FIGURE
            && margin.size() > 0
            && criteria.requiredFigures().size() > 1,
        "a margin without a unit is for one figure; give it in dB or in percent");
  }

  private static void refuseIf(boolean wrong, String message) {
    if (wrong) {
      throw new InputException(message);
    }
  }
}
