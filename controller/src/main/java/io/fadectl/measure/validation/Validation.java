package io.fadectl.measure.validation;

import static java.util.stream.Collectors.groupingBy;

import io.fadectl.device.LinkId;
import io.fadectl.measure.validation.LinkFindings.Finding;
import io.fadectl.measure.validation.StatisticalCheck.Verdict;
import io.fadectl.measure.validation.paths.PathDeviation;
import io.fadectl.model.Link;
import io.fadectl.model.LinkMatrix;
import io.fadectl.model.fading.Fading;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Holds each link of a channel against its profile: against theory, and the planned coefficients.
 */
public final class Validation {
  /** Of generated fading, which one generator makes for all links. A file's are all looked at. */
  private static final int MAX_GENERATED_LINKS = 256;

  private static final int MAX_TABLES = 4;

  final Profile profile;
  final ObservedChannel observed;
  final List<LinkStatistics> rows;
  final AntennaChecks antennas;

  /** None for a file, which does not say what state a link was in. */
  final List<ChainStatistics> chains;

  /**
   * The rows by link, without the second direction of a reciprocal pair, which is no new evidence.
   */
  private final List<List<LinkStatistics>> independent = new ArrayList<>();

  private final String noun;
  private final List<StatisticalCheck> checks = new ArrayList<>();

  public Validation(Profile profile, ObservedChannel observed) {
    this.profile = profile;
    this.observed = observed;
    int all = observed.links().size();
    int count = observed.generated() ? Math.min(MAX_GENERATED_LINKS, all) : all;
    var survey = new LinkStatistics.Survey(profile, observed, count);
    rows =
        IntStream.range(0, count)
            .parallel()
            .mapToObj(i -> survey.measure((int) ((long) i * all / count)))
            .toList();
    noun = rows.stream().anyMatch(row -> row.link().id().isPair()) ? "antenna pair" : "link";
    Set<LinkId> firsts = new HashSet<>();
    for (LinkMatrix link : LinkMatrix.of(rows.stream().map(LinkStatistics::link).toList())) {
      if (!link.pairs().get(0).reciprocal() || !firsts.contains(link.id().reversed())) {
        firsts.add(link.id());
        independent.add(link.positions().stream().map(rows::get).toList());
      }
    }
    antennas = new AntennaChecks(observed, profile.seed(), count);
    chains = observed.generated() ? chains() : List.of();
    addChecks();
  }

  /** What was looked at, such as "300 samples of 64 links, sounded in s.npy". */
  public String subject() {
    List<LinkId> all = observed.links().stream().map(Link::id).toList();
    return "%s of %s, %s"
        .formatted(
            Words.count(observed.samples(), "sample"),
            (rows.size() < all.size() ? "only " + rows.size() + " of the " : "")
                + LinkId.count(all),
            observed.description());
  }

  public List<StatisticalCheck> checks() {
    return List.copyOf(checks);
  }

  /** Whether something could be judged, and nothing failed. */
  public boolean passed() {
    return checks.stream().noneMatch(check -> check.verdict() == Verdict.FAIL);
  }

  /** One self-contained page. */
  public String html() {
    return ValidationPage.html(this);
  }

  /** A statistic of all links together, which shows a small fault that they share. */
  StatisticCurve pooled(Statistic statistic) {
    return independent.stream()
        .map(
            pairs ->
                pairs.stream()
                    .map(pair -> pair.curve(statistic))
                    .reduce(StatisticCurve.EMPTY, StatisticCurve::withPair))
        .reduce(StatisticCurve.EMPTY, StatisticCurve::withLink);
  }

  List<PathDeviation> paths() {
    return rows.stream().flatMap(row -> row.paths().stream()).toList();
  }

  List<TrainShift> trains() {
    return rows.stream().flatMap(row -> row.train().stream()).toList();
  }

