package io.fadectl.measure.validation;

import static java.util.stream.Collectors.groupingBy;

import io.fadectl.device.LinkId;
import io.fadectl.measure.validation.theory.LinkTheory;
import io.fadectl.model.Link;
import io.fadectl.model.LinkMatrix;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Compares a channel's statistics with what theory predicts for its profile. */
public final class Validation {
  private static final int MAX_LINKS = 256;
  private static final int CROSSING_DRAWS = 2_000_000;
  private static final int MAX_TABLES = 4;

  /** After calibration, a link may be this far from their set gain. */
  private static final double GAIN_TOLERANCE_DB = 0.3;

  /** A rarer event shows in too few batches for their scatter to be trusted. */
  private static final double RARE = 0.01;

  final Profile profile;
  final ObservedChannel observed;
  final LinkStatistics curves = new LinkStatistics();
  final List<ChainStatistics> chains;
  final AntennaChecks antennas;
  final List<LinkId> analysed;
  private final List<StatisticalCheck> checks = new ArrayList<>();

  public Validation(Profile profile, ObservedChannel observed) {
    this.profile = profile;
    this.observed = observed;
    int count = observed.links().size();
    List<Integer> chosen =
        IntStream.range(0, Math.min(MAX_LINKS, count))
            .mapToObj(i -> (int) ((long) i * count / Math.min(MAX_LINKS, count)))
            .toList();
    analysed = chosen.stream().map(i -> observed.links().get(i).id()).toList();
    Set<Integer> repeats = repeats(observed, chosen);
    Map<Fading, LinkTheory> theories = new ConcurrentHashMap<>();
    List<LinkStatistics> ofRows =
        chosen.parallelStream()
            .map(
                i ->
                    new LinkAnalyser(
                            profile,
                            observed,
                            i,
                            fading -> theories.computeIfAbsent(fading, LinkTheory::new))
                        .analyse(repeats.contains(i), CROSSING_DRAWS / chosen.size()))
            .toList();
    List<LinkMatrix> links = LinkMatrix.of(chosen.stream().map(observed.links()::get).toList());
    for (LinkMatrix link : links) {
      curves.addAll(
          link.positions().stream().map(ofRows::get).reduce(LinkStatistics::addPair).orElseThrow());
    }
    antennas = new AntennaChecks(observed, MAX_LINKS);
    chains =
        links.stream()
            .map(link -> chosen.get(link.positions().get(0)))
            .filter(i -> !repeats.contains(i))
            .map(observed.links()::get)
            .filter(link -> link.fading() instanceof Fading.Markov)
            .collect(groupingBy(Link::fading, LinkedHashMap::new, Collectors.toList()))
            .values()
            .stream()
            .limit(MAX_TABLES)
            .map(
                alike ->
                    new ChainStatistics(
                        profile,
                        alike,
                        observed.timeNs().applyAsLong(0),
                        observed.timeNs().applyAsLong(observed.samples() - 1)))
            .toList();
    addChecks();
  }

  public List<StatisticalCheck> checks() {
    return List.copyOf(checks);
  }

  /** Whether nothing failed. */
  public boolean passed() {
    return checks.stream().noneMatch(check -> check.verdict() == StatisticalCheck.Verdict.FAIL);
  }

  /** One self-contained page. */
  public String html() {
    return ValidationPage.html(this);
  }

  /** The second direction of a reciprocal pair repeats the first, so it is no new evidence. */
  private static Set<Integer> repeats(ObservedChannel observed, List<Integer> chosen) {
    Set<LinkId> firsts = new HashSet<>();
    Set<Integer> repeats = new HashSet<>();
    for (int i : chosen) {
      Link link = observed.links().get(i);
      if (link.reciprocal() && firsts.contains(link.id().whole().reversed())) {
        repeats.add(i);
      } else {
        firsts.add(link.id().whole());
      }
    }
    return repeats;
  }

