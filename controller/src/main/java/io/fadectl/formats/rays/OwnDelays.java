package io.fadectl.formats.rays;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.LongStream;

/**
 * A tap at each delay that a link's paths have, which plays them exactly.
 *
 * @param steps for each link, its delays in steps of 1 / {@link #STEPS_PER_NS}, ascending
 */
record OwnDelays(List<long[]> steps) implements TapLayout {
  /** Delays that are saved as 32-bit floats differ by less than this from what was meant. */
  private static final double STEPS_PER_NS = 1e4;

  /** Colosseum's taps hop between the 512 places of a grid with this spacing. */
  private static final long HOPPING_GRID_STEPS = (long) (10 * STEPS_PER_NS);

  private static final int HOPPING_PLACES = 512;

  /**
   * Empty if the delays move, so that a link would need more taps than a frame has places for
   * paths.
   */
  static Optional<TapLayout> of(RayTrace trace) {
    List<long[]> steps = new ArrayList<>();
    for (int link = 0; link < trace.links().size(); link++) {
      Set<Long> seen = new TreeSet<>();
      long mostPlaces = 0;
      for (int frame = 0; frame < trace.frames(); frame++) {
        mostPlaces = Math.max(mostPlaces, trace.source().rays(frame, link).count());
        trace.rays(frame, link).forEach(ray -> seen.add(step(ray)));
        if (seen.size() > mostPlaces + HOPPING_PLACES) {
          return Optional.empty();
        }
      }
      if (seen.size() > mostPlaces
          && seen.stream().anyMatch(step -> step % HOPPING_GRID_STEPS != 0)) {
        return Optional.empty();
      }
      steps.add(seen.isEmpty() ? new long[] {0} : seen.stream().mapToLong(step -> step).toArray());
    }
    return Optional.of(new OwnDelays(steps));
  }

  @Override
  public List<Double> delaysNs(int link) {
    return LongStream.of(steps.get(link)).mapToObj(step -> step / STEPS_PER_NS).toList();
  }

  @Override
  public void add(int link, Ray ray, float[] taps, int at) {
    int tap = Arrays.binarySearch(steps.get(link), step(ray));
    taps[at + 2 * tap] += (float) ray.real();
    taps[at + 2 * tap + 1] += (float) ray.imaginary();
  }

  @Override
  public String describe() {
    return "each path keeps its own delay";
  }

  private static long step(Ray ray) {
    return Math.round(ray.delayNs() * STEPS_PER_NS);
  }
}
