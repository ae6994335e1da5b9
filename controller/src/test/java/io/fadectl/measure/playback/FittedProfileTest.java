package io.fadectl.measure.playback;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.model.Link;
import io.fadectl.model.fading.Fading;
import io.fadectl.profile.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.complex.ComplexUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A known channel is sounded and fitted, and the written profile is held against it. */
class FittedProfileTest {
  private static final String TWO_LINKS =
      """
      version: 2
      seed: 5
      duration: 20 s
      nodes: [{name: a, speed: 0.7 m/s}, {name: b}, {name: c, speed: 0.4 m/s}]
      connect: listed
      links:
        - {from: a, to: b, path_loss: 12 dB, taps: tgn-d, fading: {k_factor: 5 dB}, los_doppler: 6 Hz}
        - {from: c, to: b, path_loss: 20 dB, taps: epa, fading: rayleigh, reciprocal: false}
        - {from: b, to: c, path_loss: 20 dB, taps: epa, fading: rayleigh, reciprocal: false}
      """;

  @TempDir Path folder;

  @Test
  @Tag("slow")
  void aDenseSoundingGivesBackItsLevelsDelaysDopplerAndReciprocity() throws IOException {
    Path sounded = Files.writeString(folder.resolve("true.yaml"), TWO_LINKS);
    Profile fitted = soundAndFit(sounded, "--interval=10ms", "--burst=1");
    List<Link> truth = Profile.load(sounded.toString(), warning -> {}).links();
    assertThat(fitted.links()).hasSameSizeAs(truth);
    for (Link link : truth) {
      Link found =
          fitted.links().stream()
              .filter(each -> each.id().equals(link.id()))
              .findFirst()
              .orElseThrow();
      assertThat(found.reciprocal()).isEqualTo(link.reciprocal());
      assertThat(found.pathLossDb()).isCloseTo(link.pathLossDb(), within(0.5));
      assertThat(found.doppler().fasterHz())
          .isCloseTo(link.doppler().fasterHz(), withinPercentage(5));
      assertThat(found.delays().rmsDelaySpreadNs())
          .isCloseTo(link.delays().rmsDelaySpreadNs(), withinPercentage(20));
    }
    assertThat(fitted.links().get(0).doppler().lineOfSightHz().orElseThrow())
        .isCloseTo(6, within(0.1));
  }

  /** The weak first path lies a quarter of the tones' delay range before the strong one. */
  @Test
  @Tag("slow")
  void unlikeLinksInATableKeepTheirOwnFadingDopplerAndPaths() throws IOException {
    Profile truth =
        Profiles.parse(
            """
            version: 2
            duration: 30 s
            update_rate: 200 Hz
            nodes: [{name: a, role: tx}, {name: b, role: rx}, {name: c, role: rx}]
            defaults: {doppler: 20 Hz, taps: [{delay: 0 ns, power: -9 dB}, {delay: 400 ns, power: 0 dB}]}
            links:
              - {from: a, to: b, fading: {b: 0.85}, los_doppler: 14 Hz}
              - {from: a, to: c, fading: double-rayleigh}
            """);
    Path log = Files.write(folder.resolve("csi.csv"), descendingTones(truth));
    Cli.run("fit", log, "-o", folder.resolve("room.yaml")).expect(0);
    List<Link> found =
        Profile.load(folder.resolve("room.profile.yaml").toString(), warning -> {}).links();
    assertThat(found.get(0).fading().meanLineOfSightShare()).isCloseTo(0.85, within(0.03));
    assertThat(found.get(0).doppler().fasterHz()).isCloseTo(20, withinPercentage(5));
    assertThat(((Fading.Fixed) found.get(1).fading()).sosf().a()).isGreaterThan(0.85);
    assertThat(found.get(1).delays().rmsDelaySpreadNs())
        .isCloseTo(truth.links().get(1).delays().rmsDelaySpreadNs(), withinPercentage(10));
    assertThat(folder.resolve("room.levels.csv")).doesNotExist();
  }

  /** A row for each time, link and tone, of links with taps at 0 and 400 ns. */
  private static List<String> descendingTones(Profile profile) {
    float[] taps = Profiles.frames(profile);
    List<String> rows = new ArrayList<>(List.of("time_s,link,frequency_mhz,re,im"));
    for (int at = 0; at < taps.length; at += 4) {
      for (int tone = 7; tone >= -8; tone--) {
        Complex value =
            new Complex(taps[at + 2], taps[at + 3])
                .multiply(ComplexUtils.polar2Complex(1, -Math.PI / 2 * tone))
                .add(new Complex(taps[at], taps[at + 1]));
        int frame = at / 8;
        rows.add(
            frame / 200.0
                + ","
                + profile.links().get(at / 4 % 2).name()
                + ","
                + (2412 + 0.625 * tone)
                + ","
                + value.getReal()
                + ","
                + value.getImaginary());
      }
    }
    return rows;
  }

  @ParameterizedTest
  @Tag("slow")
  @ValueSource(strings = {"office-8x8", "relay"})
  void aSoundingOfThePapersKindPlaysBack(String shipped) {
    assertThat(soundAndFit(shipped).links()).hasSameSizeAs(Profiles.shipped(shipped).links());
  }

  @Test
  void aProfileThatFitDidNotWriteStays() throws IOException {
    var random = new SplittableRandom(1);
    Path log =
        Files.write(
            folder.resolve("log.csv"),
            random
                .doubles(500)
                .mapToObj(share -> "" + (10 * Math.log10(-Math.log(share)) - 60))
                .toList());
    Path mine = Files.writeString(folder.resolve("room.profile.yaml"), "# mine");
    assertThat(
            Cli.run("fit", log, "--interval=1s", "-o", folder.resolve("room.yaml")).expect(0).err())
        .contains("is not from fit");
    assertThat(mine).hasContent("# mine");
  }

  /** Fails unless the profile validates against the sounding. */
  private Profile soundAndFit(Object profile, String... options) {
    Path sounding = folder.resolve("s.npy");
    Path fitted = folder.resolve("room.profile.yaml");
    Cli.run(
            Stream.concat(Stream.of("sound", profile, "-o", sounding), Stream.of(options))
                .toArray())
        .expect(0);
    assertThat(Cli.run("fit", sounding, "-o", folder.resolve("room.yaml")).expect(0).err())
        .doesNotContain("stands still");
    assertThat(Cli.run("validate", fitted, "--sounding", sounding).expect(0).out())
        .containsPattern("pass +Delay profile")
        .containsPattern("pass +Power of each link");
    return Profile.load(fitted.toString(), warning -> {});
  }
}
