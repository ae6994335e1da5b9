package io.fadectl.iq.filter;

import io.fadectl.Profiles;
import io.fadectl.iq.taps.TapSegments;
import io.fadectl.model.numerics.WindowedSinc;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntSupplier;
import java.util.stream.Stream;

/** Seeded noise through filters of several kinds, with taps that jump and ramp at random. */
public final class FilteredNoise {
  static final int SAMPLES = 20_000;
  static final int LATENCY = WindowedSinc.LOOK_AHEAD;

  /** Taps that share lags, taps that are interpolated, both, and whole samples. */
  static final List<List<Double>> DELAYS =
      List.of(
          List.of(0.0, 0.69, 1.61, 2.07, 2.53, 4.38, 9.45),
          List.of(36.86, 0.3, 115.2),
          List.of(0.0, 1.15, 2.76, 4.61, 5.3, 11.52, 3.2, 53.0, 2000.5),
          List.of(0.0, 1.0, 2.0, 2.0, 700.0));

  final List<Double> delays;
  final int antennas;
  final float[][] in;

  FilteredNoise(List<Double> delays, int antennas) {
    this.delays = delays;
    this.antennas = antennas;
    var random = new Random(1);
    in = new float[antennas][2 * SAMPLES];
    for (float[] values : in) {
      fill(values, random);
    }
  }

  /**
   * Prints a digest of all outputs. Each is computed several times, so that the JIT has its turn.
   */
  public static void main(String[] arguments) {
    for (int round = 0; round < 3; round++) {
      System.out.println(digests());
    }
    System.out.println(VectorWarmUp.LOOPS.isPresent() ? "VECTOR" : "PLAIN");
  }

  static List<String> digests() {
    return DELAYS.stream()
        .flatMap(delays -> Stream.of(new FilteredNoise(delays, 1), new FilteredNoise(delays, 2)))
        .flatMap(noise -> Stream.of(noise.output(() -> 4096)))
        .map(Profiles::sha256)
        .toList();
  }

  /** The same for the same pair. Segments have from 1 to 3,000 samples. */
  TapSegments taps(int sender, int receiver) {
    return (first, atFirst, atLast) -> {
      var random = new Random(31 * first + 7L * sender + receiver);
      fill(atFirst, random);
      fill(atLast, random);
      return first + random.nextInt(random.nextBoolean() ? 3 : 3000);
    };
  }

  /** The supplier gives the length of each piece of the input. */
  float[][] output(IntSupplier cuts) {
    List<ReceiverFilter.Input> inputs = new ArrayList<>();
    for (int sender = 0; sender < antennas; sender++) {
      List<ReceiverFilter.Pair> pairs = new ArrayList<>();
      for (int receiver = 0; receiver < antennas; receiver++) {
        pairs.add(new ReceiverFilter.Pair(taps(sender, receiver), receiver));
      }
      inputs.add(new ReceiverFilter.Input(delays, pairs));
    }
    var filter = new ReceiverFilter(inputs, antennas, LATENCY);
    float[][] out = new float[antennas][2 * SAMPLES];
    for (int at = 0, count; at < SAMPLES; at += count) {
      count = Math.min(SAMPLES - at, cuts.getAsInt());
      float[][] piece = new float[antennas][];
      for (int i = 0; i < antennas; i++) {
        piece[i] = Arrays.copyOfRange(in[i], 2 * at, 2 * (at + count));
      }
      float[][] result = new float[antennas][2 * count];
      filter.receive(piece, count, result);
      for (int i = 0; i < antennas; i++) {
        System.arraycopy(result[i], 0, out[i], 2 * at, 2 * count);
      }
    }
    return out;
  }

  private static void fill(float[] values, Random random) {
    for (int i = 0; i < values.length; i++) {
      values[i] = 2 * random.nextFloat() - 1;
    }
  }
}
