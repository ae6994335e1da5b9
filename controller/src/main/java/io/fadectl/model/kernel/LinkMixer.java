package io.fadectl.model.kernel;

import static io.fadectl.model.kernel.KnotWindow.ROW;
import static io.fadectl.model.kernel.KnotWindow.SPAN;

import io.fadectl.model.LineOfSight;
import io.fadectl.model.Link;
import io.fadectl.model.numerics.Hash;
import io.fadectl.model.numerics.Phasor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Combines one link's processes by eq. 2:
 *
 * <pre>
 * h_l = g·[√p_l·(w1·G1_l + w2·G2_l·G3) + w0·exp(jθ) on the first tap]
 * </pre>
 *
 * <p>G1 and G2 already carry √p_l. All taps share one G3, which makes every tone of the frequency
 * response SOSF. An antenna pair's processes come correlated with the other pairs'. The scattered
 * part is mixed at the knots only, so a frame costs one interpolation. Not thread-safe.
 */
final class LinkMixer {
  private static final float[] UNSCALED = new float[KnotWindow.MOST_KNOTS];

  static {
    Arrays.fill(UNSCALED, 1);
  }

  final MixingWeights weights;

  private final KnotClock clock;
  private final int width;
  private final boolean throughKeyhole;
  private final LineOfSight lineOfSight;

  /** G1 of every tap. */
  private final GaussianProcesses g1;

  /** G2 of every tap, and then G3. */
  private final GaussianProcesses factors;

  /** The link must fade. Links with the same Doppler at all times may share a clock. */
  LinkMixer(Link link, long seed, KnotClock clock, GaussianProcesses.Workspace work) {
    this.clock = clock;
    width = 2 * link.delays().size();
    throughKeyhole = link.antennas().throughKeyhole();
    weights = new MixingWeights(link, seed);
    lineOfSight = new LineOfSight(link, seed);

    long key = link.key(seed);
    List<Noise.Source> g1Sources = new ArrayList<>();
    List<Noise.Source> factorSources = new ArrayList<>();
    for (int tap = 0; tap < link.delays().size(); tap++) {
      float amplitude = (float) Math.sqrt(link.delays().taps().get(tap).power());
      long g1Key = Hash.of(Hash.of(key, Hash.G1), tap);
      long g2Key = Hash.of(Hash.of(key, Hash.G2), tap);
      g1Sources.add(
          new Noise.Source(g1Key, 2 * tap + 1, link.antennas().g1Weights(tap), amplitude));
      factorSources.add(
          new Noise.Source(g2Key, 2 * tap + 2, link.antennas().g2Weights(tap), amplitude));
    }
    factorSources.add(new Noise.Source(Hash.of(key, Hash.G3), 0, link.antennas().g3Weights(), 1));
    g1 = new GaussianProcesses(NoiseShaping.ofG1(link), g1Sources, work);
    factors = new GaussianProcesses(NoiseShaping.ofFactors(link), factorSources, work);
  }

  /** How many knots its processes compute at a time. */
  int blockKnots() {
    return Math.min(g1.blockKnots(), factors.blockKnots());
  }

  /** See {@link LinkRenderer#prefetch}. */
  float prefetch() {
    return g1.prefetch() + factors.prefetch() + weights.w0 + clock.startNs();
  }

  /** Writes the link's taps in the turn's frames [first, end). */
  void render(Turn turn, int first, int end) {
    turn.weights.weigh(clock, turn);
    turn.window.width = width;
    long[] knots = turn.weights.knots;
    for (int from = first, to; from < end; from = to) {
      to = endOfWindow(knots, from, end);
      turn.window.firstKnot = knots[from];
      turn.g1.fill(g1, knots[from], knots[to - 1] + SPAN);
      turn.factors.fill(factors, knots[from], knots[to - 1] + SPAN);
      renderWindow(turn, from, to);
    }
  }

