package io.fadectl.cli.console;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import io.fadectl.measure.estimation.Estimate;
import io.fadectl.measure.estimation.ModelEstimate;
import io.fadectl.model.fading.FadingState;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.profile.FadingTableFile;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What {@code fit} prints. */
public final class EstimateText {
  private EstimateText() {}

  /** Lines, each with its end. */
  public static String of(Estimate estimate) {
    List<String> lines = links(estimate.links());
    ModelEstimate model = estimate.model();
    if (model != null) {
      lines.add("\nA window has " + Words.count(estimate.window(), "time sample") + ".");
      model.states().forEach(state -> lines.addAll(state(state, model.pureTolerance())));
      var order = model.markovOrder();
      lines.add(
          "\nMarkov order: no dependence on the last state has " + pValue(order.pValueOrder0()));
      lines.add(
          "              no dependence on the one before it has " + pValue(order.pValueOrder1()));
    }
    return String.join("\n", lines) + "\n";
  }

  private static List<String> links(List<Estimate.LinkEstimate> links) {
    int width = links.stream().mapToInt(link -> link.name().length()).reduce(4, Math::max);
    String row = "%-" + width + "s  %6s  %6s  %7s  %7s  %7s  %14s  %14s%s";
    List<String> lines = new ArrayList<>();
    lines.add(
        row.formatted("link", "a", "b", "ricean", "rdr", "mixture", "a, at 95%", "b, at 95%", ""));
    for (Estimate.LinkEstimate link : links) {
      if (link.problem() == null) {
        Map<FadingState, Long> counts =
            link.windows().stream().collect(groupingBy(Estimate.Window::state, counting()));
        boolean poor = link.poorFit() != null;
        lines.add(
            row.formatted(
                Words.printable(link.name()),
                Numbers.fixed(requireNonNull(link.a()), 3),
                Numbers.fixed(requireNonNull(link.b()), 3),
                counts.getOrDefault(FadingState.RICEAN, 0L),
                counts.getOrDefault(FadingState.RDR, 0L),
                counts.getOrDefault(FadingState.MIXTURE, 0L),
                poor ? "-" : interval(requireNonNull(link.aInterval())),
                poor ? "-" : interval(requireNonNull(link.bInterval())),
                poor ? "  poor fit" : link.inModel() ? "" : "  not in the table"));
      }
    }
    return lines;
  }

  private static List<String> state(ModelEstimate.StateEstimate state, double pureTolerance) {
    List<String> lines = new ArrayList<>();
    lines.add(
        "\n%s: %s (%s%%) in %s"
            .formatted(
                state.state(),
                Words.count(state.windows(), "window"),
                Numbers.fixed(100 * state.share(), 1),
                Words.count(state.visits(), "visit")));
    lines.add(
        "  %s ~ beta(%s, %s)"
            .formatted(
                FadingTableFile.drawKey(state.state()),
                within(state.p(), state.pError()),
                within(state.q(), state.qError())));
    if (state.state() == FadingState.RDR) {
      lines.add(
          "  share with a = 1, within "
              + Numbers.format(pureTolerance)
              + ": "
              + within(state.pureDouble(), state.pureDoubleError()));
    }
    for (var step : state.transitions()) {
      lines.add(
          "  to "
              + step.to()
              + ": "
              + within(step.probability(), step.error())
              + ", counted "
              + step.count());
    }
    return lines;
  }

  private static String interval(Estimate.Interval interval) {
    return Numbers.fixed(interval.from(), 3) + " to " + Numbers.fixed(interval.to(), 3);
  }

  private static String within(double value, double error) {
    return Numbers.format(value, 3) + " +- " + Numbers.format(error, 2);
  }

  private static String pValue(@Nullable Double p) {
    return p == null ? "nothing to test" : p < 0.001 ? "p < 0.001" : "p = " + Numbers.fixed(p, 3);
  }
}
