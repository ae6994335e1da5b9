package io.fadectl.formats.rays;

import io.fadectl.formats.arrays.ArrayAxes;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.formats.arrays.NumericArray;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the one layout that a tracer's gains and delays can have, or asks for their axes. */
record LayoutChoice(
    List<TracerLayout> layouts, NumericArray gains, NumericArray delaysS, boolean fromMatlab) {
  private static final int MOST_USUAL_ANTENNAS = 16;

  /** The first layout that agrees with the user's axes. */
  Optional<TracerLayout> agreeingWith(ArrayAxes given) {
    List<ArrayAxis> named =
        PathArrays.longAxes(given.shape()).stream().map(given.names()::get).toList();
    return distinct(fitting().filter(layout -> kinds(layout).equals(named)).toList()).stream()
        .findFirst();
  }

  /** By the shapes if they tell, and otherwise by how the delays change along each axis. */
  TracerLayout only() {
    boolean isOneValue = NumericArray.count(gains.shape()) == 1;
    // An array that lacks several axes has more likely been squeezed than lost its last ones.
    List<TracerLayout> fitting =
        distinct(fitting().filter(layout -> dropped(layout) <= 1 || isOneValue).toList());
    // Delays that have all the gains' axes fit whatever those are.
    if (fitting.size() == 1 && (!delaysS.shape().equals(gains.shape()) || isOneValue)) {
      return fitting.get(0);
    }
    List<TracerLayout> plausible =
        fitting.stream().filter(layout -> layout.isPlausible(delaysS)).toList();
    List<List<ArrayAxis>> readings = plausible.stream().map(this::kinds).distinct().toList();
    String arrays = "gains of %s with delays of %s".formatted(gains.shape(), delaysS.shape());
    if (readings.isEmpty()) {
      String unlike =
          layouts.stream()
              .findFirst()
              .map(usual -> "; %s would have %s".formatted(usual.format(), usual.gainAxes()))
              .orElse("");
      throw AxesQuestion.about(arrays + " do not say what their axes are" + unlike, gains, delaysS);
    }
    if (mayBeSqueezedList()) {
      readings = List.of(PlainTaps.USUAL, readings.get(0));
    }
    if (readings.size() > 1) {
      throw AxesQuestion.between(arrays + " could be read in more than one way", readings);
    }
    return plausible.get(0);
  }

  /**
   * [time, antenna, path] has the same kind of delays as one snapshot, so only its length can tell.
   */
  private boolean mayBeSqueezedList() {
    return !fromMatlab
        && gains.shape().size() == 3
        && !gains.shape().contains(1L)
        && gains.shape().get(0) > MOST_USUAL_ANTENNAS;
  }

  /** A stack of snapshots comes from Python, which drops no axis. */
  private Stream<TracerLayout> fitting() {
    return layouts.stream()
        .filter(layout -> layout.fits(gains, delaysS))
        .filter(layout -> dropped(layout) == 0 || !layout.gainAxes().get(0).equals("time"));
  }

  private int dropped(TracerLayout layout) {
    return layout.gainAxes().size() - gains.shape().size();
  }

  /** Those that need the fewest axes added, and of those that mean the same, the first. */
  private List<TracerLayout> distinct(List<TracerLayout> some) {
    Comparator<TracerLayout> byRank =
        Comparator.<TracerLayout>comparingInt(layout -> layout.gainAxes().size())
            .thenComparingInt(layout -> layout.delayAxes().size());
    Map<List<String>, TracerLayout> byMeaning = new LinkedHashMap<>();
    some.stream()
        .filter(layout -> byRank.compare(layout, Collections.min(some, byRank)) == 0)
        .forEach(layout -> byMeaning.putIfAbsent(layout.meaning(gains), layout));
    return List.copyOf(byMeaning.values());
  }

  private List<ArrayAxis> kinds(TracerLayout layout) {
    return layout.meaning(gains).stream().map(TracerLayout::kind).toList();
  }
}
