package io.fadectl.run.sweep;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.run.report.Verdict;
import io.fadectl.run.sweep.report.Findings;
import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Invocation;
import io.fadectl.run.sweep.results.Manifest;
import io.fadectl.run.sweep.results.Point;
import io.fadectl.run.sweep.results.PointResult;
import io.fadectl.run.sweep.results.SweepResults;
import io.fadectl.run.sweep.statistics.Comparison;
import io.fadectl.run.sweep.statistics.ConfidenceInterval;
import io.fadectl.run.sweep.statistics.Criteria;
import io.fadectl.run.sweep.statistics.Curve;
import io.fadectl.run.sweep.statistics.Margin;
import io.fadectl.run.sweep.statistics.Requirement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Simulated radios whose true curves are known in closed form. A seed's fade is Rayleigh's, the
 * same at every loss, and a packet is lost if the SNR is under 0 dB. At a mean SNR of s, the error
 * rate is then 1 − exp(−1/s).
 */
class StatisticsTest {
  private static final double SNR_DB = 25;

  /** So much worse is a radio on a seed on which it is dead. */
  private static final double DEAD_DB = 60;

  private static final String FADING = "rayleigh";

  private final SplittableRandom random = new SplittableRandom(1);

  /** What one point gives. Each has scatter of its own besides the fades. */
  enum Radio {
    /** Of 200 packets under 50 independent fades. */
    ERROR_RATE("x<=0.1"),
    /** The same under 5 fades, so that most seeds give 0 and a few give a lot. */
    SLOW_ERROR_RATE("x<=0.1"),
    /** Whether one packet got through. */
    YES_OR_NO("x>=0.9"),
    /** The SNR in dB, with heavy-tailed scatter: a straight line. */
    LEVEL("x>=10"),
    /** 54 Mbit/s less the share that the first radio loses. */
    THROUGHPUT("x>=10"),
    /** The same, but only 30% of it above an SNR of 20 dB. */
    OVERLOADED("x>=10");

    final String requirement;

    Radio(String requirement) {
      this.requirement = requirement;
    }

    double measure(long channel, double snrDb, SplittableRandom noise) {
      if (this == THROUGHPUT || this == OVERLOADED) {
        return (this == OVERLOADED && snrDb > 20 ? 0.3 : 1)
            * 54
            * (1 - ERROR_RATE.measure(channel, snrDb, noise));
      }
      var fades = new SplittableRandom(channel);
      if (this == LEVEL) {
        double outlier = noise.nextInt(10) == 0 ? 5 : 1;
        return snrDb + 3 * fades.nextGaussian() + 0.3 * outlier * noise.nextGaussian();
      }
      int count = this == ERROR_RATE ? 50 : this == SLOW_ERROR_RATE ? 5 : 1;
      int packets = this == YES_OR_NO ? 1 : 4;
      double threshold = Math.pow(10, -snrDb / 10);
      int lost = 0;
      for (int i = 0; i < count; i++) {
        double power = fades.nextExponential();
        for (int packet = 0; packet < packets; packet++) {
          lost += power < threshold * (0.5 + noise.nextDouble()) ? 1 : 0;
        }
      }
      return this == YES_OR_NO ? 1 - lost : (double) lost / count / packets;
    }

    /** The threshold scatters evenly between a half and one and a half times its value. */
    double mean(double snrDb) {
      double threshold = Math.pow(10, -snrDb / 10);
      double through = (Math.exp(-0.5 * threshold) - Math.exp(-1.5 * threshold)) / threshold;
      return this == LEVEL ? snrDb : this == YES_OR_NO ? through : 1 - through;
    }

