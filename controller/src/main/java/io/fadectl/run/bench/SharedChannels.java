package io.fadectl.run.bench;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.device.Bidirectional;
import io.fadectl.device.LinkId;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.Reciprocity;
import io.fadectl.frames.Reciprocity.Pair;
import io.fadectl.frames.mapping.Route;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Puts reciprocal pairs on one channel each of a {@link Bidirectional} device: where the bench has
 * given both directions the same channel, or else if the device has too few for a channel each.
 *
 * @param played the device with only the first link of each such pair
 * @param notes what the user must know about its pairs
 */
public record SharedChannels(BenchDevice played, List<String> notes) {

  /**
   * Any other kind of device is left as it is.
   *
   * @param toleranceDb how far the offsets of two directions on one channel may differ
   * @throws InputException if the directions of a pair that must share a channel differ
   */
  public static SharedChannels of(BenchDevice device, FrameSequence whole, double toleranceDb) {
    if (!(device.device() instanceof Bidirectional)) {
      return new SharedChannels(device, List.of());
    }
    List<String> names = device.links().stream().map(i -> whole.links().get(i).name()).toList();
    List<Pair> pairs = Reciprocity.pairs(names);
    List<Route> routes = device.routes();
    int channels = device.device().limits().channels();
    boolean unplaced = routes.stream().noneMatch(Route::stated);
    boolean automatic = unplaced && routes.size() > channels && !pairs.isEmpty();
    if (automatic && routes.size() - pairs.size() > channels) {
      throw new InputException(
          Message.of(
                  "the %s need %s, even with both directions of a pair on one, and the device has"
                      + " %s",
                  LinkId.count(whole.topology().select(device.links()).links()),
                  Words.count(routes.size() - pairs.size(), "channel"),
                  channels)
              .remedy("pick fewer with %s", Setting.LINKS)
              .remedy("share them out with %s", Setting.BENCH));
    }
    List<Pair> shared =
        pairs.stream()
            .filter(
                p ->
                    automatic
                        || routes.get(p.first()).channel() == routes.get(p.second()).channel())
            .toList();
    String reason = automatic ? ", since the unit has too few for a channel each" : "";
    if (shared.isEmpty()) {
      return new SharedChannels(device, unplaced ? adviceOn(pairs, names, routes) : List.of());
    }
    boolean flat = device.device().limits().tapsPerLink() == 1;
    List<Pair> unequal = new ArrayList<>(shared);
    unequal.removeAll(Reciprocity.among(shared, device.share(whole).original(), flat));
    if (!unequal.isEmpty()) {
      throw new InputException(
          Message.of(
                  "%s would share a channel%s, but they are not reciprocal",
                  names(unequal.get(0), names), reason)
              .remedy("make them so")
              .remedy("pick one with %s", Setting.LINKS)
              .remedy("give each a channel of its own with %s", Setting.BENCH));
    }
    return merge(device, shared, names, automatic, reason, toleranceDb);
  }

  /** Nothing has said how the radios are cabled, so the user is told what was assumed. */
  private static List<String> adviceOn(List<Pair> pairs, List<String> names, List<Route> routes) {
    return pairs.stream()
        .limit(1)
        .map(
            pair ->
                ("each direction has a channel of its own, as %s have %s and %s; if one attenuator"
                        + " carries both, give the device 'reciprocal: true' in a bench")
                    .formatted(
                        names(pair, names),
                        routes.get(pair.first()).channel(),
                        routes.get(pair.second()).channel()))
        .toList();
  }

  private static SharedChannels merge(
      BenchDevice device,
      List<Pair> shared,
      List<String> names,
      boolean renumber,
      String reason,
      double toleranceDb) {
    Map<Integer, Pair> byLink = new HashMap<>();
    shared.forEach(pair -> byLink.putAll(Map.of(pair.first(), pair, pair.second(), pair)));
    List<Integer> links = new ArrayList<>();
    List<Route> routes = new ArrayList<>();
    List<String> notes = new ArrayList<>();
    for (int i = 0; i < device.links().size(); i++) {
      Pair pair = byLink.get(i);
      if (pair != null && pair.second() == i) {
        continue;
      }
      Route route = device.routes().get(i);
      route = renumber ? route.onChannel(routes.size() + 1) : route;
      if (pair != null) {
        double differenceDb = device.routes().get(pair.second()).offsetDb() - route.offsetDb();
        if (Math.abs(differenceDb) > toleranceDb) {
          throw new InputException(
              "%s share a channel, but their offsets are %s apart; make them equal"
                  .formatted(names(pair, names), Quantity.LEVEL.format(Math.abs(differenceDb))));
        }
        route = route.plusOffset(differenceDb / 2);
        notes.add(
            "channel %s plays both directions of the reciprocal pair %s%s%s"
                .formatted(
                    route.channel(),
                    names(pair, names),
                    differenceDb == 0 ? "" : ", with the mean of their offsets",
                    reason));
      }
      links.add(device.links().get(i));
      routes.add(route);
    }
    return new SharedChannels(device.playing(links, routes), notes);
  }

  private static String names(Pair pair, List<String> names) {
    return names.get(pair.first()) + " and " + names.get(pair.second());
  }
}
