package io.fadectl.profile.antennas;

import io.fadectl.model.antennas.Cluster;
import io.fadectl.model.antennas.ComplexMatrix;
import io.fadectl.model.antennas.Correlation;
import io.fadectl.model.antennas.DoubleScattering;
import io.fadectl.model.antennas.LinearArray;
import io.fadectl.model.antennas.SpatialModel;
import io.fadectl.model.antennas.StandardCorrelation;
import io.fadectl.model.antennas.StandardCorrelation.Array;
import io.fadectl.model.antennas.StandardCorrelation.Direction;
import io.fadectl.model.antennas.StandardCorrelation.Level;
import io.fadectl.model.fading.DelayProfile;
import io.fadectl.notation.Words;
import io.fadectl.profile.antennas.AntennaSettings.Stated;
import io.fadectl.profile.conditions.Condition;
import io.fadectl.text.TextFile;
import io.fadectl.text.YamlValue;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Works out the {@link SpatialModel} of each link of one profile. Links that are alike share it.
 *
 * <p>A setting describes one direction of a reciprocal link, and the way back is the transpose. It
 * is the direction of the entry that has the setting, and for the defaults it is the downlink.
 */
public final class SpatialModels {
  /**
   * The entries of a profile's links that bear on one direction.
   *
   * @param opposite empty unless the link is reciprocal
   * @param twoWay whether the link is reciprocal and the profile has its way back
   */
  public record Entries(
      Optional<AntennaSettings> own, Optional<AntennaSettings> opposite, boolean twoWay) {
    private <T> Optional<T> find(Function<AntennaSettings, Optional<T>> setting) {
      return own.flatMap(setting).or(() -> opposite.flatMap(setting));
    }

    private Entries reversed() {
      return new Entries(opposite, own, twoWay);
    }
  }

  private record Alike(
      Entries entries,
      LinearArray sender,
      LinearArray receiver,
      Direction direction,
      DelayProfile delays) {}

  /** A correlation, with the line of sight that goes with it unless another is given. */
  private record Scattering(String name, List<Correlation> byTap, LineOfSightChoice lineOfSight) {
    Scattering(String name, Correlation correlation) {
      this(name, List.of(correlation), new LineOfSightChoice.Static());
    }
  }

  private static final double EQUAL_WITHIN = 1e-9;

  private final AntennaSettings defaults;
  private final Supplier<TextFile> clusterTable;
  private final Consumer<String> warnings;
  private final Map<Alike, SpatialModel> known = new HashMap<>();
  private final UnusedSettings unused = new UnusedSettings();
  private List<TgnClusters> tgnModels = List.of();
  private boolean warnedOfUplink;

  public SpatialModels(
      AntennaSettings defaults, Supplier<TextFile> clusterTable, Consumer<String> warnings) {
    this.defaults = defaults;
    this.clusterTable = clusterTable;
    this.warnings = warnings;
  }

  public SpatialModel of(LinkEnds ends, Entries entries, DelayProfile delays) {
    if (ends.pairs() == 1
        && defaults.equals(AntennaSettings.NONE)
        && entries.own.orElse(defaults).equals(defaults)
        && entries.opposite.orElse(defaults).equals(defaults)) {
      return SpatialModel.SINGLE;
    }
    return known.computeIfAbsent(
        new Alike(
            entries, ends.sender().array(), ends.receiver().array(), ends.direction(), delays),
        alike -> {
          checkAgreement(ends, entries, delays);
          return describes(ends, entries, settings -> settings.correlation)
              ? build(ends, entries, delays)
              : build(ends.reversed(), entries.reversed(), delays).reversed();
        });
  }

  /** Call it after the last link, with each node's "antenna_spacing". */
  public void warnOfUnusedSettings(List<YamlValue> spacings) {
    unused.warn(spacings, warnings);
  }

