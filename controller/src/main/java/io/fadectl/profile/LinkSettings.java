package io.fadectl.profile;

import static java.util.Objects.requireNonNull;

import io.fadectl.InputException;
import io.fadectl.model.Link;
import io.fadectl.model.Timeline;
import io.fadectl.model.antennas.AntennaPair;
import io.fadectl.model.fading.Doppler;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.fading.Sosf;
import io.fadectl.model.fading.Spectrum;
import io.fadectl.model.motion.LinkMotion;
import io.fadectl.model.motion.LogDistanceLoss;
import io.fadectl.model.motion.LoggedLoss;
import io.fadectl.model.motion.Mobility;
import io.fadectl.model.motion.Propagation;
import io.fadectl.model.motion.Shadowing;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.profile.antennas.AntennaSettings;
import io.fadectl.profile.conditions.Condition;
import io.fadectl.profile.conditions.Contradictions;
import io.fadectl.text.YamlMapping;
import io.fadectl.text.YamlValue;
import io.fadectl.time.Period;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The link settings that one place in a profile gives, each checked and kept with its place. */
final class LinkSettings {
  /** How far the nodes move, which picks the measured scenario. */
  enum Motion {
    SMALL_SCALE,
    LARGE_SCALE
  }

  private record Key<T>(String name, Class<T> type, BiFunction<YamlValue, NamedTables, T> reader) {}

  private record Setting(Object content, @Nullable YamlValue place) {}

  /** A condition of "none" is empty. */
  private record ConditionChoice(Optional<Condition> condition) {}

  private static final Key<ConditionChoice> CONDITION =
      new Key<>(
          "condition", ConditionChoice.class, (v, c) -> new ConditionChoice(Condition.read(v)));
  private static final Key<FadingChoice> FADING =
      new Key<>("fading", FadingChoice.class, FadingChoice::read);
  private static final Key<Motion> MOTION =
      new Key<>("motion", Motion.class, (v, c) -> v.choice(Motion.class));
  private static final Key<PathLoss> PATH_LOSS =
      new Key<>("path_loss", PathLoss.class, (v, c) -> PathLoss.read(v, c));
  private static final Key<Shadowing> SHADOWING =
      new Key<>("shadowing", Shadowing.class, (v, c) -> PathLoss.shadowing(v));
  private static final Key<DelayTable> TAPS = new Key<>("taps", DelayTable.class, DelayTable::read);
  private static final Key<Double> DELAY_SPREAD_NS =
      new Key<>("delay_spread", Double.class, (v, c) -> v.quantity(Quantity.TIME, 0.1, 1e5));
  private static final Key<Long> DELAY_NS =
      new Key<>("delay", Long.class, (v, c) -> v.timeNs(0, DelayTable.MAX_DELAY_NS));
  private static final Key<Period> STATE_STEP =
      new Key<>("state_step", Period.class, (v, c) -> FadingTableFile.step(v));
  private static final Key<Long> CROSSFADE_NS =
      new Key<>("crossfade", Long.class, (v, c) -> v.timeNs(0, Profile.MAX_TIME_NS));
  private static final Key<Double> DOPPLER_HZ =
      new Key<>("doppler", Double.class, (v, c) -> v.quantity(Quantity.FREQUENCY, 0, 1e7));
  private static final Key<Spectrum> DOPPLER_SPECTRUM =
      new Key<>("doppler_spectrum", Spectrum.class, (v, c) -> v.choice(Spectrum.class));
  private static final Key<Double> LOS_DOPPLER_HZ =
      new Key<>("los_doppler", Double.class, (v, c) -> v.quantity(Quantity.FREQUENCY, -1e7, 1e7));
  private static final Key<Double> AMBIENT_DOPPLER_HZ =
      new Key<>("ambient_doppler", Double.class, (v, c) -> v.quantity(Quantity.FREQUENCY, 0, 1e7));
  private static final Key<Double> SIGNAL_BANDWIDTH_HZ =
      new Key<>("signal_bandwidth", Double.class, (v, c) -> v.as(Profile::parseBandwidth));
  private static final Key<Boolean> RECIPROCAL =
      new Key<>("reciprocal", Boolean.class, (v, c) -> v.flag());

