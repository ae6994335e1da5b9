package io.fadectl.run.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.device.DeviceException;
import io.fadectl.frames.FrameSequence;
import io.fadectl.profile.Profile;
import io.fadectl.profile.ProfileTexts;
import io.fadectl.run.UserTest;
import io.fadectl.run.report.Verdict;
import io.fadectl.run.sweep.report.Findings;
import io.fadectl.run.sweep.results.FolderReader;
import io.fadectl.run.sweep.results.Grid;
import io.fadectl.run.sweep.results.Invocation;
import io.fadectl.run.sweep.results.Point;
import io.fadectl.run.sweep.statistics.Criteria;
import io.fadectl.run.sweep.statistics.Margin;
import io.fadectl.run.sweep.statistics.Requirement;
import io.fadectl.text.TextFile;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a sweep plays, keeps and refuses, without any device. */
class SweepRunnerTest {
  private static final Grid GRID =
      new Grid(Grid.seeds(1, 3), Grid.losses(0, 10, 5), List.of("rayleigh"));

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();
  private FakePoints points = new FakePoints();
  private Profile profile = profile("");
  private Grid grid = GRID;
  private List<String> command = List.of("./test");
  private Optional<Path> baseline = Optional.empty();
  private SweepPlan.Existing existing = SweepPlan.Existing.CONTINUE_IF_SAME;
  private Map<String, Double> failedAs = Map.of();
  private RadioTest test = figure(point -> 40 - point.lossDb());

  @Test
  void aSpoiltPointIsPlayedAgainAndWhatItGaveIsThrownAway() throws Exception {
    points.results = play -> play == 1 ? Verdict.DEGRADED : Verdict.CLEAN;
    test = figure(point -> points.played.size() == 2 ? 0 : 40);

    assertThat(run("mbps>=40").passed()).isTrue();
    assertThat(points.played).hasSize(10);
    assertThat(points.played.get(2)).isEqualTo(points.played.get(1));
  }

  @Test
  void aPointThatIsNeverCleanFailsTheChannelAndNotTheRadioAndIsPlayedNextTime() throws Exception {
    points.results = play -> play < 3 ? Verdict.DEGRADED : Verdict.CLEAN;
    test = figure(point -> points.played.size() <= 3 ? 0 : 40);

    assertThat(run("mbps>=40").problems()).hasSize(2).noneMatch(line -> line.contains("mbps"));
    assertThat(rows().get(1)).matches("1,0,rayleigh,,degraded,\\w{64},");

    points = new FakePoints();
    test = figure(point -> 40);
    assertThat(run("mbps>=40").passed()).isTrue();
    assertThat(points.played).containsExactly(new Point(1, 0, "rayleigh"));
    assertThat(rows()).hasSize(10);
  }

  @Test
  void aDeviceThatStaysAwayStopsTheSweepWhichGoesOnLaterPastATornLine() throws Exception {
    points.results = play -> play < 4 ? Verdict.CLEAN : Verdict.DEVICE_FAULT;
    assertThat(run("mbps>=0").hasDeviceFault()).isTrue();
    assertThat(points.played).hasSize(4 + 3);
    Files.writeString(out().resolve("points.jsonl"), "{\"point\":{\"se", StandardOpenOption.APPEND);

    points = new FakePoints();
    assertThat(run("mbps>=0").passed()).isTrue();
    assertThat(points.played).isEqualTo(GRID.points().skip(4).toList());
  }

  @Test
  void aFinishedSweepIsNeitherOverwrittenNorPassedOffAsNew() throws Exception {
    run("mbps>=0");
    List<String> before = rows();
    assertThatThrownBy(() -> run("mbps>=0")).hasMessageContainingAll("is finished", "'replace'");

    existing = SweepPlan.Existing.EXTEND;
    profile = profile("path_loss: 1 dB");
    assertThatThrownBy(() -> run("mbps>=0")).hasMessageContaining("other channels");
    profile = profile("");
    grid = new Grid(Grid.seeds(2, 4), GRID.lossesDb(), GRID.fadings());
    assertThatThrownBy(() -> run("mbps>=0")).hasMessageContaining("points that this one lacks");
    assertThat(rows()).isEqualTo(before);

    grid = new Grid(Grid.seeds(1, 4), GRID.lossesDb(), GRID.fadings());
    assertThat(run("mbps>=35").problems())
        .containsExactly("mbps >= 35 under rayleigh is missed at 10 dB: 30 (30 to 30)");
    assertThat(points.played).hasSize(12);
  }

