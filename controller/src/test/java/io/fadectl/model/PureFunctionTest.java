package io.fadectl.model;

import static io.fadectl.model.StoredDigest.someLinks;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.model.fading.FadingState;
import io.fadectl.model.fading.FadingTable;
import io.fadectl.model.fading.StateChain;
import io.fadectl.model.kernel.LoopChoice;
import io.fadectl.model.kernel.Renderer;
import io.fadectl.model.motion.Track;
import io.fadectl.profile.Profile;
import io.fadectl.time.Period;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A coefficient depends on the seed, the link's names and settings, and the time: nothing else. */
class PureFunctionTest {
  private static final long THIRTY_DAYS_NS = 720 * 3_600_000_000_000L;

  private static final long MINUTE_NS = 60_000_000_000L;

  private final Profile office = Profiles.lasting(Profiles.shipped("office-8x8"), 1, 1000);
  private final int width = office.channel().shape().floats();

  @ParameterizedTest
  @EnumSource
  void releasedChannelsKeepTheirDigests(StoredDigest stored) {
    assertThat(stored.compute(LoopChoice.PLAIN)).isEqualTo(stored.digest);
  }

  /** With -Xbatch, a hot method waits for the JIT, so the later rounds run on SIMD instructions. */
  @ParameterizedTest
  @CsvSource({
    "false, false, 3", "false, true, 2", "false, true, 3",
    "true, false, 2", "true, true, 2", "true, true, 3"
  })
  @Tag("slow")
  void theyKeepThemOnEveryJvmWithAndWithoutTheVectorApi(
      boolean java25, boolean vector, int avx, @TempDir Path folder) throws Exception {
    String home = java25 ? System.getenv("JAVA25_HOME") : System.getProperty("java.home");
    Outside.require(home != null, "a Java 25 in JAVA25_HOME");
    List<String> options =
        new ArrayList<>(
            List.of(
                "-Xbatch",
                "-XX:+IgnoreUnrecognizedVMOptions",
                "-XX:-PrintWarnings",
                "-XX:UseAVX=" + avx));
    if (vector) {
      options.add("--add-exports=java.base/jdk.internal.module=ALL-UNNAMED");
    }
    try (var child = Cli.startOn(home, options, StoredDigest.class, folder)) {
      child.expect(0);
      assertThat(child.output().strip())
          .as("all that it printed")
          .isEqualTo(vector && LoopChoice.hasVectorApi() ? "VECTOR" : "PLAIN");
    }
  }

  /** Random walks begin anew at the full hour, and a jump passes over whole hours at once. */
  @ParameterizedTest
  @CsvSource({"stop-and-go, 0", "office-crowd, 0", "office-crowd, 10770", "office-crowd, 2591970"})
  void aJumpIntoChangingSpeedsGivesTheBitsOfPlayingThrough(String name, long startS) {
    Profile profile =
        someLinks(name).withTimes(startS * 1_000_000_000, MINUTE_NS, Period.ofHz(200));
    float[] whole = Profiles.frames(profile);
    float[] frame = new float[profile.channel().shape().floats()];
    Renderer jumper = new Renderer(profile.channel());
    for (int index : new Random(startS).ints(40, 0, 12_000).toArray()) {
      jumper.render(profile.times(), index, 1, frame);
      assertThat(frame)
          .as("frame %s", index)
          .isEqualTo(Arrays.copyOfRange(whole, index * frame.length, (index + 1) * frame.length));
    }
  }

