package io.fadectl.profile;

import io.fadectl.model.motion.LogDistanceLoss;
import io.fadectl.model.motion.LoggedLoss;
import io.fadectl.model.motion.Shadowing;
import io.fadectl.notation.Quantity;
import io.fadectl.profile.levels.LevelLogs;
import io.fadectl.text.YamlMapping;
import io.fadectl.text.YamlValue;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** What a "path_loss" key says. */
sealed interface PathLoss {
  /** The same wherever the nodes are. */
  record Constant(double lossDb) implements PathLoss {}

  /** By the log-distance law; without a reference loss, that of free space. */
  record ByDistance(double exponent, Optional<Double> referenceLossDb, double referenceMetres)
      implements PathLoss {
    LogDistanceLoss law(double carrierHz) {
      return new LogDistanceLoss(
          exponent,
          referenceLossDb.orElse(
              Math.max(0, LogDistanceLoss.freeSpaceDb(referenceMetres, carrierHz))),
          referenceMetres);
    }
  }

  /**
   * As a log has it.
   *
   * @param isMean whether the user has said over how long to average it
   */
  record Logged(LoggedLoss loss, boolean isMean) implements PathLoss {}

  static PathLoss read(YamlValue value, NamedTables tables) {
    if (value.isText()) {
      return new Constant(value.quantity(Quantity.LEVEL, 0, 300));
    }
    List<String> ofLaw = List.of("exponent", "reference_loss", "reference_distance");
    if (value
        .mapping(Stream.concat(ofLaw.stream(), LevelLogs.KEYS.stream()).toList())
        .find("log")
        .isPresent()) {
      YamlMapping keys = value.mapping(LevelLogs.KEYS);
      return new Logged(tables.levelLogs.read(keys), keys.find("average").isPresent());
    }
    YamlMapping law = value.mapping(ofLaw);
    return new ByDistance(
        law.require("exponent").number(0, 10),
        law.quantity("reference_loss", Quantity.LEVEL, 0, 300),
        law.quantity("reference_distance", Quantity.DISTANCE, 0.001, 1e6).orElse(1.0));
  }

  static Shadowing shadowing(YamlValue value) {
    if (value.isText() && List.of("none", "off").contains(value.word())) {
      return Shadowing.NONE;
    }
    YamlMapping terms = value.mapping("static", "dynamic", "decorrelation_distance", "correlation");
    Function<String, Double> deviationDb =
        key -> terms.quantity(key, Quantity.LEVEL, 0, 30).orElse(0.0);
    if (terms.find("dynamic").isPresent() != terms.find("decorrelation_distance").isPresent()) {
      throw value.error(
          "dynamic and decorrelation_distance go together, as in {dynamic: 3 dB,"
              + " decorrelation_distance: 2 m}");
    }
    return new Shadowing(
        deviationDb.apply("static"),
        deviationDb.apply("dynamic"),
        terms.quantity("decorrelation_distance", Quantity.DISTANCE, 0.01, 1e6).orElse(1.0),
        terms.find("correlation").map(v -> v.number(0, 0.5)).orElse(0.0));
  }
}
