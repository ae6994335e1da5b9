package io.fadectl.iq;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import io.fadectl.cli.Cli;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/** Samples for tests, as pairs of real and imaginary part. */
final class Iq {
  private Iq() {}

  /** Gaussian, of unit power. */
  static float[] random(int count, long seed) {
    var random = new SplittableRandom(seed);
    float[] samples = new float[2 * count];
    for (int i = 0; i < samples.length; i++) {
      samples[i] = (float) (random.nextGaussian() / Math.sqrt(2));
    }
    return samples;
  }

  static float[] constant(int count, float real) {
    float[] samples = new float[2 * count];
    for (int i = 0; i < count; i++) {
      samples[2 * i] = real;
    }
    return samples;
  }

  static Complex at(float[] samples, int index) {
    return index < 0 ? Complex.ZERO : new Complex(samples[2 * index], samples[2 * index + 1]);
  }

  static byte[] bytes(float[] samples) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * samples.length).order(LITTLE_ENDIAN);
    bytes.asFloatBuffer().put(samples);
    return bytes.array();
  }

  static Path write(Path file, float[] samples) throws IOException {
    return Files.write(file, bytes(samples));
  }

  static float[] read(Path file) throws IOException {
    return floats(Files.readAllBytes(file));
  }

  static float[] floats(byte[] bytes) {
    FloatBuffer values = ByteBuffer.wrap(bytes).order(LITTLE_ENDIAN).asFloatBuffer();
    float[] samples = new float[values.remaining()];
    values.get(samples);
    return samples;
  }

  /** Sends samples from a file through a profile, into a file. */
  static float[] emulate(Path folder, String profile, float[] samples, Object... flags)
      throws IOException {
    Path out = folder.resolve("y.cf32");
    Stream<Object> fixed =
        Stream.of(
            "emulate",
            Files.writeString(folder.resolve("p.yaml"), profile),
            "--in",
            write(folder.resolve("x.cf32"), samples),
            "--out",
            out);
    Cli.run(Stream.concat(fixed, Stream.of(flags)).toArray()).expect(0);
    return read(out);
  }

  /** The error's power against the expected signal's, over the samples [from, to). */
  static double errorDb(float[] actual, IntFunction<Complex> expected, int from, int to) {
    double error = 0;
    double power = 0;
    for (int n = from; n < to; n++) {
      Complex wanted = expected.apply(n);
      error += Math.pow(at(actual, n).subtract(wanted).abs(), 2);
      power += Math.pow(wanted.abs(), 2);
    }
    return 10 * Math.log10(error / power);
  }
}
