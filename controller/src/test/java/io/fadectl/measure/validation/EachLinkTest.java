package io.fadectl.measure.validation;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.measure.validation.Captures.Fault;
import io.fadectl.measure.validation.StatisticalCheck.Verdict;
import io.fadectl.profile.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One wrong link among right ones, and right ones that must not be taken for wrong. */
class EachLinkTest {
  private static final String COEFFICIENTS = "Planned coefficients";
  private static final String SIGN = "Sign of the Doppler";
  private static final long OWN_SEED = 5;
  private static final long OTHER_SEED = 99;

  @TempDir Path folder;

  /** The links are alike, so no statistic shows a swap, nor a conjugate without a line of sight. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1 | SWAPPED | t2:r3 has the planned fading of t2:r4 (2 of 64 links failed: t2:r3, t2:r4)",
        "1 | CONJUGATED | t2:r3 has the conjugate of its planned fading (1 of 64 links failed:"
            + " t2:r3)",
        "1 | FASTER | (1 of 64 links failed: t2:r3)",
        "0 | SWAPPED | (2 of 64 links failed: t2:r3, t2:r4)",
        "0 | CONJUGATED | (1 of 64 links failed: t2:r3)",
        "0 | FASTER | (1 of 64 links failed: t2:r3)"
      })
  void withTheProfilesSeedOneWrongLinkOf64IsNamed(double speed, Fault fault, String detail) {
    Profile profile = Profiles.lasting(Profiles.grid(8, speed, 8, 0, ""), 15, 10);
    var validation = new Validation(profile, Captures.taps(profile, OWN_SEED, fault, 19));
    assertThat(validation.passed()).isFalse();
    assertThat(check(validation, COEFFICIENTS).detail()).endsWith(detail);
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "fading: measured | FASTER | Autocorrelation",
        "fading: {k_factor: 0 dB} | FASTER | Autocorrelation",
        "fading: {k_factor: 3 dB}, los_doppler: -5 Hz | CONJUGATED | " + SIGN
      })
  void withAnotherSeedTheStatisticsNameIt(String settings, Fault fault, String name) {
    Profile profile = Profiles.lasting(Profiles.grid(8, 1, 8, 0, settings), 80, 55);
    assertThat(new Validation(profile, Captures.taps(profile, OTHER_SEED, Fault.NONE, 0)).passed())
        .isTrue();
    var validation = new Validation(profile, Captures.taps(profile, OTHER_SEED, fault, 19));
    assertThat(check(validation, COEFFICIENTS).verdict()).isEqualTo(Verdict.NOT_JUDGED);
    assertThat(check(validation, name).detail()).endsWith("(1 of 64 links failed: t2:r3)");
  }

  @ParameterizedTest
  @CsvSource({
    "3, SWAPPED, Envelope CDF",
    "4, SWAPPED, Envelope CDF",
    "3, CONJUGATED, " + SIGN,
    "4, CONJUGATED, " + SIGN
  })
  void twoUnlikeLinksShowASwapAndAConjugateWithAnySeed(long seed, Fault fault, String name) {
    Profile profile =
        Profiles.parse(
            """
            version: 2
            seed: 3
            update_rate: 200 Hz
            duration: 10 s
            nodes: [{name: a, role: tx, speed: 1 m/s}, {name: b, role: rx}, {name: c, role: rx}]
            links:
              - {from: a, to: b, fading: double-rayleigh, doppler: 20 Hz}
              - {from: a, to: c, fading: {k_factor: 15 dB}, doppler: 20 Hz, los_doppler: 10 Hz}
            """);
    assertThat(new Validation(profile, Captures.taps(profile, seed, Fault.NONE, 1)).passed())
        .isTrue();
    StatisticalCheck check =
        check(new Validation(profile, Captures.taps(profile, seed, fault, 1)), name);
    assertThat(check.verdict()).isEqualTo(Verdict.FAIL);
    assertThat(check.detail()).endsWith("a:c)");
  }

  /** Its batches scatter widely, which must not excuse it. */
  @Test
  void aLinkThatIsFarTooStrongForAMomentFails() {
    Profile profile = Profiles.lasting(Profiles.grid(1, 1, 1, 0, "fading: rayleigh"), 100, 60);
    ObservedChannel right = Captures.taps(profile, OTHER_SEED, Fault.NONE, 0);
    ObservedChannel wrong =
        right.resampled(
            right.links(),
            1,
            List.of(),
            row -> {
              float[] values = right.loader().values(row);
              IntStream.range(0, values.length / 30).forEach(i -> values[i] *= 6);
              return values;
            });
    assertThat(check(new Validation(profile, wrong), "Power of each link").verdict())
        .isEqualTo(Verdict.FAIL);
  }

