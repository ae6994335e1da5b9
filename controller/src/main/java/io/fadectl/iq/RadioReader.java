package io.fadectl.iq;

import io.fadectl.formats.samples.Datatype;
import io.fadectl.frames.WantedSenders;
import io.fadectl.iq.ports.FilePort;
import io.fadectl.iq.ports.SamplePort;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.text.YamlMapping;
import io.fadectl.text.YamlValue;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads the entries under a bench's 'radios', which docs/software-radios.md describes. */
final class RadioReader {
  private static final List<String> SENDING_KEYS = List.of("in_format", "input_power", "full_load");
  private static final List<String> RECEIVING_KEYS =
      List.of("out_format", "noise_power", "snr_bandwidth", "wanted", "full_scale");
  static final List<String> KEYS =
      Stream.of(
              List.of("node", "in", "out", "snr", "frequency_offset", "optional"),
              SENDING_KEYS,
              RECEIVING_KEYS)
          .flatMap(List::stream)
          .toList();

  private record Use(SamplePort port, String node, String key, YamlValue value) {}

  private final Path folder;
  private final Levels defaults;

  private final List<Use> uses = new ArrayList<>();

  /** Paths start from the folder. The defaults are for what a radio does not state. */
  RadioReader(Path folder, Levels defaults) {
    this.folder = folder;
    this.defaults = defaults;
  }

  Radio read(YamlMapping entry) {
    var radio =
        new Radio(
            entry.require("node").text(),
            ports(entry, "in", SENDING_KEYS),
            ports(entry, "out", RECEIVING_KEYS),
            levels(entry),
            entry
                .find("frequency_offset")
                .map(v -> v.quantity(Quantity.FREQUENCY, -1e10, 1e10))
                .orElse(0.0),
            entry.find("optional").map(YamlValue::flag).orElse(false));
    if (radio.ports().isEmpty()) {
      throw entry.error(
          "give the radio an 'in' for what it sends, an 'out' for what it receives, or both");
    }
    if (radio.optional() && radio.ports().stream().anyMatch(FilePort.class::isInstance)) {
      throw entry
          .require("optional")
          .error("only a radio on ZeroMQ can come and go, and this one has a file or a pipe");
    }
    return radio;
  }

  private Levels levels(YamlMapping entry) {
    Optional<Double> snrDb = entry.find("snr").map(v -> v.quantity(Quantity.LEVEL, -100, 300));
    Optional<Double> noiseDb =
        entry
            .find("noise_power")
            .map(v -> v.quantity(Quantity.LEVEL, Levels.LEAST_DB, Levels.MOST_DB));
    if (snrDb.isPresent() && noiseDb.isPresent()) {
      throw entry.require("noise_power").keyError("'snr' sets the noise too; leave one out");
    }
    boolean ownNoise = snrDb.isPresent() || noiseDb.isPresent();
    return new Levels(
        inputPower(entry),
        ownNoise ? snrDb : defaults.snrDb(),
        ownNoise ? noiseDb : defaults.noisePowerDb(),
        entry
            .find("snr_bandwidth")
            .map(v -> v.quantity(Quantity.FREQUENCY, 1, 1e11))
            .or(defaults::snrBandwidthHz),
        entry
            .find("wanted")
            .map(v -> new WantedSenders(List.of(v.text())))
            .orElse(defaults.wanted()),
        entry
            .find("full_scale")
            .map(v -> v.number(Levels.LEAST_FULL_SCALE, Levels.MOST_FULL_SCALE))
            .or(defaults::fullScale));
  }

  private Levels.InputPower inputPower(YamlMapping entry) {
    Optional<Levels.InputPower> own =
        entry.find("input_power").map(v -> v.as(Levels.InputPower::parse));
    Optional<Double> statedDb = own.orElse(defaults.inputPower()).statedDb();
    boolean atFullLoad = entry.find("full_load").map(YamlValue::flag).orElse(false);
    if (atFullLoad && statedDb.isEmpty()) {
      throw entry.require("full_load").error("it needs an input_power in dB, and not 'auto'");
    }
    return new Levels.InputPower(statedDb, own.isPresent(), atFullLoad);
  }

  private List<SamplePort> ports(YamlMapping entry, String key, List<String> keysThatNeedIt) {
    Optional<YamlValue> value = entry.find(key);
    for (String other : keysThatNeedIt) {
      if (value.isEmpty() && entry.find(other).isPresent()) {
        throw entry
            .require(other)
            .error("this radio has no '%s'; add one, or leave '%s' out".formatted(key, other));
      }
    }
    Optional<Datatype> type = entry.find(key + "_format").map(v -> v.as(Datatype::parse));
    List<SamplePort> ports = new ArrayList<>();
    for (YamlValue item : value.map(RadioReader::oneOrMore).orElse(List.of())) {
      SamplePort port = item.as(text -> SamplePort.parse(text, folder, type));
      claim(new Use(port, entry.require("node").text(), key, item));
      ports.add(port);
    }
    return List.copyOf(ports);
  }

  private static List<YamlValue> oneOrMore(YamlValue value) {
    if (value.isList() && value.items().isEmpty()) {
      throw value.error("the list is empty; give a port for each antenna, or leave it out");
    }
    return value.isList() ? value.items() : List.of(value);
  }

  private void claim(Use use) {
    for (Use earlier : uses) {
      if (use.port().sharesSamplesWith(earlier.port(), use.key().equals(earlier.key()))) {
        throw use.value()
            .error(
                "%s is also the '%s' on line %s, of radio %s; each 'in' and 'out' needs a port of its own"
                    .formatted(
                        use.port(),
                        earlier.key(),
                        earlier.value().line(),
                        Words.quote(earlier.node())));
      }
    }
    uses.add(use);
  }
}
