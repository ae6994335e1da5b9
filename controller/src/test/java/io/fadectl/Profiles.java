package io.fadectl;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.util.stream.Collectors.joining;

import io.fadectl.frames.mapping.DeviceMapping;
import io.fadectl.model.Channel;
import io.fadectl.model.kernel.Renderer;
import io.fadectl.profile.Profile;
import io.fadectl.text.TextFile;
import io.fadectl.time.Period;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Optional;
import java.util.stream.IntStream;

/** Profiles for tests, from text. */
public final class Profiles {
  /** The repository's top folder. */
  public static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

  private Profiles() {}

  public static Profile parse(String yaml) {
    return Profile.read(new TextFile("test.yaml", yaml), name -> Optional.empty());
  }

  public static Profile shipped(String name) {
    return Profile.load(name, warning -> {});
  }

  /** Senders t0, t1, ... and receivers r0, r1, ..., with speeds in m/s and link settings. */
  public static String gridText(
      int senders, double senderSpeed, int receivers, double receiverSpeed, String settings) {
    var yaml = new StringBuilder("seed: 5\ndefaults: {" + settings + "}\nnodes:\n");
    for (int i = 0; i < senders; i++) {
      yaml.append("- {name: t" + i + ", role: tx, speed: " + senderSpeed + " m/s}\n");
    }
    for (int i = 0; i < receivers; i++) {
      yaml.append("- {name: r" + i + ", role: rx, speed: " + receiverSpeed + " m/s}\n");
    }
    return yaml.toString();
  }

  public static Profile grid(
      int senders, double senderSpeed, int receivers, double receiverSpeed, String settings) {
    return parse(gridText(senders, senderSpeed, receivers, receiverSpeed, settings));
  }

  /** The "taps" setting for that many taps, 10 ns apart and each 3 dB weaker than the last. */
  public static String taps(int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> "{delay: " + 10 * i + " ns, power: " + -3 * i + " dB}")
        .collect(joining(", ", "taps: [", "]"));
  }

  public static Profile lasting(Profile profile, double seconds, double rateHz) {
    return profile.withTimes(profile.startNs(), Math.round(seconds * 1e9), Period.ofHz(rateHz));
  }

  /** All of a profile's frames. */
  public static float[] frames(Profile profile) {
    Channel channel = profile.channel();
    int count = (int) profile.times().count();
    float[] frames = new float[count * channel.shape().floats()];
    new Renderer(channel).render(profile.times(), 0, count, frames);
    return frames;
  }

  /** The SHA-256 of floats as little-endian bytes. */
  public static String sha256(float[] values) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * values.length).order(LITTLE_ENDIAN);
    bytes.asFloatBuffer().put(values);
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes.array()));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
  }

  /** The first frames of a mapping's sequence, as its device plays them. */
  public static float[] mapped(DeviceMapping mapping, int count) {
    float[] raw = new float[count * mapping.sequence().shape().floats()];
    float[] mapped = new float[count * mapping.shape().floats()];
    mapping.sequence().open().render(0, count, raw);
    mapping.uncheckedWorker().apply(raw, 0, count, mapped);
    return mapped;
  }
}
