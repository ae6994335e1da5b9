package io.fadectl.iq;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.fadectl.InputException;
import io.fadectl.iq.ports.FilePort;
import io.fadectl.iq.ports.IqLog;
import io.fadectl.iq.ports.SampleInput;
import io.fadectl.iq.ports.SamplePort;
import io.fadectl.iq.ports.SampleQueue;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.model.numerics.GaussianNoise;
import io.fadectl.notation.FileErrors;
import io.fadectl.notation.Numbers;
import io.fadectl.run.report.RadioReport;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Holds the powers that senders are assumed to have, on which each {@link ReceiverNoise} rests,
 * against what they really send. A radio's power is the mean over its antennas, and an SNR counts
 * what one antenna receives from all of a sender's. One thread calls {@link #check}, and any may
 * read.
 */
final class RadioLevels {
  private static final double TOLERANCE_DB = 10;

  /** The strongest block of a steady signal may lie this far above its mean. */
  private static final double CHANCE_DB = 1;

  /** Beyond this, a file's strongest block shows that its level is not steady. */
  private static final double BURSTS_DB = 3;

  /** A stream is judged after this much signal, or at its end. */
  private static final double JUDGED_AFTER_S = 0.1;

  private static final int JUDGED_AFTER_SAMPLES = 10_000;

  private final RadioLinks wiring;
  private final LongSupplier samplesPlayed;
  private final IqLog log;
  private final Map<Antenna, Double> assumedPowers = new HashMap<>();
  private final Map<Antenna, PowerMeter> inputs = new HashMap<>();
  private final Map<String, PeakMeter> outputs = new HashMap<>();
  private final Map<Radio, ReceiverNoise> noises = new HashMap<>();

  /** By receiver, the gain of the live changes that its SNR was last printed for. */
  private final Map<Radio, Double> announcedGains = new HashMap<>();

  private final Set<Radio> announced = new HashSet<>();
  private final Set<Radio> warnedOfPower = new HashSet<>();
  private final Set<Radio> warnedOfValues = new HashSet<>();
  private final Set<Radio> warnedOfPeaks = new HashSet<>();

  /** Reads each input whose power is not stated. */
  RadioLevels(RadioLinks wiring, LongSupplier samplesPlayed, IqLog log) {
    this.wiring = wiring;
    this.samplesPlayed = samplesPlayed;
    this.log = log;
    for (Radio radio : wiring.radios) {
      Levels levels = radio.levels();
      Optional<Double> stated = levels.inputPower().statedDb().map(Decibels::powerRatio);
      List<PowerMeter> files =
          stated.isPresent()
              ? List.of()
              : sending(radio).stream().map(RadioLevels::measure).toList();
      for (int i = 0; i < sending(radio).size(); i++) {
        Antenna antenna = sending(radio).get(i);
        assumedPowers.put(
            antenna, stated.isPresent() ? stated.get() : files.get(i).meanAmong(files));
        inputs.put(antenna, new PowerMeter());
      }
      if (!radio.in().isEmpty() && mean(radio, this::assumed) == 0) {
        throw cannotMeasure(
            radio,
            radio.in().stream().map(Object::toString).collect(joining(" and "))
                + (radio.in().size() == 1 ? " is silent" : " are silent"));
      }
      if (!radio.out().isEmpty()) {
        levels.fullScale().ifPresent(scale -> outputs.put(radio.node(), new PeakMeter(scale)));
      }
    }
    List<String> senders =
        wiring.radios.stream().filter(radio -> !radio.in().isEmpty()).map(Radio::node).toList();
    for (Radio radio : wiring.radios) {
      radio.levels().wanted().requireAmong(senders);
      ReceiverNoise.of(wiring, radio, this::assumed, log)
          .ifPresent(noise -> noises.put(radio, noise));
    }
  }

  PowerMeter inputMeter(Antenna sender) {
    return requireNonNull(inputs.get(sender));
  }

  Optional<PeakMeter> outputMeter(Radio receiver) {
    return Optional.ofNullable(outputs.get(receiver.node()));
  }

  Optional<GaussianNoise> noise(Antenna receiver) {
    return noiseOf(receiver.radio()).map(noise -> noise.samples(receiver));
  }

