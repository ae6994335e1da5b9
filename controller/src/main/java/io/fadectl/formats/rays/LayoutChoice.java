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
record LayoutChoice(List<TracerLayout> layouts, NumericArray gains, NumericArray delaysS) {
  /** The layout that agrees with the user's axes, if just one does. */
  Optional<TracerLayout> agreeingWith(ArrayAxes given) {
    List<ArrayAxis> named =
        PathArrays.longAxes(given.shape()).stream().map(given.names()::get).toList();
    List<TracerLayout> agreeing =
        distinct(fitting().filter(layout -> kinds(layout).equals(named)).toList());
    return agreeing.size() == 1 ? Optional.of(agreeing.get(0)) : Optional.empty();
  }

  /** By the shapes if they tell, and otherwise by how the delays change along each axis. */
  TracerLayout only() {
    List<TracerLayout> fitting = distinct(fitting().toList());
    // Delays with all the gains' axes fit whatever those axes are.
    if (fitting.size() == 1 && (!delaysS.shape().equals(gains.shape()) || isOneValue())) {
      return fitting.get(0);
    }
    List<TracerLayout> plausible =
        fitting.stream().filter(layout -> layout.isPlausible(delaysS)).toList();
    if (plausible.size() == 1) {
      return plausible.get(0);
    }
    String arrays = "gains of %s with delays of %s".formatted(gains.shape(), delaysS.shape());
    if (layouts.isEmpty()) {
      throw AxesQuestion.about(arrays + " do not say what their axes are", gains, delaysS);
    }
    if (plausible.isEmpty()) {
      TracerLayout usual = layouts.get(0);
      throw AxesQuestion.about(
          "%s do not look like %s, of %s and %s"
              .formatted(arrays, usual.format(), usual.gainAxes(), usual.delayAxes()),
          gains,
          delaysS);
    }
    throw AxesQuestion.between(
        arrays + " could be read in more than one way",
        plausible.stream().map(this::kinds).distinct().toList());
  }

  /** An array that lacks several axes has more likely been squeezed than lost its last ones. */
  private Stream<TracerLayout> fitting() {
    return layouts.stream()
        .filter(layout -> layout.fits(gains, delaysS))
        .filter(layout -> layout.gainAxes().size() <= gains.shape().size() + 1 || isOneValue())
        // No list of snapshots loses an axis.
        .filter(
            layout ->
                layout.gainAxes().size() == gains.shape().size()
                    || !layout.gainAxes().get(0).equals("time"));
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

  private boolean isOneValue() {
    return NumericArray.count(gains.shape()) == 1;
  }
}
