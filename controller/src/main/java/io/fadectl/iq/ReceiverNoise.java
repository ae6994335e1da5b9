package io.fadectl.iq;

import static java.util.Objects.requireNonNull;

import io.fadectl.InputException;
import io.fadectl.Wording;
import io.fadectl.formats.samples.SampleWriter;
import io.fadectl.iq.ports.FilePort;
import io.fadectl.iq.ports.IqLog;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.model.numerics.GaussianNoise;
import io.fadectl.notation.Numbers;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/**
 * One receiver's noise, and the sender that its SNR refers to. It follows from the radio's levels
 * or, in place of those, from what a controller has asked of the simulated device. Immutable.
 */
final class ReceiverNoise {
  /** Of the noise's power: 0.4 dB. */
  private static final double NOTICEABLE_SHARE = 0.1;

  private final RadioLinks wiring;
  private final Radio sender;

  /** The mean power gain from each of that sender's antennas to one of the receiver's. */
  private final Map<Antenna, Double> gains = new HashMap<>();

  /** Over the whole sample rate, by the index of the receiving antenna. */
  private final double[] powers;

  /** What an output of integers adds. */
  private final double roundingPower;

  private final double bandShare;
  private final boolean followsInput;
  private final boolean isAskedFor;

  /** Empty if the radio has no noise. The function gives each sending antenna's assumed power. */
  static Optional<ReceiverNoise> of(
      RadioLinks wiring, Radio radio, ToDoubleFunction<Antenna> assumed, IqLog log) {
    if (radio.out().isEmpty()) {
      return Optional.empty();
    }
    Levels levels = radio.levels();
    if (levels.snrBandwidthHz().orElse(0.0) > wiring.sampleRateHz) {
      throw new InputException(
          radio.label() + ": the bandwidth of its SNR cannot be more than the sample rate");
    }
    boolean hasOwn = levels.snrDb().isPresent() || levels.noisePowerDb().isPresent();
    List<RadioLinks.AskedNoise> asked = wiring.askedNoise(radio);
    if (asked.isEmpty()) {
      return hasOwn
          ? Optional.of(new ReceiverNoise(wiring, radio, assumed, log))
          : Optional.empty();
    }
    if (hasOwn) {
      log.warn(radio.label() + " gets the noise that the controller asks for, in place of its own");
    }
    return Optional.of(new ReceiverNoise(wiring, radio, assumed, asked));
  }

  private ReceiverNoise(
      RadioLinks wiring, Radio radio, ToDoubleFunction<Antenna> assumed, IqLog log) {
    this.wiring = wiring;
    roundingPower = roundingPower(radio);
    Levels levels = radio.levels();
    List<Feed> feeds = wiring.into(radio);
    Map<String, Double> arriving = new LinkedHashMap<>();
    feeds.forEach(
        feed ->
            arriving.merge(
                feed.sender().radio().node(),
                wiring.gain(feed) * assumed.applyAsDouble(feed.sender()),
                Double::sum));
    String node = levels.wanted().choose(arriving);
    levels
        .wanted()
        .warning(radio.node(), arriving)
        .ifPresent(warning -> log.warn(warning.text(Wording.FLAGS)));
    sender =
        wiring.radios.stream().filter(each -> each.node().equals(node)).findFirst().orElseThrow();
    feeds.stream()
        .filter(feed -> feed.sender().radio().equals(sender))
        .forEach(feed -> gains.merge(feed.sender(), wiring.gain(feed), Double::sum));
    bandShare = levels.snrBandwidthHz().orElse(wiring.sampleRateHz) / wiring.sampleRateHz;
    followsInput = levels.snrDb().isPresent();
    isAskedFor = false;
    powers = new double[radio.out().size()];
    Arrays.fill(
        powers,
        followsInput
            ? requireNonNull(arriving.get(node))
                * Decibels.powerRatio(-levels.snrDb().orElseThrow())
                / bandShare
            : Decibels.powerRatio(levels.noisePowerDb().orElseThrow()));
    if (roundingPower > NOTICEABLE_SHARE * power()) {
      log.warn(
          "%s: rounding its output to integers lowers the SNR by about %s dB; use less path loss, or write cf32"
              .formatted(
                  radio.label(),
                  Numbers.fixed(Decibels.ofPowerRatio(1 + roundingPower / power()), 1)));
    }
  }

  private ReceiverNoise(
      RadioLinks wiring,
      Radio radio,
      ToDoubleFunction<Antenna> assumed,
      List<RadioLinks.AskedNoise> asked) {
    this.wiring = wiring;
    roundingPower = roundingPower(radio);
    sender = asked.get(0).sender().radio();
    bandShare =
        asked.get(0).noise().bandwidthHz().orElse(wiring.sampleRateHz) / wiring.sampleRateHz;
    followsInput = true;
    isAskedFor = true;
    powers = new double[radio.out().size()];
    List<Antenna> sending = wiring.antennas.of(sender, Side.IN);
    double inputPower = sending.stream().mapToDouble(assumed).average().orElseThrow();
    for (RadioLinks.AskedNoise each : asked) {
      powers[each.receiver().index()] =
          inputPower * Decibels.powerRatio(each.noise().powerDb()) / bandShare;
      double gain = Decibels.powerRatio(each.noise().powerDb() + each.noise().snrDb());
      sending.forEach(
          antenna -> gains.merge(antenna, gain / sending.size() / asked.size(), Double::sum));
    }
  }

  Radio sender() {
    return sender;
  }

  /** Whether its power rests on what that sender is assumed to send. */
  boolean followsInput() {
    return followsInput;
  }

  /** The mean over the antennas. */
  double power() {
    return DoubleStream.of(powers).average().orElseThrow();
  }

  /** As a ratio, for these powers of the sender's antennas. Empty if it has sent nothing. */
  Optional<Double> snr(ToDoubleFunction<Antenna> sent) {
    double signal =
        gains.entrySet().stream()
            .mapToDouble(gain -> gain.getValue() * sent.applyAsDouble(gain.getKey()))
            .sum();
    return Optional.of(signal / ((power() + roundingPower) * bandShare))
        .filter(ratio -> ratio > 0 && Double.isFinite(ratio));
  }

  /** Each antenna has noise of its own. That of a controller ends when the device mutes. */
  GaussianNoise samples(Antenna receiver) {
    GaussianNoise noise =
        GaussianNoise.of(
            wiring.taps.modelVersion(),
            wiring.options.seed(),
            receiver.name(),
            powers[receiver.index()]);
    if (!isAskedFor) {
      return noise;
    }
    return (first, count, samples) -> {
      double untilMuted = Math.ceil(wiring.taps.mutedFromNs() / 1e9 * wiring.sampleRateHz) - first;
      noise.add(first, (int) Math.max(0, Math.min(count, untilMuted)), samples);
    };
  }

  private static double roundingPower(Radio receiver) {
    return receiver.out().stream()
        .mapToDouble(
            port ->
                port instanceof FilePort file
                    ? SampleWriter.datatype(file.path(), file.format()).roundingPower()
                    : 0)
        .average()
        .orElseThrow();
  }
}
