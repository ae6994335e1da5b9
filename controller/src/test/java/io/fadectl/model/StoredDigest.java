package io.fadectl.model;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Profiles;
import io.fadectl.model.kernel.LoopChoice;
import io.fadectl.model.kernel.Renderer;
import io.fadectl.model.motion.Track;
import io.fadectl.profile.Profile;
import io.fadectl.time.Period;
import io.fadectl.time.Times;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Released channels. If a digest moves, stored profiles no longer give the channel that they gave.
 */
enum StoredDigest {
  OFFICE(
      () -> versionOne("office-8x8", 0),
      "d5dc705dc6e8a903d7b6b9fbd9c4483c35dcf9fc69e40d3cad335a00e6de020a"),
  OFFICE_AFTER_A_MONTH(
      () -> versionOne("office-8x8", 720),
      "b211e16a28d41a54051c06e611a3ce6ac894fb435b452ce0950f263051fff906"),
  MESH(
      () -> versionOne("mesh", 1),
      "ba3677e3be32b16e1d57578f43f7611e8f63cc38aa5fcb2f938206e40e4d50b7"),
  RELAY(
      () -> versionOne("relay", 0),
      "016fac071b3ec8b4e99744dc7de44e49136a7aaec164fe91d8ba1a2585d0c06c"),
  STOP_AND_GO(
      () -> versionTwo("stop-and-go", 0),
      "7e967d6364abec6f91071d95c9c18c232ca63b126e478728ee8698ce48b3b0c3"),
  CROWD(
      () -> versionTwo("office-crowd", 0),
      "3e50e3aafd658d5f046abfeeb815ce0d2633cbf0b621d7b6af53233a9c0b2286"),
  CROWD_AFTER_A_MONTH(
      () -> versionTwo("office-crowd", 720),
      "c04f890bf63e58d606880657c8d557936d6221b900682f5e6974c20224644bf5"),
  ANTENNAS_AND_EVENTS(
      StoredDigest::antennasAndEvents,
      "0642e9d0bedfe57c99886269bcb29b84d31342c8a160db75f70bcbd55cf4fc1f");

  private static final long MINUTE_NS = 60_000_000_000L;

  @SuppressWarnings("ImmutableEnumChecker") // the suppliers have no state
  private final Supplier<Profile> profile;

  final String digest;

  StoredDigest(Supplier<Profile> profile, String digest) {
    this.profile = profile;
    this.digest = digest;
  }

  /**
   * Checks every digest again and again, so as to check the compiled code too, and prints which
   * loops ran.
   */
  public static void main(String[] args) {
    for (int round = 0; round < 6; round++) {
      for (StoredDigest stored : values()) {
        assertThat(stored.compute(LoopChoice.VECTOR)).as(stored.name()).isEqualTo(stored.digest);
      }
    }
    System.out.println(LoopChoice.hasVectorApi() ? LoopChoice.VECTOR : LoopChoice.PLAIN);
  }

  String compute(LoopChoice loops) {
    Profile played = profile.get();
    Channel channel = played.channel();
    int count = (int) played.times().count();
    float[] frames = new float[count * channel.shape().floats()];
    new Renderer(channel, 0, channel.links().size(), loops)
        .render(played.times(), 0, count, frames);
    return Profiles.sha256(frames);
  }

  /** At most seven, from all over a shipped profile. */
  static Profile someLinks(String name) {
    Profile profile = Profiles.shipped(name);
    List<Link> all = profile.links();
    return profile.withLinks(
        IntStream.iterate(0, i -> i < all.size(), i -> i + 1 + all.size() / 7)
            .mapToObj(all::get)
            .toList());
  }

  private static Profile versionOne(String name, long startHours) {
    Profile profile = Profiles.shipped(name);
    return profile.withTimes(startHours * Track.TOUR_NS, 2 * Times.SECOND, profile.period());
  }

  /** Each minute has starts, stops and turns, or a ramp. */
  private static Profile versionTwo(String name, long startHours) {
    return someLinks(name).withTimes(startHours * Track.TOUR_NS, MINUTE_NS, Period.ofHz(50));
  }

  private static Profile antennasAndEvents() {
    String yaml =
        """
        version: 2
        nodes:
          - {name: a, speed: 1 m/s, antennas: 2}
          - {name: b, speed: 20 m/s, antennas: 3}
          - {name: c, speed: 0.3 m/s}
          - {name: d}
        defaults: {taps: tgn-b}
        links:
          - {from: a, to: b, correlation: {tx: 0.3, rx: 0.9}, double_scattering: keyhole}
          - {from: a, to: c, correlation: high, taps: tgn-d}
          - {from: b, to: d, fading: none, path_loss: 20 dB}
          - {from: c, to: d, taps: [{delay: 0 ns, power: 0 dB}], fading: {a: 0.2, b: 0.5}}
        timeline:
          - {at: 0.5 s, link: 'a:c', loss: 40 dB, over: 1 s}
          - {at: 1.003 s, link: 'a:b', block: true}
          - {at: 1.2 s, node: c, fading: {a: 1, b: 0}}
          - {at: 1.4 s, link: 'a:d', fading: none}
          - {at: 2.004 s, link: '*', block: false, loss: 3 dB, fading: auto}
        """;
    return Profiles.lasting(Profiles.parse(yaml), 5, 500);
  }
}