  /** Whether a setting speaks of this direction. One that is given nowhere follows the entry. */
  private boolean describes(
      LinkEnds ends, Entries entries, Function<AntennaSettings, Optional<?>> setting) {
    boolean own = entries.own.flatMap(setting).isPresent();
    boolean opposite = entries.opposite.flatMap(setting).isPresent();
    if (!own && !opposite && setting.apply(defaults(entries)).isEmpty()) {
      own = entries.own.isPresent();
      opposite = entries.opposite.isPresent();
    }
    return !entries.twoWay || (own == opposite ? ends.isDownlink() : own);
  }

  /** The model of the direction that the correlation describes. */
  private SpatialModel build(LinkEnds ends, Entries entries, DelayProfile delays) {
    Scattering scattering = scattering(ends, entries, delays);
    Optional<Stated<DoubleScattering>> twice = find(entries, settings -> settings.doubleScattering);
    DoubleScattering form = twice.map(Stated::value).orElse(DoubleScattering.SHARED);
    if (form == DoubleScattering.KEYHOLE && !SpatialModel.allowsKeyhole(scattering.byTap)) {
      throw twice
          .orElseThrow()
          .place()
          .error(
              "a keyhole needs one matrix for each end, and the correlation of %s (%s) does not part in that way; use shared, a level for linear arrays, or 'correlation: {tx: ..., rx: ...}'"
                  .formatted(ends.name(), scattering.name));
    }
    find(entries, settings -> settings.correlation).ifPresent(stated -> unused.note(stated, ends));
    Optional<Stated<LineOfSightChoice>> given = find(entries, settings -> settings.lineOfSight);
    given.ifPresent(stated -> unused.note(stated.value(), ends));
    ComplexMatrix lineOfSight =
        given
            .map(
                stated ->
                    describes(ends, entries, settings -> settings.lineOfSight)
                        ? stated.value().matrix(ends)
                        : stated.value().matrix(ends.reversed()).transposed())
            .orElseGet(() -> scattering.lineOfSight.matrix(ends));
    return new SpatialModel(scattering.name, scattering.byTap, lineOfSight, form, false);
  }

  private Scattering scattering(LinkEnds ends, Entries entries, DelayProfile delays) {
    Optional<Stated<CorrelationChoice>> stated = find(entries, settings -> settings.correlation);
    Optional<Stated<Array>> crossed =
        find(entries, settings -> settings.array).filter(array -> array.value() != Array.LINEAR);
    CorrelationChoice choice =
        stated.map(Stated::value).orElse(new CorrelationChoice.Standard(Level.LOW));
    if (crossed.isPresent() && !(choice instanceof CorrelationChoice.Standard)) {
      throw crossed.get().place().error("only 3GPP's levels have such arrays; remove this key");
    }
    if (choice instanceof CorrelationChoice.OfPairs given) {
      return new Scattering("as given", given.correlation(ends));
    }
    if (choice instanceof CorrelationChoice.OfEnds given) {
      return new Scattering("as given", given.correlation(ends));
    }
    int senders = ends.sender().antennas();
    int receivers = ends.receiver().antennas();
    if (ends.pairs() == 1 || (stated.isEmpty() && crossed.isEmpty())) {
      return new Scattering("low", Correlation.none(senders, receivers));
    }
    YamlValue place = stated.map(Stated::place).orElseGet(() -> crossed.orElseThrow().place());
    if (!(choice instanceof CorrelationChoice.Standard named)) {
      return tgn(ends, delays, place);
    }
    Array array = crossed.map(Stated::value).orElse(Array.LINEAR);
    StandardCorrelation standard = StandardLevels.find(named.level(), array, ends, place);
    if (entries.twoWay && stated.isPresent() && stated.equals(defaults.correlation)) {
      warnOfUplink(standard, ends, place);
    }
    return new Scattering(StandardLevels.name(standard), standard.correlation(senders, receivers));
  }