  @Test
  void passingOverWholeToursEqualsGoingThroughEveryLeg() {
    Profile profile =
        someLinks("office-crowd").withTimes(0, 6 * Track.TOUR_NS, Period.ofNs(7 * MINUTE_NS));
    float[] whole = Profiles.frames(profile);
    float[] last =
        Profiles.frames(profile.withTimes(profile.times().timeNs(51), 1, profile.period()));
    assertThat(whole).hasSize(52 * last.length).endsWith(last);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 250})
  void blocksOfAnySizeInAnyOrderGiveTheSameBits(int block) {
    float[] whole = Profiles.frames(office);
    List<Integer> starts =
        new ArrayList<>(
            IntStream.iterate(0, i -> i + block <= 1000, i -> i + block).boxed().toList());
    Collections.shuffle(starts, new Random(block));
    Renderer renderer = new Renderer(office.channel());
    float[] out = new float[block * width];
    for (int first : starts) {
      Arrays.fill(out, Float.NaN);
      renderer.render(office.times(), first, block, out);
      assertThat(
              Arrays.mismatch(
                  out, Arrays.copyOfRange(whole, first * width, (first + block) * width)))
          .isEqualTo(-1);
    }
  }

  @Test
  void aLinkIgnoresTheOthersAndTheirOrder() {
    float[] whole = Profiles.frames(office);
    int floats = width / 64;
    for (int link : new int[] {0, 13, 38, 63}) {
      float[] pair =
          Profiles.frames(
              office.withLinks(
                  List.of(office.links().get(62 - link / 2), office.links().get(link))));
      for (int frame = 0; frame < 1000; frame++) {
        int at = frame * width + link * floats;
        assertThat(Arrays.copyOfRange(pair, (2 * frame + 1) * floats, (2 * frame + 2) * floats))
            .isEqualTo(Arrays.copyOfRange(whole, at, at + floats));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {0, THIRTY_DAYS_NS})
  void startAndRateOnlyPickTheInstants(long startNs) {
    float[] dense = Profiles.frames(office.withTimes(startNs, 2_000_000_000L, Period.ofHz(1000)));
    float[] sparse =
        Profiles.frames(office.withTimes(startNs + 700_000_000, 1_000_000_000, Period.ofHz(8)));
    for (int frame = 0; frame < 8; frame++) {
      int at = (700 + 125 * frame) * width;
      assertThat(Arrays.copyOfRange(sparse, frame * width, (frame + 1) * width))
          .isEqualTo(Arrays.copyOfRange(dense, at, at + width));
    }
  }

  /** The second table takes turns for ever, so its start states never merge. */
  @ParameterizedTest
  @CsvSource({"0.88, 0.68", "0, 1", "0.9999, 0.0001"})
  void jumpingThroughTheChainEqualsWalking(double stayInRdr, double returnToRdr) {
    var table =
        new FadingTable(
            List.of(
                new FadingTable.Row(FadingState.RDR, 3, 1, 0.2, List.of(stayInRdr, 1 - stayInRdr)),
                new FadingTable.Row(
                    FadingState.MIXTURE, 2, 9, 0, List.of(returnToRdr, 1 - returnToRdr))));
    var walker = new StateChain(table, 99);
    for (int step = 1; step < 50_000; step++) {
      walker.moveTo(step);
      if (step % 997 == 0) {
        var jumper = new StateChain(table, 99);
        jumper.moveTo(step);
        assertThat(List.of(jumper.state(), jumper.a(), jumper.b()))
            .isEqualTo(List.of(walker.state(), walker.a(), walker.b()));
      }
    }
  }

  @Test
  void oppositeDirectionsAreEqualUnlessToldOtherwise() {
    String pair =
        "duration: 1 s\n"
            + "nodes: [{name: b, speed: 1 m/s}, {name: a, speed: 2 m/s}]\n"
            + "defaults: {fading: {a: 0.3, b: 0.4}, reciprocal: ";
    for (boolean reciprocal : new boolean[] {true, false}) {
      float[] frames = Profiles.frames(Profiles.parse(pair + reciprocal + "}"));
      for (int at = 0; at < frames.length; at += 4) {
        assertThat(Arrays.equals(frames, at, at + 2, frames, at + 2, at + 4)).isEqualTo(reciprocal);
      }
    }
  }

  @Test
  void everySeedGivesItsOwnChannel() {
    Profile brief = Profiles.lasting(office, 0.01, 1000);
    assertThat(
            LongStream.of(0, 1, -1, Long.MIN_VALUE, 1L << 32)
                .mapToObj(seed -> Profiles.sha256(Profiles.frames(brief.withSeed(seed)))))
        .doesNotHaveDuplicates();
  }

  @Test
  void renderingDoesNotAllocate() {
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Renderer renderer = new Renderer(office.channel());
    FrameTimes times = Profiles.lasting(office, 1, 20_000).times();
    float[] out = new float[10 * width];
    // A change of state and a compilation each allocate a little, so one clean stretch counts.
    long least = Long.MAX_VALUE;
    for (int first = 0; first < 100_000 && least > 0; first += 5000) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int frame = first; frame < first + 5000; frame += 10) {
        renderer.render(times, frame, 10, out);
      }
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
    }
    assertThat(least).as("bytes in 5,000 frames").isZero();
  }
}