  private void addChecks() {
    String each = analysed.stream().anyMatch(LinkId::isPair) ? "each antenna pair" : "each link";
    checks.add(
        curves.meanPower.check("Mean power", expected -> 0.005, x -> true, Validation::inDecibels));
    checks.add(
        curves.power.check(
            "Power of " + each,
            expected -> 0.1,
            x -> true,
            point -> name(point) + ": " + inDecibels(point)));
    if (!observed.generated()) {
      List<StatisticalCheck.Point> gains =
          curves.gainsDb.entrySet().stream()
              .map(e -> new StatisticalCheck.Point(e.getKey(), e.getValue(), 0, GAIN_TOLERANCE_DB))
              .toList();
      checks.add(
          gains.isEmpty()
              ? new StatisticalCheck(
                  "Gain of " + each,
                  StatisticalCheck.Verdict.NOT_JUDGED,
                  "the data does not match the coefficients generated for this seed and start time")
              : StatisticalCheck.worst(
                  "Gain of " + each,
                  gains,
                  point ->
                      name(point)
                          + ", in dB relative to the generated coefficients: "
                          + point.figures()));
    }
    checks.add(
        curves.cdf.check(
            "Envelope CDF",
            expected -> 0.002 + 0.01 * expected,
            x -> curves.cdf.expected(x) > RARE && curves.cdf.expected(x) < 1 - RARE,
            point -> "at " + Numbers.format(point.x()) + " dB: " + point.figures()));
    checks.add(
        curves.autocorrelation.check(
            "Autocorrelation",
            expected -> 0.02,
            x -> true,
            point -> "at " + Numbers.format(point.x()) + " Doppler periods: " + point.figures()));
    checks.add(
        curves.crossings.check(
            "Level crossings",
            expected -> 0.03 * expected,
            x -> curves.crossings.expected(x) > 8 * RARE,
            point ->
                "per Doppler period at " + Numbers.format(point.x()) + " dB: " + point.figures()));
    checks.add(
        observed.isSounding()
            ? curves.delays.check(
                "Delay profile",
                expected -> 0.03,
                x -> curves.delays.expected(x) > 0.3,
                point ->
                    "correlation over " + Numbers.format(point.x()) + " MHz: " + point.figures())
            : curves.delays.check(
                "Delay profile",
                expected -> 0.02,
                x -> true,
                point -> "tap " + (int) point.x() + ": " + inDecibels(point)));
    if (!curves.trains.isEmpty()) {
      checks.add(TrainShift.check(curves.trains));
    }
    checks.addAll(antennas.checks());
    boolean judged =
        checks.stream().anyMatch(check -> check.verdict() != StatisticalCheck.Verdict.NOT_JUDGED);
    if (observed.links().stream().anyMatch(link -> link.delays().size() > 1)) {
      checks.add(DelayLimits.check(curves.paths, observed.isSounding()));
    }
    if (!judged
        && !(observed.generated()
            && observed.links().stream().allMatch(link -> link.fading() instanceof Fading.None))) {
      fail("Enough data", "nothing can be judged from so short a record; use a longer one");
    }
    if (observed.missingFrames() > 0) {
      fail("Complete", "the device missed " + Words.count(observed.missingFrames(), "frame"));
    }
    for (ChainStatistics chain : chains) {
      checks.add(chain.transitionCheck());
      checks.add(chain.drawCheck());
    }
  }

  private void fail(String name, String detail) {
    checks.add(new StatisticalCheck(name, StatisticalCheck.Verdict.FAIL, detail));
  }

  private String name(StatisticalCheck.Point point) {
    return observed.links().get((int) point.x()).name();
  }

  private static String inDecibels(StatisticalCheck.Point point) {
    return Numbers.fixed(Math.max(-300, Decibels.ofPowerRatio(point.measured())), 2)
        + " dB from the profile's, where "
        + Numbers.fixed(Decibels.ofPowerRatio(1 + point.tolerance()), 2)
        + " dB is allowed";
  }
}
