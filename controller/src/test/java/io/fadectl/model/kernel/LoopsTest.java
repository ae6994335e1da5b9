package io.fadectl.model.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.frames.ParallelRenderer;
import io.fadectl.model.Channel;
import io.fadectl.model.FrameTimes;
import io.fadectl.profile.Profile;
import io.fadectl.time.Period;
import io.fadectl.time.Times;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The vector loops against the plain ones, on shapes that do not fill a vector. */
class LoopsTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void bothFormsGiveTheSameBitsOnAnyNumberOfThreads(int seed) {
    Outside.require(LoopChoice.hasVectorApi(), "a JVM and a processor that run the Vector API");
    var random = new Random(seed);
    var yaml = new StringBuilder("version: 2\nnodes:\n");
    for (int node = 0; node < 4; node++) {
      yaml.append(
          "- {name: n%s, speed: %s cm/s, antennas: %s}\n"
              .formatted(node, 1 + random.nextInt(400), 1 + random.nextInt(2)));
    }
    yaml.append("defaults: {shadowing: {dynamic: 3 dB, decorrelation_distance: 1 m}}\nlinks:\n");
    for (int node = 1; node < 4; node++) {
      yaml.append(
          "- {from: n0, to: n%s, %s}\n".formatted(node, Profiles.taps(1 + random.nextInt(13))));
    }
    Profile profile = Profiles.lasting(Profiles.parse(yaml.toString()), 1.2, 250);
    Channel channel = profile.channel();
    float[] plain = Profiles.frames(profile);

    float[] vector = new float[plain.length];
    new Renderer(channel, 0, channel.links().size(), LoopChoice.VECTOR)
        .render(profile.times(), 0, 300, vector);
    assertThat(Arrays.mismatch(vector, plain)).isEqualTo(-1);

    float[] shared = new float[plain.length];
    var parallel = new ParallelRenderer(channel, profile.times(), 1 + seed);
    assertThat(parallel.useThreads(8)).isGreaterThan(1);
    parallel.render(0, 300, shared);
    assertThat(Arrays.mismatch(shared, plain)).isEqualTo(-1);
  }

  @Test
  void smallWorkDoesNotLoadTheVectorApi() {
    FrameTimes tenSeconds = FrameTimes.covering(0, 10 * Times.SECOND, Period.ofHz(1000));
    assertThat(LoopChoice.forWork(64 * 8, tenSeconds)).isEqualTo(LoopChoice.PLAIN);
    assertThat(LoopChoice.forWork(1024 * 4, tenSeconds)).isEqualTo(LoopChoice.VECTOR);
  }
}