  private static final List<Key<?>> ALL =
      List.of(
          CONDITION,
          FADING,
          MOTION,
          PATH_LOSS,
          SHADOWING,
          TAPS,
          DELAY_SPREAD_NS,
          DELAY_NS,
          STATE_STEP,
          CROSSFADE_NS,
          DOPPLER_HZ,
          DOPPLER_SPECTRUM,
          LOS_DOPPLER_HZ,
          AMBIENT_DOPPLER_HZ,
          SIGNAL_BANDWIDTH_HZ,
          RECIPROCAL);

  static final List<String> KEYS =
      Stream.concat(ALL.stream().map(Key::name), AntennaSettings.KEYS.stream()).toList();

  private static final PathLoss NO_LOSS = new PathLoss.Constant(0);
  static final LinkSettings NONE = new LinkSettings(Map.of());
  static final LinkSettings ONE_WAY =
      new LinkSettings(Map.of(RECIPROCAL.name(), new Setting(false, null)));

  private static final long DEFAULT_CROSSFADE_NS = 10_000_000;
  private static final double SLOW_KNOT_METRES = 0.05;
  private static final double SLOW_KNOT_METRES_IN_VERSION_1 = 0.01;
  private static final double STATIC_K_FACTOR_DB = 10;
  private static final Fading STATIC_FADING = FadingChoice.ricean(STATIC_K_FACTOR_DB);

  private final Map<String, Setting> settings;

  private LinkSettings(Map<String, Setting> settings) {
    this.settings = settings;
  }

  static LinkSettings read(YamlMapping mapping, NamedTables tables) {
    Map<String, Setting> settings = new HashMap<>();
    for (Key<?> key : ALL) {
      mapping
          .find(key.name())
          .ifPresent(v -> settings.put(key.name(), new Setting(key.reader().apply(v, tables), v)));
    }
    // AntennaSettings reads these. They are kept here only to be held against a condition.
    for (String key : AntennaSettings.KEYS) {
      mapping.find(key).ifPresent(v -> settings.put(key, new Setting(v, v)));
    }
    var read = new LinkSettings(Map.copyOf(settings));
    if (read.get(DELAY_SPREAD_NS).isPresent()
        && read.get(TAPS).filter(taps -> !taps.normalised()).isPresent()) {
      throw read.error(
          DELAY_SPREAD_NS, "these taps have fixed delays; remove it, or use one of tdl-a to tdl-e");
    }
    return read;
  }

  /** These settings, and the others' where these are silent. */
  LinkSettings over(LinkSettings others) {
    Map<String, Setting> merged = new HashMap<>(others.settings);
    merged.putAll(settings);
    return new LinkSettings(merged);
  }

  /** As {@link #over}, but a link's condition also takes the place of the defaults that it sets. */
  LinkSettings overDefaults(LinkSettings defaults) {
    Map<String, Setting> inherited = new HashMap<>(defaults.settings);
    if (condition().isPresent()) {
      Contradictions.KEYS.forEach(inherited::remove);
    }
    return over(new LinkSettings(inherited));
  }

  /** With the taps and the fading of the condition, if there is one. No key may contradict it. */
  LinkSettings spelledOut(double carrierHz, NamedTables tables) {
    Condition condition = condition().orElse(null);
    if (condition == null) {
      return this;
    }
    Contradictions contradictions = contradictions(carrierHz).orElseThrow();
    Contradictions.KEYS.stream()
        .filter(settings::containsKey)
        .forEach(key -> contradictions.check(key, place(key)));
    DelayTable taps = condition.taps().map(tables::shippedTaps).orElse(DelayTable.FLAT);
    Map<String, Setting> all = new HashMap<>(settings);
    all.put(TAPS.name(), new Setting(taps, null));
    all.put(FADING.name(), new Setting(FadingChoice.Derived.STANDARD, null));
    all.remove(LOS_DOPPLER_HZ.name());
    return new LinkSettings(all);
  }

  Optional<Contradictions> contradictions(double carrierHz) {
    return condition().map(named -> new Contradictions(named, place(CONDITION.name()), carrierHz));
  }

  Optional<Condition> condition() {
    return get(CONDITION).flatMap(ConditionChoice::condition);
  }

  Optional<Double> signalBandwidthHz() {
    return get(SIGNAL_BANDWIDTH_HZ);
  }

  Optional<Boolean> reciprocal() {
    return get(RECIPROCAL);
  }