  /** The mean of n independent powers of Rayleigh fading has the standard error 1/√n. */
  @Test
  void theStandardErrorIsThatOfTheory() {
    Profile profile =
        Profiles.lasting(Profiles.grid(1, 0, 1, 0, "fading: rayleigh, doppler: 1 kHz"), 900, 1);
    LinkStatistics link =
        new LinkStatistics.Survey(profile, ObservedChannel.generated(profile), 1).measure(0);
    assertThat(link.curve(Statistic.POWER).values().get(0.0).error()).isBetween(0.7 / 30, 1.3 / 30);
  }

  @Test
  void aShiftThatAnotherSeedDrewHasNoSignToJudge() {
    Profile profile =
        Profiles.lasting(Profiles.grid(2, 1, 2, 0, "fading: {k_factor: 10 dB}"), 20, 60);
    var own = new Validation(profile, Captures.taps(profile, OWN_SEED, Fault.NONE, 0));
    var other = new Validation(profile, Captures.taps(profile, OTHER_SEED, Fault.NONE, 0));
    assertThat(check(own, SIGN).verdict()).isEqualTo(Verdict.PASS);
    assertThat(check(other, SIGN).verdict()).isEqualTo(Verdict.NOT_JUDGED);
    assertThat(other.passed()).isTrue();
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "0 | fading: measured | 10 |",
        "1 | fading: double-rayleigh | 110 |",
        "1 | fading: {k_factor: 6 dB} | 70 |",
        "1 | state_step: 8 s, taps: tgn-b | 60 |",
        "0 | taps: epa | 10 | 10",
        "1 | fading: double-rayleigh | 10 | 15"
      })
  void rightChannelsPassWithAnySeed(double speed, String settings, double rateHz, Double snrDb) {
    for (long seed = 0; seed < 10; seed++) {
      Profile profile =
          Profiles.lasting(Profiles.grid(2, speed, 2, 0, settings), 600 / rateHz, rateHz)
              .withSeed(seed);
      long played = seed % 2 == 0 ? seed : -seed;
      ObservedChannel data =
          snrDb == null
              ? Captures.taps(profile, played, Fault.NONE, 0)
              : Captures.sounding(profile, played, snrDb);
      assertThat(new Validation(profile, data).checks())
          .as("seed %s", seed)
          .noneMatch(check -> check.verdict() == Verdict.FAIL);
    }
  }

  /** With the sounded seed, the fitted profile has the same Gaussian processes and other states. */
  @Test
  @Tag("slow")
  void aFittedTableValidatesAgainstItsSounding() throws IOException {
    String text =
        "duration: 113 s\nupdate_rate: 250 Hz\n"
            + Profiles.gridText(4, 1, 4, 0, "taps: tgn-b, fading: measured");
    Path sounded = Files.writeString(folder.resolve("p.yaml"), text);
    Path fitted =
        Files.writeString(folder.resolve("q.yaml"), text.replace("measured", "room.yaml"));
    Path sounding = folder.resolve("s.npy");
    Cli.run("sound", sounded, "-o", sounding).expect(0);
    Cli.run("fit", sounding, "-o", folder.resolve("room.yaml")).expect(0);
    assertThat(Cli.run("validate", sounded, "--sounding", sounding).expect(0).out())
        .containsPattern("pass +Gain of each link: .*16 of 16");
    assertThat(Cli.run("validate", fitted, "--sounding", sounding).expect(0).out())
        .containsPattern("not judged +Gain of each link")
        .containsPattern("pass +Envelope CDF");
  }

  /** The links that stand are the planned ones, and those that move are only like them. */
  @Test
  void aProfileThatSharesSomeLinksIsLeftToTheStatistics() {
    String text =
        "nodes: [{name: s, count: 6, role: tx}, {name: m, count: 2, role: tx, speed: %s m/s},"
            + " {name: r, role: rx}]";
    Profile played = Profiles.lasting(Profiles.parse(text.formatted(1)), 113, 2.655);
    Profile guessed = Profiles.lasting(Profiles.parse(text.formatted(2)), 113, 2.655);
    assertThat(judge(played, guessed).passed()).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "fading: {a: 0.8} | PASS | (3 of 4 links judged alone)",
        "doppler: 19 Hz | FAIL | failed: t0:r2)"
      })
  void aSoundedLinkMayHaveOtherWeightsButNotOtherProcesses(
      String settings, Verdict verdict, String detail) {
    String text = Profiles.gridText(1, 1, 4, 0, "fading: double-rayleigh");
    Profile played = Profiles.lasting(Profiles.parse(text), 1.5, 400);
    Profile guessed =
        Profiles.lasting(
            Profiles.parse(text + "links: [{from: t0, to: r2, " + settings + "}]"), 1.5, 400);
    StatisticalCheck check = check(judge(played, guessed), COEFFICIENTS);
    assertThat(check.verdict()).isEqualTo(verdict);
    assertThat(check.detail()).endsWith(detail);
  }

  @Test
  void aFileGetsNoVerdictOnStatesThatItDoesNotHave() {
    Profile profile = Profiles.lasting(Profiles.grid(1, 1, 1, 0, ""), 30, 60);
    assertThat(new Validation(profile, ObservedChannel.generated(profile)).html())
        .contains("Transitions", "Draws");
    assertThat(new Validation(profile, Captures.taps(profile, OWN_SEED, Fault.NONE, 0)).html())
        .doesNotContain("Transitions", "Draws", "a(t)");
  }

  @Test
  void aRunThatJudgesNothingFails() {
    Profile profile = Profiles.lasting(Profiles.grid(1, 0, 1, 0, "fading: none"), 1, 10);
    assertThat(
            check(new Validation(profile, ObservedChannel.generated(profile)), "Enough data")
                .verdict())
        .isEqualTo(Verdict.FAIL);
  }

  @Test
  void linksThatWereNotJudgedAreNamed() {
    String nodes =
        "nodes: [{name: s, role: tx}, {name: m, role: tx, speed: 2 m/s}, {name: r, role: rx}]";
    Profile profile = Profiles.lasting(Profiles.parse(nodes), 8, 110);
    var validation = new Validation(profile, Captures.taps(profile, OTHER_SEED, Fault.NONE, 0));
    assertThat(check(validation, "Every link").detail()).isEqualTo("no check could judge s:r");
    assertThat(check(validation, "Power of each link").detail())
        .endsWith("(1 of 2 links judged alone)");
  }

  @Test
  void aFilesLinksAreAllLookedAtAndGeneratedOnesInPart() {
    Profile profile = Profiles.lasting(Profiles.grid(20, 1, 15, 0, ""), 3, 6);
    assertThat(new Validation(profile, ObservedChannel.generated(profile)).subject())
        .contains("only 256 of the 300 links");
    assertThat(
            check(
                    new Validation(
                        profile, Captures.taps(profile, OWN_SEED, Fault.CONJUGATED, 299)),
                    COEFFICIENTS)
                .detail())
        .endsWith("(1 of 300 links failed: t19:r14)");
  }

  private static StatisticalCheck check(Validation validation, String name) {
    return validation.checks().stream()
        .filter(check -> check.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void aFewDopplerPeriodsShowTheCoefficientsOfTheProfilesSeedAlone() {
    Profile profile = Profiles.lasting(Profiles.grid(8, 0, 8, 0, ""), 2, 50);
    assertThat(
            check(
                    new Validation(profile, Captures.taps(profile, OWN_SEED, Fault.NONE, 0)),
                    COEFFICIENTS)
                .detail())
        .endsWith("(64 of 64 links judged alone)");
    assertThat(
            check(
                    new Validation(profile, Captures.taps(profile, OTHER_SEED, Fault.NONE, 0)),
                    COEFFICIENTS)
                .verdict())
        .isEqualTo(Verdict.NOT_JUDGED);
  }

  @Test
  void aLoneLineOfSightThatTurnsTheWrongWayFails() {
    Profile profile =
        Profiles.lasting(
            Profiles.parse(
                Profiles.gridText(1, 1, 3, 0, "") + "links: [{from: t0, to: r1, fading: {b: 1}}]"),
            5,
            60);
    assertThat(new Validation(profile, Captures.taps(profile, OWN_SEED, Fault.NONE, 1)).passed())
        .isTrue();
    assertThat(
            check(
                    new Validation(profile, Captures.taps(profile, OWN_SEED, Fault.CONJUGATED, 1)),
                    COEFFICIENTS)
                .detail())
        .endsWith("failed: t0:r1)");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "5 | SKIPS | Planned coefficients | its planned fading 1 sample too early",
        "5 | FREEZES | No repeats | stands still for 21 samples",
        "99 | FALLS_SILENT | No repeats | is silent for 20 samples from 5 s on",
        "99 | LOOPS | No repeats | plays its beginning again after 666 samples",
        "99 | COPIES_THE_NEXT_ROW | No repeats | has the same fading as",
        "99 | COPIES_A_TAP | No repeats | has the same fading on the taps 1 and 2"
      })
  void whatNoStatisticShowsIsNamed(long seed, Fault fault, String name, String detail) {
    Profile profile =
        Profiles.lasting(Profiles.grid(1, 1, 2, 0, "taps: epa, fading: {k_factor: 5 dB}"), 10, 200);
    StatisticalCheck check =
        check(new Validation(profile, Captures.taps(profile, seed, fault, 0)), name);
    assertThat(check.verdict()).isEqualTo(Verdict.FAIL);
    assertThat(check.detail()).contains(detail, "1 of 2 links failed");
  }

  private static Validation judge(Profile sounded, Profile profile) {
    ObservedChannel sounding = Captures.sounding(sounded, sounded.seed(), 30);
    return new Validation(
        profile,
        sounding.resampled(profile.links(), 1, sounding.toneOffsetsHz(), sounding.loader()));
  }
}