  /**
   * Logs each input's measured power once, and warns if it is far from the assumed one. At the end,
   * each input is judged however short it was.
   */
  void check(boolean atEnd) {
    double enough = Math.max(JUDGED_AFTER_SAMPLES, JUDGED_AFTER_S * wiring.sampleRateHz);
    for (Radio radio : wiring.radios) {
      List<PowerMeter> meters = sending(radio).stream().map(this::inputMeter).toList();
      long samples = meters.stream().mapToLong(PowerMeter::samples).max().orElse(0);
      if (samples > 0
          && (atEnd || (!radio.in().stream().allMatch(SamplePort::isFile) && samples > enough))) {
        if ((!atEnd || isAtPartLoad(radio)) && announced.add(radio)) {
          log.note(
              radio.label() + " sends at " + level(mean(radio, this::measured)) + results(radio));
        }
        checkInput(radio);
      }
      if (meters.stream().anyMatch(PowerMeter::sawNotFinite) && warnedOfValues.add(radio)) {
        log.warn(radio.label() + " sends samples that are not finite numbers");
      }
      outputMeter(radio).ifPresent(peaks -> checkOutput(radio, peaks));
      if (!atEnd) {
        announceChange(radio);
      }
    }
  }

  RadioReport.Levels report(Radio radio) {
    return new RadioReport.Levels(
        db(Optional.of(mean(radio, this::assumed))),
        db(Optional.of(mean(radio, this::measured))),
        db(noiseOf(radio).map(ReceiverNoise::power)),
        db(snr(radio).map(snr -> snr * liveGain(radio))),
        db(snr(radio)),
        noiseOf(radio).map(noise -> noise.sender().node()).orElse(null),
        outputMeter(radio).map(PeakMeter::samplesBeyond).orElse(null));
  }

  private void announceChange(Radio receiver) {
    snr(receiver)
        .ifPresent(
            snr -> {
              double gain = liveGain(receiver);
              if (gain != requireNonNullElse(announcedGains.put(receiver, gain), 1.0)) {
                log.note(
                    "the SNR at "
                        + receiver.node()
                        + (gain == 0
                            ? " is gone, as its link is blocked"
                            : " is now " + level(snr * gain)));
              }
            });
  }

  private void checkInput(Radio radio) {
    double power = mean(radio, this::measured);
    double assumed = mean(radio, this::assumed);
    // A live radio's power follows its load, so it counts as too weak only if even its strongest
    // moment is.
    double highest = isLoadKnownToVary(radio) ? strongest(radio) : power;
    double tolerance = Decibels.powerRatio(TOLERANCE_DB);
    boolean setsNoise =
        noises.values().stream()
            .anyMatch(noise -> noise.followsInput() && noise.sender().equals(radio));
    if (setsNoise
        && (power > assumed * tolerance || highest < assumed / tolerance)
        && warnedOfPower.add(radio)) {
      log.warn(
          "%s sends at %s, but the noise is set for %s%s; %s"
              .formatted(
                  radio.label(),
                  level(power),
                  level(assumed),
                  results(radio),
                  advice(radio, level(power))));
    }
    boolean isSteady = strongest(radio) < power * Decibels.powerRatio(BURSTS_DB);
    if (setsNoise && !isSteady && !isLoadKnownToVary(radio) && warnedOfPower.add(radio)) {
      log.warn(
          "%s sends up to %s above its mean power, to which the SNR refers; if it sends bursts with a weak signal between them, the SNR in the bursts is that much higher"
              .formatted(radio.label(), level(strongest(radio) / power)));
    }
  }

  private static boolean isLoadKnownToVary(Radio sender) {
    return sender.inFiles().isEmpty() || sender.levels().inputPower().atFullLoad();
  }

  private static String advice(Radio sender, String power) {
    Levels.InputPower setting = sender.levels().inputPower();
    if (setting.atFullLoad()) {
      return "set its input_power in the bench to what it sends at full load";
    }
    return setting.fromBench()
        ? "set its input_power in the bench to " + power
        : "give --input-power "
            + power.replace(" ", "")
            + ", or that as its input_power in a bench";
  }