  /** The first key that both give, with different values. */
  Optional<String> clashWith(LinkSettings other) {
    return ALL.stream()
        .filter(key -> get(key).isPresent() && other.get(key).isPresent())
        .filter(key -> !get(key).equals(other.get(key)))
        .map(Key::name)
        .findFirst();
  }

  Link link(Node sender, Node receiver, ProfileSettings profile, NamedTables tables) {
    DelayTable taps = get(TAPS).orElse(DelayTable.FLAT);
    FadingChoice choice = get(FADING).orElse(FadingChoice.Derived.MEASURED);
    PathLoss loss = get(PATH_LOSS).orElse(NO_LOSS);
    Optional<Propagation> propagation = propagation(loss, sender, receiver, profile);
    if (loss instanceof PathLoss.Logged logged
        && !logged.isMean()
        && !(choice instanceof FadingChoice.Given given && given.fading() instanceof Fading.None)) {
      tables.warnOnce(
          place(PATH_LOSS.name())
              .located(
                  "the log's own fading is played with more fading on top; add 'fading: none' to"
                      + " play the log exactly, or, say, 'average: 2 s' to take only its mean"
                      + " level"));
    }
    LinkMotion motion = motion(sender, receiver, profile);
    int least = motion.leastMoving();
    List<Fading> scenarios =
        choice == FadingChoice.Derived.MEASURED && least < motion.mostMoving()
            ? IntStream.rangeClosed(0, motion.mostMoving())
                .mapToObj(moving -> fading(choice, Math.max(least, moving), taps, tables))
                .toList()
            : List.of();
    return new Link(
        sender.name(),
        receiver.name(),
        fading(choice, motion.mostMoving(), taps, tables),
        motion.doppler(),
        tables.delays(
            taps,
            nsPerUnit(taps),
            choice != FadingChoice.Derived.STANDARD,
            get(DELAY_NS).orElse(0L)),
        loss instanceof PathLoss.Constant constant
            ? constant.lossDb()
            : propagation.orElseThrow().pathLossDb(0),
        reciprocal().orElse(true),
        propagation,
        motion.mobility(),
        scenarios,
        Timeline.EMPTY,
        AntennaPair.ONLY);
  }

  /** The standard whose delay profile the link has, if it was named. */
  Optional<LinkNotes.Standard> standard(NamedTables tables) {
    DelayTable taps = get(TAPS).orElse(DelayTable.FLAT);
    return Optional.ofNullable(settings.get(TAPS.name()))
        .map(Setting::place)
        .filter(YamlValue::isText)
        .map(YamlValue::word)
        .filter(ShippedFiles.DELAY_PROFILES::contains)
        .or(() -> condition().flatMap(Condition::taps))
        .map(
            name ->
                new LinkNotes.Standard(
                    name,
                    tables.delays(taps, nsPerUnit(taps), true, 0).rmsDelaySpreadNs(),
                    taps.lineOfSightPower() > 0,
                    get(FADING).equals(Optional.of(FadingChoice.Derived.STANDARD))));
  }

  private Optional<Propagation> propagation(
      PathLoss loss, Node sender, Node receiver, ProfileSettings profile) {
    Shadowing shadowing = get(SHADOWING).orElse(Shadowing.NONE);
    Optional<LogDistanceLoss> law = Optional.empty();
    if (loss instanceof PathLoss.ByDistance byDistance) {
      law = Optional.of(byDistance.law(profile.carrierHz()));
      for (Node end : List.of(sender, receiver)) {
        if (end.motion().track().isEmpty()) {
          throw error(
              PATH_LOSS,
              "node "
                  + Words.quote(end.name())
                  + " has no position; add, say, 'position: [2 m, 3 m]'");
        }
      }
    }
    double knotMetres =
        profile.followsMotion()
            ? Math.min(SLOW_KNOT_METRES, shadowing.finestMetres())
            : SLOW_KNOT_METRES_IN_VERSION_1;
    Optional<LoggedLoss> log =
        loss instanceof PathLoss.Logged logged ? Optional.of(logged.loss()) : Optional.empty();
    return law.isEmpty() && log.isEmpty() && shadowing.equals(Shadowing.NONE)
        ? Optional.empty()
        : Optional.of(
            new Propagation(sender.motion(), receiver.motion(), law, log, shadowing, knotMetres));
  }

