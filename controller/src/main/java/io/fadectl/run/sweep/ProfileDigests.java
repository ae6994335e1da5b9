package io.fadectl.run.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.fadectl.Digests;
import io.fadectl.model.Link;
import io.fadectl.model.LinkChange;
import io.fadectl.model.Timeline;
import io.fadectl.model.antennas.ComplexMatrix;
import io.fadectl.model.antennas.SpatialModel;
import io.fadectl.model.fading.Doppler;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.fading.FadingTable;
import io.fadectl.model.fading.ForcedFading;
import io.fadectl.model.motion.NodeMotion;
import io.fadectl.model.motion.Propagation;
import io.fadectl.model.motion.Shadowing;
import io.fadectl.model.motion.SpeedProfile;
import io.fadectl.model.motion.Track;
import io.fadectl.profile.Profile;
import java.security.MessageDigest;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Digests of what a profile resolves to, each of one aspect and over all links. They see what
 * {@link ChannelDigest}'s sampled frames may miss, such as a late waypoint or a rare state, and no
 * comment, spelling or file name. Folders store them, so they must never change.
 */
final class ProfileDigests {
  private final Map<String, MessageDigest> aspects = new LinkedHashMap<>();

  /** Links share their nodes' motion, their tables and their matrices, which are large. */
  private final IdentityHashMap<Object, String> shared = new IdentityHashMap<>();

  private ProfileDigests() {}

  /** By the aspect's name. */
  static Map<String, String> of(Profile profile) {
    var digests = new ProfileDigests();
    profile.links().forEach(digests::add);
    Map<String, String> all = new LinkedHashMap<>();
    digests.aspects.forEach((aspect, digest) -> all.put(aspect, Digests.hex(digest)));
    return all;
  }

  private void add(Link link) {
    add("links", link.name(), link.reciprocal());
    add(
        "path loss and shadowing",
        link.pathLossDb(),
        link.propagation().map(ProfileDigests::losses));
    link.loggedLoss()
        .ifPresent(
            log ->
                add(
                    "path loss and shadowing",
                    once(
                        log,
                        any ->
                            line(
                                log.timesNs()
                                    .mapToObj(timeNs -> line(timeNs, log.lossDb(timeNs)))))));
    add("delays", link.delays().taps().stream().map(tap -> line(tap.delayNs(), tap.power())));
    add(
        "fading",
        Stream.concat(Stream.of(link.fading()), link.scenarios().stream()).map(this::fading));
    add(
        "motion",
        doppler(link.doppler()),
        link.mobility()
            .map(ends -> line(motion(ends.sender()), motion(ends.receiver()), ends.ambientHz())),
        link.propagation().map(ends -> line(motion(ends.sender()), motion(ends.receiver()))));
    add("timeline", link.timeline().events().stream().map(ProfileDigests::event));
    add("antennas", once(link.antennas().model(), ProfileDigests::antennas));
  }

  private void add(String aspect, Object... values) {
    aspects.computeIfAbsent(aspect, any -> Digests.sha256()).update(line(values).getBytes(UTF_8));
  }

  private static String losses(Propagation propagation) {
    Shadowing shadowing = propagation.shadowing();
    return line(
        propagation
            .law()
            .map(law -> line(law.exponent(), law.referenceLossDb(), law.referenceMetres())),
        shadowing.staticDb(),
        shadowing.dynamicDb(),
        shadowing.decorrelationMetres(),
        shadowing.correlation());
  }

  private String fading(Fading fading) {
    if (fading instanceof Fading.Markov markov) {
      return line(
          once(markov.table(), ProfileDigests::table), markov.step().ns(), markov.crossfadeNs());
    }
    return fading instanceof Fading.Fixed fixed ? line(fixed.sosf().a(), fixed.sosf().b()) : line();
  }

  private static String table(FadingTable table) {
    return line(
        table.rows().stream()
            .map(
                row ->
                    line(
                        row.state().label(),
                        row.p(),
                        row.q(),
                        row.pureDouble(),
                        row.transitions().stream())));
  }

  private static String doppler(Doppler doppler) {
    return line(
        doppler.senderHz(),
        doppler.receiverHz(),
        doppler.lineOfSightHz().stream().boxed(),
        doppler.spectrum().name(),
        doppler
            .train()
            .map(
                train ->
                    line(
                        train.spacingMetres(),
                        train.offsetMetres(),
                        train.metresPerSecond(),
                        train.dopplerHz())));
  }

  private String motion(NodeMotion motion) {
    return once(motion, node -> line(node.track().map(ProfileDigests::track), speed(node.speed())));
  }

  private static String track(Track track) {
    return line(
        track
            .waypointTimesNs(0, track.repeats() ? Track.TOUR_NS - 1 : Long.MAX_VALUE)
            .mapToObj(
                timeNs ->
                    line(
                        timeNs, track.at(timeNs).x(), track.at(timeNs).y(), track.at(timeNs).z())));
  }

  private static String speed(SpeedProfile speed) {
    return line(
        speed
            .changeTimesNs()
            .mapToObj(
                timeNs ->
                    line(
                        timeNs,
                        speed.metresPerSecond(Math.max(0, timeNs - 1)),
                        speed.metresPerSecond(timeNs))));
  }

  private static String event(Timeline.Event event) {
    LinkChange change = event.change();
    return line(
        event.atNs(),
        event.rampNs(),
        event.steps(),
        Optional.ofNullable(change.lossDb()),
        Optional.ofNullable(change.blocked()),
        Optional.ofNullable(change.forcing()).map(ProfileDigests::forcing));
  }

  private static String forcing(ForcedFading forcing) {
    if (forcing instanceof ForcedFading.Parameters given) {
      return line(given.sosf().a(), given.sosf().b());
    }
    return forcing instanceof ForcedFading.State forced
        ? forced.state().label()
        : ((ForcedFading.Word) forcing).name();
  }

  private static String antennas(SpatialModel model) {
    return line(
        model.correlations().stream().map(correlation -> matrix(correlation.factor())),
        matrix(model.lineOfSight()),
        model.doubleScattering().name());
  }

  private static String matrix(ComplexMatrix matrix) {
    return line(
        IntStream.range(0, matrix.rows())
            .boxed()
            .flatMap(row -> matrix.row(row).stream())
            .map(entry -> line(entry.getReal(), entry.getImaginary())));
  }

  private <T> String once(T part, Function<T, String> describe) {
    return shared.computeIfAbsent(part, any -> Digests.ofText(describe.apply(part)));
  }

  /**
   * Numbers go in as single precision, so that another way to write a value gives the same line.
   */
  private static String line(Object... values) {
    return Stream.of(values).map(ProfileDigests::text).collect(joining(" ", "(", ")"));
  }

  private static String text(Object value) {
    if (value instanceof Optional<?> optional) {
      return line(optional.stream().toArray());
    }
    if (value instanceof Stream<?> several) {
      return line(several.toArray());
    }
    return value instanceof Double number
        ? Float.toHexString(number.floatValue() + 0f)
        : value.toString();
  }
}