  private void checkOutput(Radio radio, PeakMeter peaks) {
    if (peaks.samplesBeyond() > 0 && warnedOfPeaks.add(radio)) {
      log.warn(
          "%s gets samples beyond its full scale of %s, by up to %s dB so far; add path loss, or lower its senders' gain"
              .formatted(
                  radio.label(),
                  Numbers.format(peaks.fullScale),
                  Numbers.fixed(peaks.excessDb(), 1)));
    }
  }

  /** In words, the SNRs that a sender's measured power gives at the receivers that want it. */
  private String results(Radio sender) {
    List<String> snrs =
        wiring.receiversOf(sender).stream()
            .filter(r -> noiseOf(r).filter(noise -> noise.sender().equals(sender)).isPresent())
            .filter(r -> liveGain(r) > 0)
            .flatMap(r -> snr(r).map(snr -> level(snr * liveGain(r)) + " at " + r.node()).stream())
            .toList();
    String when =
        isAtPartLoad(sender) ? ", which is taken for part load; at its stated full load" : ", so";
    return snrs.isEmpty() ? "" : when + " the SNR is " + String.join(", ", snrs);
  }

  private Optional<ReceiverNoise> noiseOf(Radio receiver) {
    return Optional.ofNullable(noises.get(receiver));
  }

  /** Without live changes. */
  private Optional<Double> snr(Radio receiver) {
    return noiseOf(receiver)
        .flatMap(
            noise -> noise.snr(isAtPartLoad(noise.sender()) ? this::atFullLoad : this::measured));
  }

  /**
   * A radio that has never come near the stated power has another power, and not just little to
   * send.
   */
  private boolean isAtPartLoad(Radio sender) {
    double assumed = mean(sender, this::assumed);
    return sender.levels().inputPower().atFullLoad()
        && mean(sender, this::measured) < assumed / Decibels.powerRatio(CHANCE_DB)
        && strongest(sender) >= assumed / Decibels.powerRatio(TOLERANCE_DB);
  }

  private double atFullLoad(Antenna sender) {
    return Math.max(
        assumed(sender), inputMeter(sender).strongest() / Decibels.powerRatio(CHANCE_DB));
  }

  private double strongest(Radio sender) {
    return mean(sender, antenna -> inputMeter(antenna).strongest());
  }

  private double liveGain(Radio receiver) {
    long sample = Math.max(0, samplesPlayed.getAsLong() - 1);
    return noiseOf(receiver)
        .map(noise -> wiring.liveGain(noise.sender(), receiver, sample))
        .orElse(1.0);
  }

  private List<Antenna> sending(Radio radio) {
    return wiring.antennas.of(radio, Side.IN);
  }

  /** Over the antennas that a radio sends from; 0 if it has none. */
  private double mean(Radio radio, ToDoubleFunction<Antenna> power) {
    return sending(radio).stream().mapToDouble(power).average().orElse(0);
  }

  private double assumed(Antenna sender) {
    return requireNonNull(assumedPowers.get(sender));
  }

  /** It is 0 for an antenna that has sent nothing. */
  private double measured(Antenna sender) {
    return inputMeter(sender)
        .meanAmong(sending(sender.radio()).stream().map(this::inputMeter).toList());
  }

  private static PowerMeter measure(Antenna sender) {
    if (!(sender.port() instanceof FilePort port) || port.isStream()) {
      throw cannotMeasure(
          sender.radio(),
          "only a file can be read twice; a run without it prints the figure to give");
    }
    var meter = new PowerMeter();
    float[] chunk = new float[2 * SampleQueue.CHUNK_SAMPLES];
    try (SampleInput input = port.input()) {
      for (int count = input.read(chunk); count >= 0; count = input.read(chunk)) {
        meter.add(chunk, count);
      }
    } catch (IOException e) {
      throw FileErrors.unreadable(port.path(), e);
    }
    return meter;
  }

  private static InputException cannotMeasure(Radio radio, String cause) {
    return new InputException(
        radio.label() + ": the input power cannot be 'auto', because " + cause);
  }

  private static @Nullable Double db(Optional<Double> power) {
    return power
        .filter(ratio -> ratio > 0)
        .map(ratio -> Math.round(100 * Decibels.ofPowerRatio(ratio)) / 100.0)
        .orElse(null);
  }

  private static String level(double power) {
    return Numbers.fixed(Decibels.ofPowerRatio(power), 1) + " dB";
  }
}