  private double nsPerUnit(DelayTable taps) {
    if (taps.normalised()) {
      return get(DELAY_SPREAD_NS)
          .orElseThrow(
              () -> error(TAPS, "these delays are normalised; add, say, 'delay_spread: 30 ns'"));
    }
    if (get(TAPS).isEmpty() && get(DELAY_SPREAD_NS).isPresent()) {
      throw error(DELAY_SPREAD_NS, "there are no taps to scale; add, say, 'taps: tdl-a'");
    }
    return 1;
  }

  private Fading fading(FadingChoice choice, int movingEnds, DelayTable taps, NamedTables tables) {
    if (choice instanceof FadingChoice.Given given) {
      return given.fading();
    }
    if (choice instanceof FadingTableFile table) {
      return markov(table);
    }
    if (choice == FadingChoice.Derived.STANDARD) {
      return condition()
          .flatMap(Condition::fading)
          .orElseGet(() -> new Fading.Fixed("standard", new Sosf(0, taps.lineOfSightShare())));
    }
    if (movingEnds == 0) {
      return STATIC_FADING;
    }
    String scale = Words.label(get(MOTION).orElse(Motion.SMALL_SCALE));
    return markov(tables.scenario((movingEnds == 1 ? "single" : "double") + "-mobile-" + scale));
  }

  private Fading markov(FadingTableFile file) {
    Period step = get(STATE_STEP).orElse(file.step());
    long stepNs = step.timeNs(1);
    long crossfadeNs = get(CROSSFADE_NS).orElse(Math.min(DEFAULT_CROSSFADE_NS, stepNs));
    if (crossfadeNs > stepNs) {
      throw error(
          CROSSFADE_NS, "longer than the state step; use at most " + Quantity.formatNs(stepNs));
    }
    return new Fading.Markov(file.name(), file.table(), step, crossfadeNs);
  }

  /** The Doppler of the condition, or else of the key, takes the place of the nodes' speeds. */
  private LinkMotion motion(Node sender, Node receiver, ProfileSettings profile) {
    Spectrum spectrum = get(DOPPLER_SPECTRUM).orElse(Spectrum.CLASSICAL);
    Optional<Doppler> given =
        condition()
            .map(condition -> condition.doppler(profile.carrierHz()))
            .orElseGet(() -> get(DOPPLER_HZ).map(hz -> Doppler.ofOneEnd(hz, spectrum)))
            .map(this::withLineOfSight);
    if (given.isPresent()) {
      // The same node moves in both directions, so that they have one line of sight.
      boolean senderMoves = sender.name().compareTo(receiver.name()) < 0;
      return LinkMotion.steady(senderMoves ? given.get() : given.get().reversed());
    }
    double ambientHz = get(AMBIENT_DOPPLER_HZ).orElse(1.0);
    LinkMotion motion =
        LinkMotion.of(
            new Mobility(sender.motion(), receiver.motion(), profile.carrierHz(), ambientHz),
            get(LOS_DOPPLER_HZ).map(OptionalDouble::of).orElse(OptionalDouble.empty()),
            profile.followsMotion());
    if (spectrum != Spectrum.CLASSICAL) {
      throw error(
          DOPPLER_SPECTRUM,
          "speeds give only the classical spectrum; add, say, 'doppler: %s'"
              .formatted(Quantity.FREQUENCY.format(motion.doppler().fasterHz(), 4)));
    }
    return motion;
  }

  private Doppler withLineOfSight(Doppler given) {
    boolean standard =
        get(FADING).equals(Optional.of(FadingChoice.Derived.STANDARD))
            && get(TAPS).orElse(DelayTable.FLAT).lineOfSightPower() > 0;
    double standardHz = Condition.LINE_OF_SIGHT_SHARE_OF_DOPPLER * given.fasterHz();
    return get(LOS_DOPPLER_HZ)
        .or(() -> standard ? Optional.of(standardHz) : Optional.empty())
        .map(given::withLineOfSight)
        .orElse(given);
  }

  private <T> Optional<T> get(Key<T> key) {
    return Optional.ofNullable(settings.get(key.name())).map(s -> key.type().cast(s.content()));
  }

  private InputException error(Key<?> key, String cause) {
    return place(key.name()).error(cause);
  }

  private YamlValue place(String key) {
    return requireNonNull(requireNonNull(settings.get(key)).place());
  }
}