  private List<ChainStatistics> chains() {
    long startNs = observed.timeNs().applyAsLong(0);
    long endNs = observed.timeNs().applyAsLong(observed.samples() - 1);
    return independent.stream()
        .map(pairs -> pairs.get(0).link())
        .filter(link -> link.fading() instanceof Fading.Markov)
        .collect(groupingBy(Link::fading, LinkedHashMap::new, Collectors.toList()))
        .values()
        .stream()
        .limit(MAX_TABLES)
        .map(alike -> new ChainStatistics(profile, alike, startNs, endNs))
        .toList();
  }

  private void addChecks() {
    List<LinkFindings> found = findings();
    found.forEach(findings -> checks.add(findings.check()));
    boolean anyJudged = checks.stream().anyMatch(check -> check.verdict() != Verdict.NOT_JUDGED);
    if (observed.links().stream().anyMatch(link -> link.delays().size() > 1)) {
      checks.add(DelayLimits.check(paths(), observed.isSounding()));
    }
    Set<String> judged =
        found.stream().flatMap(findings -> findings.judged().stream()).collect(Collectors.toSet());
    List<String> unjudged =
        rows.stream()
            .map(LinkStatistics::link)
            .filter(
                link ->
                    !judged.contains(link.name()) && !judged.contains(link.id().whole().toString()))
            .map(Link::name)
            .toList();
    if (!anyJudged) {
      boolean fades =
          observed.links().stream().anyMatch(link -> !(link.fading() instanceof Fading.None));
      String why = fades ? "from so short a record; use a longer one" : "as no link fades";
      checks.add(new StatisticalCheck("Enough data", Verdict.FAIL, "nothing can be judged " + why));
    } else if (!unjudged.isEmpty()) {
      checks.add(
          new StatisticalCheck(
              "Every " + noun,
              Verdict.NOT_JUDGED,
              "no check could judge " + LinkFindings.listed(unjudged)));
    }
    if (observed.missingFrames() > 0) {
      String missed = "the device missed " + Words.count(observed.missingFrames(), "frame");
      checks.add(new StatisticalCheck("Complete", Verdict.FAIL, missed));
    }
    for (ChainStatistics chain : chains) {
      checks.add(chain.transitionCheck());
      checks.add(chain.drawCheck());
    }
  }

  private List<LinkFindings> findings() {
    List<LinkFindings> found = new ArrayList<>();
    if (!observed.generated()) {
      found.addAll(
          PlannedFading.findings(
              rows.stream().flatMap(row -> row.planned().stream()).toList(), noun));
    }
    List<Finding> meanPower =
        Statistic.POWER.judge(null, pooled(Statistic.POWER), 1).stream().toList();
    found.add(new LinkFindings("Mean power", meanPower, 0, noun, StatisticalCheck.TOO_LITTLE));
    found.add(findings("Power of each " + noun, Statistic.POWER));
    found.add(findings("Envelope CDF", Statistic.CDF));
    found.add(findings("Autocorrelation", Statistic.AUTOCORRELATION));
    found.add(findings("Sign of the Doppler", Statistic.ROTATION));
    found.add(findings("Level crossings", Statistic.CROSSINGS));
    found.add(findings("Delay profile", observed.isSounding() ? Statistic.TONES : Statistic.TAPS));
    if (!trains().isEmpty()) {
      found.add(TrainShift.findings(trains(), noun));
    }
    found.addAll(antennas.findings());
    return found;
  }

  /** Judges a statistic on each row, and on all together. Each way has half the risk. */
  private LinkFindings findings(String name, Statistic statistic) {
    boolean sign = statistic == Statistic.ROTATION;
    List<Finding> findings = new ArrayList<>();
    for (LinkStatistics row : rows) {
      statistic
          .judge(row.link().name(), row.curve(statistic), 2 * rows.size())
          .filter(finding -> !sign || row.showsSign() || finding.fails())
          .ifPresent(findings::add);
    }
    if (independent.size() > 1 && !sign && statistic != Statistic.POWER) {
      statistic.judge(null, pooled(statistic), 2).ifPresent(findings::add);
    }
    String noSign =
        "it takes a strong line of sight whose shift the profile gives, and samples close enough to"
            + " show it";
    return new LinkFindings(
        name, findings, rows.size(), noun, sign ? noSign : StatisticalCheck.TOO_LITTLE);
  }
}
