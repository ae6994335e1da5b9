package io.fadectl.measure.validation;

import io.fadectl.model.Channel;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.Link;
import io.fadectl.model.kernel.Renderer;
import io.fadectl.profile.Profile;
import io.fadectl.time.Period;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Captures and soundings in memory, right or with one fault. benchmarks/validation uses it too. */
public final class Captures {
  private static final int TONES = 61;
  private static final double TONE_STEP_HZ = 500e3;
  private static final double CABLE_NS = 123;

  /** What is wrong with one row. */
  public enum Fault {
    NONE,
    /** With the next row. */
    SWAPPED,
    CONJUGATED,
    /** Its fading runs 1.5 times as fast. */
    FASTER,
    /** It lacks its middle frame, and so all later ones come early. */
    SKIPS,
    FREEZES,
    FALLS_SILENT,
    /** Its first third plays again. */
    LOOPS,
    COPIES_THE_NEXT_ROW,
    COPIES_A_TAP
  }

  private Captures() {}

  /** The profile's taps as a seed gives them. */
  public static ObservedChannel taps(Profile profile, long seed, Fault fault, int wrongRow) {
    int rows = profile.links().size();
    int other = (wrongRow + 1) % rows;
    return observed(
        profile,
        profile.channel().shape().taps(),
        List.of(),
        row -> {
          boolean swapped = fault == Fault.SWAPPED && (row == wrongRow || row == other);
          double speed = fault == Fault.FASTER && row == wrongRow ? 1.5 : 1;
          if (fault == Fault.COPIES_THE_NEXT_ROW && row == wrongRow) {
            return render(profile, seed, other, 1);
          }
          float[] taps = render(profile, seed, swapped ? wrongRow + other - row : row, speed);
          spoil(taps, 2 * profile.channel().shape().taps(), row == wrongRow ? fault : Fault.NONE);
          for (int i = 1; fault == Fault.CONJUGATED && row == wrongRow && i < taps.length; i += 2) {
            taps[i] = -taps[i];
          }
          return taps;
        });
  }

  /** A sample for each frame, over 30 MHz, behind a cable, with noise from the JDK's Gaussians. */
  public static ObservedChannel sounding(Profile profile, long seed, double snrDb) {
    List<Double> tonesHz =
        IntStream.range(0, TONES).mapToObj(i -> (i - TONES / 2) * TONE_STEP_HZ).toList();
    int width = profile.channel().shape().taps();
    return observed(
        profile,
        TONES,
        tonesHz,
        row -> {
          Link link = profile.links().get(row);
          float[] taps = render(profile, seed, row, 1);
          float[] tones = new float[taps.length / width * TONES];
          var random = new SplittableRandom(seed + 1000L * row);
          double noise = Math.sqrt(Math.pow(10, -(snrDb + link.pathLossDb()) / 10) / 2);
          for (int i = 0; i < tones.length; i++) {
            tones[i] = (float) (noise * random.nextGaussian());
          }
          for (int i = 0; i < link.delays().size() * TONES; i++) {
            double delayNs = link.delays().taps().get(i / TONES).delayNs() + CABLE_NS;
            double phase = -2e-9 * Math.PI * tonesHz.get(i % TONES) * delayNs;
            double cos = Math.cos(phase);
            double sin = Math.sin(phase);
            for (int from = 2 * (i / TONES), to = 2 * (i % TONES);
                from < taps.length;
                from += 2 * width, to += 2 * TONES) {
              tones[to] += (float) (taps[from] * cos - taps[from + 1] * sin);
              tones[to + 1] += (float) (taps[from] * sin + taps[from + 1] * cos);
            }
          }
          return tones;
        });
  }

  /** A frame has so many floats. A freeze or a silence lasts 20 frames. */
  private static void spoil(float[] taps, int frame, Fault fault) {
    int frames = taps.length / frame;
    int middle = frames / 2 * frame;
    for (int i = 0; i < taps.length; i++) {
      boolean during = i >= middle && i < middle + 20 * frame;
      taps[i] =
          switch (fault) {
            case SKIPS -> taps[i >= middle && i + frame < taps.length ? i + frame : i];
            case FREEZES -> taps[during ? i - frame : i];
            case FALLS_SILENT -> during ? 0 : taps[i];
            case LOOPS -> taps[i % (frames / 3 * frame)];
            case COPIES_A_TAP -> i % frame / 2 == 2 ? taps[i - 2] / 2 : taps[i];
            default -> taps[i];
          };
    }
  }

  private static float[] render(Profile profile, long seed, int row, double speed) {
    Link link = profile.links().get(row).steady();
    int count = (int) profile.times().count();
    var times =
        new FrameTimes(
            0, speed == 1 ? profile.period() : Period.ofHz(profile.period().hz() / speed), count);
    float[] taps = new float[2 * count * link.delays().size()];
    new Renderer(new Channel(seed, List.of(link))).render(times, 0, count, taps);
    return taps;
  }

  private static ObservedChannel observed(
      Profile profile, int columns, List<Double> tonesHz, ObservedChannel.Loader loader) {
    FrameTimes times = profile.times();
    return new ObservedChannel(
        "made for a test",
        profile.links().stream().map(Link::steady).toList(),
        (int) times.count(),
        columns,
        1 / profile.period().hz(),
        tonesHz,
        0,
        times::timeNs,
        0,
        0,
        false,
        loader);
  }
}