  private Scattering tgn(LinkEnds ends, DelayProfile delays, YamlValue place) {
    if (tgnModels.isEmpty()) {
      tgnModels = TgnClusters.read(clusterTable.get());
    }
    TgnClusters model =
        TgnClusters.matching(tgnModels, delays)
            .orElseThrow(
                () ->
                    place.error(
                        "tgn needs the angles of TGn's clusters, and %s has other taps; give it 'taps:' %s, or use a level such as medium"
                            .formatted(
                                ends.name(),
                                Words.either(tgnModels.stream().map(TgnClusters::name).toList()))));
    List<Cluster> clusters = model.along(ends);
    return new Scattering(
        "by the clusters of " + model.name(),
        Cluster.correlations(clusters, ends.sender().array(), ends.receiver().array()),
        new LineOfSightChoice.PlaneWave(clusters.get(0).departure(), clusters.get(0).arrival()));
  }

  /** The defaults name no direction, so their author may expect the standard's level in both. */
  private void warnOfUplink(StandardCorrelation downlink, LinkEnds ends, YamlValue place) {
    if (!warnedOfUplink
        && StandardLevels.defined(downlink.level(), downlink.array(), ends.reversed())
            .filter(up -> up.alpha() == downlink.alpha() && up.beta() == downlink.beta())
            .isEmpty()) {
      warnedOfUplink = true;
      warnings.accept(
          place.located(
              "%s is reciprocal, so it is the transpose of the downlink's %s and no uplink of 3GPP's; for that, add 'reciprocal: false'"
                  .formatted(ends.reversed().name(), Words.label(downlink.level()))));
    }
  }

  /** Where both directions of a reciprocal link have an entry, each must mirror the other. */
  private void checkAgreement(LinkEnds ends, Entries entries, DelayProfile delays) {
    if (entries.own.isEmpty() || entries.opposite.isEmpty()) {
      return;
    }
    checkMirrored(entries, s -> s.array, Object::equals);
    checkMirrored(entries, s -> s.doubleScattering, Object::equals);
    checkMirrored(
        entries,
        s -> s.lineOfSight,
        (here, back) -> isSame(here.matrix(ends), back.matrix(ends.reversed()).transposed()));
    checkMirrored(
        entries,
        s -> s.correlation,
        (here, back) ->
            isSame(
                scattering(ends, entries, delays).byTap.get(0).matrix(),
                scattering(ends.reversed(), entries.reversed(), delays)
                    .byTap
                    .get(0)
                    .reversed()
                    .matrix()));
  }

  private static <T> void checkMirrored(
      Entries entries,
      Function<AntennaSettings, Optional<Stated<T>>> setting,
      BiPredicate<T, T> mirrors) {
    Optional<Stated<T>> here = entries.own.flatMap(setting);
    Optional<Stated<T>> back = entries.opposite.flatMap(setting);
    if (here.isPresent()
        && back.isPresent()
        && !mirrors.test(here.get().value(), back.get().value())) {
      throw here.get()
          .place()
          .error(
              "the way back of a reciprocal link is its transpose, and line %s asks for something else; add 'reciprocal: false', or keep only one of the two"
                  .formatted(back.get().place().line()));
    }
  }

  private static boolean isSame(ComplexMatrix one, ComplexMatrix other) {
    return one.distance(other) < EQUAL_WITHIN;
  }

  private <T> Optional<T> find(Entries entries, Function<AntennaSettings, Optional<T>> setting) {
    return entries.find(setting).or(() -> setting.apply(defaults(entries)));
  }

  private AntennaSettings defaults(Entries entries) {
    return condition(entries).map(defaults::under).orElse(defaults);
  }

  private Optional<Stated<Condition>> condition(Entries entries) {
    return entries
        .find(settings -> settings.condition)
        .or(() -> defaults.condition)
        .flatMap(stated -> stated.value().map(named -> new Stated<>(named, stated.place())));
  }
}