    double thresholdDb() {
      double limit = Requirement.parse(requirement).limit();
      return new BrentSolver().solve(100, lossDb -> mean(SNR_DB - lossDb) - limit, 0, 30);
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({
    "ERROR_RATE,5",
    "ERROR_RATE,20",
    "SLOW_ERROR_RATE,5",
    "SLOW_ERROR_RATE,20",
    "YES_OR_NO,3",
    "YES_OR_NO,20",
    "LEVEL,3",
    "LEVEL,20"
  })
  void anUnchangedRadioFailsAtMostOneComparisonInAHundred(Radio radio, int seeds) {
    int trials = 2000;
    long failed = comparisons(radio, seeds, 0, "0", trials).filter(StatisticsTest::fails).count();

    System.out.printf("%s, %d seeds: %d of %d unchanged fail%n", radio, seeds, failed, trials);
    assertThat(failed).isLessThanOrEqualTo(trials / 100);
  }

  /** Each bound is the stated level less three standard errors of a count. */
  @Tag("slow")
  @ParameterizedTest
  @CsvSource({"ERROR_RATE,20", "SLOW_ERROR_RATE,50", "LEVEL,5", "LEVEL,20"})
  void theIntervalsOfAComparisonCoverTheTrueShift(Radio radio, int seeds) {
    int trials = 1000;
    List<List<Comparison>> all = comparisons(radio, seeds, 1, "0", trials).toList();
    long covered =
        all.stream().filter(each -> covers(each.get(0).shiftDb().orElseThrow(), -1)).count();
    long together =
        all.stream()
            .filter(
                each ->
                    each.stream()
                        .skip(1)
                        .allMatch(
                            at -> {
                              double snrDb = SNR_DB - at.lossDb().orElseThrow();
                              return covers(
                                  at.difference(), radio.mean(snrDb - 1) - radio.mean(snrDb));
                            }))
            .count();

    System.out.printf(
        "%s, %d seeds: shift covered %d, all losses %d, found %d of %d%n",
        radio,
        seeds,
        covered,
        together,
        all.stream().filter(StatisticsTest::fails).count(),
        trials);
    assertThat(covered).isGreaterThanOrEqualTo(least(0.99, trials));
    assertThat(together).isGreaterThanOrEqualTo(least(0.99, trials));
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({"ERROR_RATE,10", "SLOW_ERROR_RATE,20", "YES_OR_NO,50", "LEVEL,10"})
  void bandsAndSearchedThresholdsCoverTheTruth(Radio radio, int seeds) {
    int trials = 300;
    var grid = new Grid(Grid.seeds(1, seeds), Grid.losses(0, 40, 1), List.of(FADING));
    Criteria criteria = criteria(radio, "0");
    Requirement requirement = criteria.requirements().get(0);
    int bands = 0;
    int thresholds = 0;
    int played = 0;
    for (int trial = 0; trial < trials; trial++) {
      long channels = random.nextLong();
      Map<Point, PointResult> results = new HashMap<>();
      Function<Point, PointResult> points =
          point -> results.computeIfAbsent(point, p -> measure(radio, p, channels, 0));
      new ThresholdSearch(grid, FADING, requirement, criteria, points).run();
      played += results.size();
      thresholds +=
          covers(
                  Curve.of(results, grid, "x", FADING, criteria)
                      .thresholdDb(requirement)
                      .orElseThrow(),
                  radio.thresholdDb())
              ? 1
              : 0;

      var oneLoss = new Grid(grid.seeds(), List.of(15.0), grid.fadings());
      Map<Point, PointResult> atOneLoss = oneLoss.points().collect(toMap(point -> point, points));
      bands +=
          covers(
                  Curve.of(atOneLoss, oneLoss, "x", FADING, criteria).means().get(0).value(),
                  radio.mean(SNR_DB - 15))
              ? 1
              : 0;
    }

    System.out.printf(
        "%s, %d seeds: band covered %d, threshold %d of %d, in %d of %d points%n",
        radio, seeds, bands, thresholds, trials, played / trials, grid.size());
    assertThat(bands).isGreaterThanOrEqualTo((int) least(0.95, trials));
    assertThat(thresholds).isGreaterThanOrEqualTo((int) least(0.95, trials));
    assertThat(played / trials).isLessThan(grid.size() / 3);
  }

  @Test
  void pairingFindsADecibelThatOtherSeedsHide() {
    Grid grid = grid(10);
    Criteria criteria = criteria(Radio.ERROR_RATE, "0");
    long unpaired =
        IntStream.range(0, 40)
            .mapToObj(
                i ->
                    Comparison.all(
                        sweep(Radio.ERROR_RATE, grid, i, 1),
                        sweep(Radio.ERROR_RATE, grid, 1000L * (i + 1), 0),
                        criteria))
            .filter(StatisticsTest::fails)
            .count();
    long paired =
        comparisons(Radio.ERROR_RATE, 10, 1, "0", 40).filter(StatisticsTest::fails).count();

    System.out.printf("1 dB found %d paired, %d unpaired, of 40%n", paired, unpaired);
    assertThat(paired).isEqualTo(40);
    assertThat(unpaired).isLessThan(20);
  }

  /** At these losses the error rate's mean is about 0.2, and a decibel adds about 0.035. */
  @ParameterizedTest
  @CsvSource({
    "1,0.5dB,true",
    "1,1.5dB,false",
    "1,5%,true",
    "1,40%,false",
    "1,0.01,true",
    "1,0.1,false",
    "-1,0,false"
  })
  void aMarginAllowsSoMuchAndNoMore(double worseDb, String margin, boolean fails) {
    assertThat(comparisons(Radio.ERROR_RATE, 30, worseDb, margin, 3))
        .allMatch(each -> fails(each) == fails);
  }

  @Test
  void aRegressionAtOneLossIsFoundThoughTheCurveAsAWholeIsBetter() {
    Grid grid = grid(20);
    SweepResults now = sweep(Radio.LEVEL, grid, 7, -1);
    grid.points()
        .filter(point -> point.lossDb() == 10)
        .forEach(point -> now.points().put(point, measure(Radio.LEVEL, point, 7, 2)));

    assertThat(Comparison.all(now, sweep(Radio.LEVEL, grid, 7, 0), criteria(Radio.LEVEL, "0")))
        .filteredOn(Comparison::regression)
        .extracting(Comparison::lossDb)
        .containsExactly(Optional.of(10.0));
  }

  /** A radio without fading, whose cliff moves by 1 dB. */
  @ParameterizedTest
  @CsvSource({"5, true", "0.5, false"})
  void aCliffWithinAStepIsSaidToBeUnresolved(double stepDb, boolean coarse) {
    var grid = new Grid(Grid.seeds(1, 3), Grid.losses(0, 30, stepDb), List.of(FADING));
    DoubleFunction<SweepResults> cliffAt =
        cliffDb ->
            sweep(grid, point -> result(point, 1 / (1 + Math.exp(3 * (point.lossDb() - cliffDb)))));

    Comparison curve =
        Comparison.all(cliffAt.apply(17), cliffAt.apply(18), criteria(Radio.LEVEL, "0")).get(0);
    assertThat(curve.shape().coarse()).isEqualTo(coarse);
    assertThat(Math.abs(curve.shiftDb().orElseThrow().estimate() + 1) > 0.01).isEqualTo(coarse);
  }

  @Test
  void aDropAtOneLossInTooFewSeedsIsNeitherARegressionNorPassedOver() {
    Grid grid = grid(4);
    SweepResults before = sweep(grid, point -> result(point, 50 - point.lossDb()));
    SweepResults now =
        sweep(grid, point -> result(point, point.lossDb() == 10 ? 30 : 50 - point.lossDb()));

    var findings = new Findings(now, Optional.of(before), criteria(Radio.LEVEL, "0"));
    assertThat(findings.result()).isEqualTo(Findings.Result.UNDECIDED);

    SweepResults slight =
        sweep(grid, point -> result(point, point.lossDb() == 10 ? 39 : 50 - point.lossDb()));
    findings = new Findings(slight, Optional.of(before), criteria(Radio.LEVEL, "0"));
    assertThat(findings.passed()).isTrue();
    assertThat(findings.caveats()).anyMatch(line -> line.contains("looks worse"));
  }

  /**
   * It prints the table of docs/evidence.md. One packet at each of four losses holds too little to
   * tell 3 dB from no change with 10 seeds, so that radio is held to the rates at steps of 1 dB.
   */
  @Tag("slow")
  @ParameterizedTest
  @CsvSource({
    "ERROR_RATE, 10, 25, 5, true",
    "SLOW_ERROR_RATE, 10, 25, 5, true",
    "LEVEL, 10, 25, 5, true",
    "THROUGHPUT, 5, 35, 5, true",
    "OVERLOADED, 0, 35, 5, true",
    "YES_OR_NO, 10, 25, 5, false",
    "YES_OR_NO, 10, 35, 1, true"
  })
  void anUnchangedRadioPassesAndAWorseOrHalfDeadOneDoesNot(
      Radio radio, double fromDb, double toDb, double stepDb, boolean canTell) {
    int trials = 1000;
    for (int seeds : new int[] {2, 3, 5, 10}) {
      var grid = new Grid(Grid.seeds(1, seeds), Grid.losses(fromDb, toDb, stepDb), List.of(FADING));
      long unchanged = passes(radio, grid, 0, 0, trials);
      long worse = passes(radio, grid, 3, 0, trials);
      long dead = passes(radio, grid, 0, Math.round(seeds / 3f), trials);
      System.out.printf(
          "%s in steps of %s dB, %d seeds: %d unchanged, %d worse and %d partly dead pass, of %d%n",
          radio, stepDb, seeds, unchanged, worse, dead, trials);
      if (seeds == 10 && canTell) {
        assertThat(unchanged).isGreaterThanOrEqualTo(97 * trials / 100);
        assertThat(List.of(worse, dead)).allMatch(count -> count <= trials / 100);
      }
    }
  }

  /** The first is what an overloaded receiver's curve looks like, but the baseline was not one. */
  @ParameterizedTest
  @CsvSource({
    "0 5, 2, x>=10",
    "0 5, 4, x>=10",
    "15, 3, x>=10",
    "0 5 10 15 20 25 30, 2, x>=-100000"
  })
  void seedsThatDieOnPartOfTheCurveAreNamedWhateverTheLimit(
      String lossesDb, int everyNth, String requirement) {
    var grid = new Grid(Grid.seeds(1, 12), Grid.losses(0, 30, 5), List.of(FADING));
    Function<Point, PointResult> alive =
        point -> result(point, Math.min(100, 175 - 5 * point.lossDb()) + random.nextDouble());
    List<String> dying = List.of(lossesDb.split(" ", -1));
    SweepResults now =
        sweep(
            grid,
            point ->
                point.seed() % everyNth == 0 && dying.contains(point.lossText())
                    ? result(point, 0)
                    : alive.apply(point));
    var findings =
        new Findings(
            now,
            Optional.of(sweep(grid, alive)),
            new Criteria(List.of(Requirement.parse(requirement)), Margin.NONE, Map.of()));

    assertThat(findings.passed()).isFalse();
    assertThat(findings.caveats())
        .anyMatch(
            line ->
                line.contains(
                    "collapsed on " + 12 / everyNth + " of 12 seeds: " + everyNth + ", "));
  }

  /** They are meant to do so four times in five. */
  @Test
  void theSeedsThatAnUndecidedComparisonNamesSettleIt() {
    int settled = 0;
    for (int trial = 0; trial < 20; trial++) {
      long channels = random.nextLong();
      IntFunction<Comparison> halfDead =
          seeds -> {
            Grid grid = grid(seeds);
            SweepResults now =
                sweep(
                    grid,
                    point ->
                        point.seed() % 2 == 0
                            ? result(point, 0)
                            : measure(Radio.THROUGHPUT, point, channels, 0));
            return Comparison.all(
                    now,
                    sweep(Radio.THROUGHPUT, grid, channels, 0),
                    criteria(Radio.THROUGHPUT, "0"))
                .get(0);
          };
      Comparison first = halfDead.apply(6);
      assertThat(first.shape().collapsedSeeds()).containsExactly(2L, 4L, 6L);
      assertThat(first.seedsToSettle().orElseThrow()).isBetween(7, 40);
      settled += halfDead.apply(first.seedsToSettle().orElseThrow()).regression() ? 1 : 0;
    }
    assertThat(settled).isGreaterThanOrEqualTo(16);
  }

  /** Less gain in a receiver moves its overload and its sensitivity alike, and leaves the mean. */
  @Test
  void aCurveThatMovesAsAWholeIsJudgedByItsFall() {
    var grid =
        new Grid(
            Grid.seeds(1, 5),
            List.of(0.0, 2.0, 6.0, 12.0, 18.0, 21.0, 24.0, 27.0, 30.0, 36.0, 44.0),
            List.of(FADING));
    DoubleFunction<SweepResults> lessGain =
        db ->
            sweep(
                grid,
                point ->
                    result(
                        point,
                        54
                                / (1 + Math.exp((point.lossDb() + db - 25) / 4))
                                / (1 + Math.exp(6 - point.lossDb() - db))
                            + 0.01 * point.seed()));
    Comparison curve =
        Comparison.all(lessGain.apply(2), lessGain.apply(0), criteria(Radio.THROUGHPUT, "0"))
            .get(0);

    assertThat(curve.shape().fromDb()).isEqualTo(12);
    assertThat(curve.shiftDb().orElseThrow().estimate()).isCloseTo(-2, within(0.1));
    assertThat(curve.regression()).isTrue();
  }

  private long passes(Radio radio, Grid grid, double worseDb, int deadSeeds, int trials) {
    return LongStream.generate(random::nextLong)
        .limit(trials)
        .filter(
            channels -> {
              SweepResults now =
                  sweep(
                      grid,
                      point ->
                          measure(
                              radio,
                              point,
                              channels,
                              point.seed() <= deadSeeds ? DEAD_DB : worseDb));
              return Comparison.all(now, sweep(radio, grid, channels, 0), criteria(radio, "0"))
                  .stream()
                  .noneMatch(
                      each -> each.regression() || each.verdict() == Comparison.Verdict.UNDECIDED);
            })
        .count();
  }

  /** The ends are those of Student's table, for 4 degrees of freedom, and Clopper and Pearson's. */
  @ParameterizedTest
  @CsvSource({
    "1 2 3 4 5, 1.0368, 4.9632",
    "1 1 1 1 1 1 1 1 1 1, 0.6915, 1",
    "1 1 1 0 0 0 0 0 0 0, 0.0667, 0.6525"
  })
  void bandsAgreeWithTheTables(String values, double low, double high) {
    String[] each = values.split(" ", -1);
    var grid = new Grid(Grid.seeds(0, each.length - 1), List.of(0.0), List.of(FADING));
    Map<Point, PointResult> results =
        grid.points()
            .collect(toMap(p -> p, p -> result(p, Double.parseDouble(each[(int) p.seed()]))));

    ConfidenceInterval band =
        Curve.of(results, grid, "x", FADING, criteria(Radio.LEVEL, "0")).means().get(0).value();
    assertThat(new double[] {band.low(), band.high()})
        .containsExactly(new double[] {low, high}, within(1e-4));
  }

  @ParameterizedTest
  @CsvSource({
    "x>=16.7, 23.3, 23, 24",
    "x>=50, -Infinity, -Infinity, 0",
    "x>=-1, Infinity, 40, Infinity",
    "x>=40, 0, 0, 1"
  })
  void aSearchFindsAnExactThresholdOrSaysThatItIsOutOfRange(
      String text, double estimateDb, double lowDb, double highDb) {
    var grid = new Grid(Grid.seeds(1, 10), Grid.losses(0, 40, 1), List.of(FADING));
    Requirement requirement = Requirement.parse(text);
    var criteria = new Criteria(List.of(requirement), Margin.NONE, Map.of());
    Map<Point, PointResult> results = new HashMap<>();
    new ThresholdSearch(
            grid,
            FADING,
            requirement,
            criteria,
            point -> results.computeIfAbsent(point, p -> result(p, 40 - p.lossDb())))
        .run();

    ConfidenceInterval found =
        Curve.of(results, grid, "x", FADING, criteria).thresholdDb(requirement).orElseThrow();
    assertThat(found.estimate()).isCloseTo(estimateDb, within(1e-9));
    assertThat(List.of(found.low(), found.high())).containsExactly(lowDb, highDb);
    assertThat(results.size()).isLessThan(grid.size() / 8);
  }

  private Stream<List<Comparison>> comparisons(
      Radio radio, int seeds, double worseDb, String margin, int trials) {
    Grid grid = grid(seeds);
    return LongStream.generate(random::nextLong)
        .limit(trials)
        .mapToObj(
            channels ->
                Comparison.all(
                    sweep(radio, grid, channels, worseDb),
                    sweep(radio, grid, channels, 0),
                    criteria(radio, margin)));
  }

  private SweepResults sweep(Radio radio, Grid grid, long channels, double worseDb) {
    return sweep(grid, point -> measure(radio, point, channels, worseDb));
  }

  private static SweepResults sweep(Grid grid, Function<Point, PointResult> radio) {
    var manifest =
        new Manifest(1, new Invocation("", List.of(), List.of()), grid, false, 0, "", true, null);
    return new SweepResults(
        manifest, grid.points().collect(toMap(p -> p, radio, (a, b) -> a, HashMap::new)));
  }

  private PointResult measure(Radio radio, Point point, long channels, double worseDb) {
    return result(
        point, radio.measure(channels + point.seed(), SNR_DB - point.lossDb() - worseDb, random));
  }

  private static PointResult result(Point point, double value) {
    return new PointResult(
        point,
        Verdict.CLEAN,
        0,
        "",
        Map.of("x", value),
        "",
        1,
        0,
        Map.of(),
        Map.of(),
        null,
        List.of());
  }

  private static Grid grid(int seeds) {
    return new Grid(Grid.seeds(1, seeds), Grid.losses(10, 25, 5), List.of(FADING));
  }

  private static Criteria criteria(Radio radio, String margin) {
    return new Criteria(
        List.of(Requirement.parse(radio.requirement)), Margin.parse(margin), Map.of());
  }

  private static boolean fails(List<Comparison> comparisons) {
    return comparisons.stream().anyMatch(Comparison::regression);
  }

  private static boolean covers(ConfidenceInterval interval, double truth) {
    return interval.low() <= truth && truth <= interval.high();
  }

  private static long least(double level, int trials) {
    return Math.round(trials * level - 3 * Math.sqrt(trials * level * (1 - level)));
  }
}
