package io.fadectl.formats.taps;

import io.fadectl.InputException;
import io.fadectl.device.FrameShape;
import io.fadectl.frames.BandPower;
import io.fadectl.frames.FrameSource;
import io.fadectl.frames.LinkDescription;
import io.fadectl.model.fading.Tap;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Learns what a device needs to know of stored links by reading all their frames. */
final class LinkPowers {
  /**
   * Mapping leaves headroom above a link's mean power. If a link's peak is more than this factor
   * above its mean, the mean is reported higher, so that the peak is not clipped.
   */
  private static final double PEAK_TO_MEAN = 10;

  /** Keeps a tap that is always zero out of every division. */
  private static final double LEAST_POWER = 1e-30;

  private final List<String> names;
  private final int taps;
  private final double[] energies;
  private final double[] peaks;
  private final boolean[] fades;
  private final boolean[] wasInPhase;

  /** For two frames in a row, which taps that turn against each other never are. */
  private final boolean[] staysInPhase;

  private LinkPowers(List<String> names, int taps) {
    this.names = names;
    this.taps = taps;
    energies = new double[names.size() * taps];
    peaks = new double[names.size()];
    fades = new boolean[names.size()];
    wasInPhase = new boolean[names.size()];
    staysInPhase = new boolean[names.size()];
  }

  /** Reads the frames in order, and refuses a value that is not finite. */
  static List<LinkDescription> describe(
      Path file,
      List<String> names,
      List<List<Double>> delaysNs,
      int taps,
      long frames,
      IntPredicate holds,
      FrameSource source) {
    var powers = new LinkPowers(names, taps);
    float[] start = new float[new FrameShape(names.size(), taps).floats()];
    float[] frame = new float[start.length];
    source.render(0, 1, start);
    for (long index = 0; index < frames; index++) {
      source.render(index, 1, frame);
      powers.add(file, index, frame, start);
    }
    return IntStream.range(0, names.size())
        .mapToObj(link -> powers.link(link, delaysNs.get(link), frames, holds.test(link)))
        .toList();
  }

  private void add(Path file, long index, float[] frame, float[] start) {
    for (int link = 0; link < names.size(); link++) {
      double total = 0;
      for (int i = link * taps; i < (link + 1) * taps; i++) {
        double power =
            (double) frame[2 * i] * frame[2 * i] + (double) frame[2 * i + 1] * frame[2 * i + 1];
        if (!Double.isFinite(power)) {
          throw new InputException(
              "%s: frame %s, link %s, tap %s is not a finite number"
                  .formatted(file, index, names.get(link), i % taps));
        }
        energies[i] += power;
        total += power;
        fades[link] |= frame[2 * i] != start[2 * i] || frame[2 * i + 1] != start[2 * i + 1];
      }
      peaks[link] = Math.max(peaks[link], total);
      boolean inPhase = BandPower.inPhase(frame, 2 * link * taps, taps);
      staysInPhase[link] |= inPhase && wasInPhase[link];
      wasInPhase[link] = inPhase;
    }
  }

  private LinkDescription link(int link, List<Double> delaysNs, long frames, boolean holds) {
    double energy =
        Math.max(LEAST_POWER, Arrays.stream(energies, link * taps, (link + 1) * taps).sum());
    double scale = Math.max(1.0 / frames, peaks[link] / PEAK_TO_MEAN / energy);
    List<Tap> mean =
        IntStream.range(0, delaysNs.size())
            .mapToObj(
                i ->
                    new Tap(
                        delaysNs.get(i), Math.max(LEAST_POWER, scale * energies[link * taps + i])))
            .toList();
    return new LinkDescription(
        names.get(link),
        mean,
        energy / frames,
        fades[link],
        frames == 1 || staysInPhase[link],
        holds,
        Optional.empty());
  }
}