  private void renderWindow(Turn turn, int first, int end) {
    for (int from = first, to; from < end; from = to) {
      to = turn.firstFrom(weights.moveTo(turn.timesNs[from]), from, end);
      if (weights.crossfades()) {
        crossfade(turn, from);
      } else {
        mix(turn, from, to, UNSCALED);
        turn.loops.interpolate(turn.window, turn.weights, from, to, turn);
      }
      for (int frame = from; throughKeyhole && weights.w2 != 0 && frame < to; frame++) {
        addKeyhole(turn, frame);
      }
      if (weights.w0 != 0) {
        addLineOfSight(turn, from, to);
      }
    }
  }

  /** The end of those of the frames [from, to) whose knots fit in one window. */
  private static int endOfWindow(long[] knots, int from, int to) {
    long lastKnot = knots[from] + KnotWindow.MOST_KNOTS - SPAN;
    int end = to;
    if (knots[to - 1] > lastKnot) {
      for (end = from + 1; knots[end] <= lastKnot; ) {
        end++;
      }
    }
    return end;
  }

  /** Puts the scattered part into the window, at the knots of the frames [from, to). */
  private void mix(Turn turn, int from, int to, float[] scales) {
    float w2 = throughKeyhole ? 0 : weights.w2;
    int endRow = turn.windowRowOf(to - 1) + SPAN;
    turn.loops.mix(
        turn.g1, turn.factors, weights.w1, w2, scales, turn.window, turn.windowRowOf(from), endRow);
  }

  /** In a crossfade each frame has its own w1 and w2, so its six knots are mixed for it alone. */
  private void crossfade(Turn turn, int frame) {
    int firstRow = turn.windowRowOf(frame);
    for (int row = 0; row < SPAN; row++) {
      turn.scales[firstRow + row] = turn.weights.of(frame, row);
    }
    mix(turn, frame, frame + 1, turn.scales);
    float[] v = turn.window.values;
    for (int i = 0, at = turn.offsetOf(frame); i != width; i++) {
      int k = KnotWindow.offsetOf(i) + firstRow * ROW;
      turn.rows[at + i] =
          v[k] + v[k + ROW] + v[k + 2 * ROW] + v[k + 3 * ROW] + v[k + 4 * ROW] + v[k + 5 * ROW];
    }
  }

  /**
   * Adds w2·G2·G3 to a frame. The factors are interpolated and then multiplied: a sum of the
   * products at six knots would give the link's matrix a higher rank than one.
   */
  private void addKeyhole(Turn turn, int frame) {
    float g3Real = weights.w2 * factor(turn, frame, width);
    float g3Imaginary = weights.w2 * factor(turn, frame, width + 1);
    for (int i = 0, at = turn.offsetOf(frame); i != width; i += 2) {
      float g2Real = factor(turn, frame, i);
      float g2Imaginary = factor(turn, frame, i + 1);
      turn.rows[at + i] += g2Real * g3Real - g2Imaginary * g3Imaginary;
      turn.rows[at + i + 1] += g2Real * g3Imaginary + g2Imaginary * g3Real;
    }
  }

  private static float factor(Turn turn, int frame, int column) {
    // Adding to a negative zero changes no bit.
    float sum = -0f;
    for (int row = 0; row < SPAN; row++) {
      int at = turn.factors.offsetOf(turn.windowRowOf(frame) + row);
      sum += turn.weights.of(frame, row) * turn.factors.values[at + column];
    }
    return sum;
  }

  /** The line of sight is exact at every frame, so it may turn faster than the knots could show. */
  private void addLineOfSight(Turn turn, int from, int to) {
    float w0 = weights.w0;
    float[] rows = turn.rows;
    long[] phases = turn.phases;
    lineOfSight.phases(turn.timesNs, from, to, phases);
    for (int frame = from, at = turn.offsetOf(from); frame < to; frame++, at += turn.pitch) {
      float real = w0 * (float) Phasor.cos(phases[frame]);
      float imaginary = w0 * (float) Phasor.sin(phases[frame]);
      rows[at + 1] += imaginary;
      rows[at] += real;
    }
  }
}