  @Test
  void aTableThatIsNotASweepsIsLeftAlone() throws Exception {
    Files.writeString(Files.createDirectory(out()).resolve("results.csv"), "mine");
    assertThatThrownBy(() -> run("mbps>=0")).hasMessageContaining("results.csv exists");
    assertThat(out().toFile().list()).containsExactly("results.csv");
  }

  @Test
  void failedPointsAreNotLeftOutOfTheMeanInSilence() throws Exception {
    test =
        (point, zero, variables, output, overrun) ->
            point.equals(new Point(2, 10, "rayleigh"))
                ? UserTest.Reading.failed(1, "no link")
                : new UserTest.Reading(0, Map.of("mbps", 30.0), Optional.empty());
    assertThat(run("mbps>=10").problems())
        .hasSize(2)
        .anyMatch(line -> line.contains("1 point without"));

    existing = SweepPlan.Existing.EXTEND;
    failedAs = Map.of("mbps", 0.0);
    assertThat(run("mbps>=20").passed()).isTrue();
    assertThat(run("mbps>20").passed()).isFalse();
  }

  @Test
  void theTableGrowsWithItsFiguresAndTheirNamesStayText() throws Exception {
    test =
        (point, zero, variables, output, overrun) ->
            new UserTest.Reading(
                0,
                point.seed() == 1 ? Map.of("seed", 1e-7) : Map.of("=<script>,x", -2.5),
                Optional.empty());
    run();

    assertThat(rows().get(0))
        .isEqualTo("seed,loss_db,fading,exit_code,result,digest,figure.seed,\"'=<script>,x\"");
    assertThat(rows().get(1)).endsWith(",1e-7,");
    assertThat(rows().get(9)).endsWith(",,-2.5");
    assertThat(out().resolve("report.html"))
        .content()
        .contains("=&lt;script&gt;")
        .doesNotContain("<script");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "path_loss: 0.01 dB",
        "taps: [{delay: 10 ns, power: 0 dB}]",
        "shadowing: {static: 1 dB}",
        "}\ncarrier: 2.4 GHz\n#",
        "}\ntimeline: [{at: 50 s, node: a, block: true}, {at: 50.01 s, node: a, block: false}]\n#"
      })
  void aBaselineOfOtherChannelsIsRefusedBeforeAnythingIsPlayed(String change) throws Exception {
    run("mbps>=0");
    baseline = Optional.of(Files.move(out(), folder.resolve("old")));
    profile = profile(change);

    assertThatThrownBy(() -> run("mbps>=0")).hasMessageContaining("has other channels");
    assertThat(out()).doesNotExist();
  }

  @Test
  void aBaselineAtAnotherCarrierNamesTheCarrier() throws Exception {
    run("mbps>=0");
    baseline = Optional.of(Files.move(out(), folder.resolve("old")));
    profile = profile("}\ncarrier: 2.4 GHz\n#");

    assertThatThrownBy(() -> run("mbps>=0")).hasMessageContaining("its motion or carrier");
  }

  /** The folder was written by the first release that had sweeps. */
  @Test
  void aFolderOfVersion1StaysABaselineAndANewerOneIsRefused() throws Exception {
    baseline = Optional.of(Path.of(getClass().getResource("/sweeps/version-1").toURI()));
    profile = profile("}\ntimeline: [{at: 1 s, node: a, loss: 3 dB, over: 4 s}]\n#");
    Findings same = run("mbps>=0");
    assertThat(same.passed()).isTrue();
    assertThat(same.summary()).anyMatch(line -> line.contains("cannot show whether"));

    existing = SweepPlan.Existing.REPLACE;
    test = figure(point -> 39 - point.lossDb());
    assertThat(run("mbps>=0").problems())
        .singleElement()
        .asString()
        .contains("-1.00 dB (-1.00 to -1.00)");

    grid = new Grid(Grid.seeds(3, 4), GRID.lossesDb(), GRID.fadings());
    assertThatThrownBy(() -> run("mbps>=0")).hasMessageContaining("it lacks seed 4");
    Files.writeString(out().resolve("sweep.json"), "{\"version\": 2}");
    assertThatThrownBy(() -> FolderReader.read(out())).hasMessageContaining("use a newer release");
  }

  @Test
  void aFolderOfVersion1GoesOnAndNeverForgetsWhatItCannotShow() throws Exception {
    Path old = Path.of(getClass().getResource("/sweeps/version-1").toURI());
    Files.createDirectory(out());
    for (String name : List.of("sweep.json", "points.jsonl")) {
      Files.copy(old.resolve(name), out().resolve(name));
    }
    profile = profile("}\ntimeline: [{at: 1 s, node: a, loss: 3 dB, over: 4 s}]\n#");
    command = FolderReader.read(old).manifest().invocation().command();
    existing = SweepPlan.Existing.EXTEND;
    grid = new Grid(Grid.seeds(1, 4), GRID.lossesDb(), GRID.fadings());
    Files.writeString(out().resolve("results.json"), "{\"mine\": 1}");
    assertThatThrownBy(() -> run("mbps>=0")).hasMessageContaining("results.json is not fadectl's");
    Files.delete(out().resolve("results.json"));

    for (int i = 0; i < 2; i++) {
      warnings.clear();
      assertThat(run("mbps>=0").passed()).isTrue();
      assertThat(warnings).anyMatch(line -> line.contains("cannot show whether"));
    }
    assertThat(points.played).hasSize(3);
  }

  /** The curve is known at 0 and 5 dB, where it holds, and not at 10 dB. */
  @ParameterizedTest
  @ValueSource(ints = {2, 8})
  void noThresholdRestsOnAPointWithoutAChannel(int spoilt) throws Exception {
    points.results = play -> play >= spoilt && play < spoilt + 3 ? Verdict.DEGRADED : Verdict.CLEAN;
    Findings findings = run("mbps>=20", "mbps>=38");

    assertThat(findings.thresholds())
        .singleElement()
        .matches(found -> found.requirement().limit() == 38);
    assertThat(findings.summary())
        .anyMatch(line -> line.matches("mbps >= 20 .* has no threshold.*"));
  }

  /** It counts the figures that survive a collection, which does not depend on the machine. */
  @Test
  void aGridHoldsOnToNoResultWhileItPlays() throws Exception {
    List<WeakReference<Object>> figures = new ArrayList<>();
    test =
        (point, zero, variables, output, overrun) -> {
          if (figures.size() == GRID.size() - 1) {
            System.gc();
            assertThat(figures).filteredOn(each -> each.get() != null).hasSizeLessThanOrEqualTo(1);
          }
          Double value = 1.0 + figures.size();
          figures.add(new WeakReference<>(value));
          return new UserTest.Reading(0, Map.of("mbps", value), Optional.empty());
        };
    assertThat(run().passed()).isTrue();
  }

  private Findings run(String... requirements) throws DeviceException {
    var criteria =
        new Criteria(
            Stream.of(requirements).map(Requirement::parse).toList(), Margin.NONE, failedAs);
    var plan =
        new SweepPlan(
            FrameSequence.of(profile),
            grid,
            List.of(),
            false,
            Optional.empty(),
            3,
            criteria,
            baseline,
            out(),
            existing,
            new Invocation("p.yaml", List.of(), command),
            Map.of(),
            List.of());
    return new SweepRunner(plan, points, test, line -> {}, warnings::add).run();
  }

  private static Profile profile(String defaults) {
    String yaml =
        "nodes: [{name: a, role: tx, speed: 1 m/s}, {name: b, role: rx}]\ndefaults: {"
            + defaults
            + "}\n";
    return new ProfileTexts(new TextFile("p.yaml", yaml), Map.of()).read();
  }

  private static RadioTest figure(ToDoubleFunction<Point> mbps) {
    return (point, zero, variables, output, overrun) ->
        new UserTest.Reading(0, Map.of("mbps", mbps.applyAsDouble(point)), Optional.empty());
  }

  private Path out() {
    return folder.resolve("out");
  }

  private List<String> rows() throws IOException {
    return Files.readAllLines(out().resolve("results.csv"));
  }
}
