package io.fadectl.run.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.Outside;
import io.fadectl.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** A simulated radio as a shell script, and sweeps of it on samples, which need no clock. */
final class SweptRadio {
  static final String PROFILE =
      """
      version: 2
      nodes: [{name: a, role: tx, speed: 1 m/s}, {name: b, role: rx}]
      update_rate: 200 Hz
      defaults: {fading: rayleigh}
      """;

  /**
   * Its arguments: how many dB it is worse; the last seed on which it is dead; and the share of its
   * throughput that is left under 5 dB of loss.
   */
  private static final String SCRIPT =
      """
      #!/bin/sh
      exec awk -v L="$FADECTL_LOSS_DB" -v S="$FADECTL_SEED" -v W="$1" -v D="$2" -v O="$3" 'BEGIN {
        x = 54 / (1 + exp((L + W + 2 * sin(7 * S) - 25) / 4)) + 0.2 * sin(31 * S + 17 * L + 5 * W + D)
        printf "{\\"mbps\\": %.3f, \\"firmware\\": \\"=v1.%s\\"}\\n", (S <= D ? 0 : L < 5 ? O * x : x), W }'
      """;

  final Path folder;
  final Path profile;
  final Path samples;
  private final Path script;

  SweptRadio(Path folder) throws IOException {
    Outside.program("awk");
    this.folder = folder;
    profile = Files.writeString(folder.resolve("one.yaml"), PROFILE);
    samples = Files.writeString(folder.resolve("s.cf32"), "?".repeat(80));
    script = Files.writeString(folder.resolve("radio.sh"), SCRIPT);
    assertThat(script.toFile().setExecutable(true)).isTrue();
  }

  /** Options and arguments are split at spaces. In both, ~ stands for the folder. */
  Cli.Result sweep(String name, String options, String arguments) {
    return sweepWith(
        name,
        options,
        Stream.concat(Stream.of(script.toString()), words(arguments)).toArray(String[]::new));
  }

  Cli.Result sweepWith(String name, String options, String... command) {
    return Cli.run(
        Stream.of(
                Stream.of("sweep", profile.toString()),
                words(
                    "--sample-rate=1kHz --in=~/s.cf32 --out=~/o.cf32 -o ~/"
                        + name
                        + " "
                        + options
                        + " --"),
                Stream.of(command))
            .flatMap(part -> part)
            .toArray());
  }

  JsonNode results(String name) throws IOException {
    return Cli.json(folder.resolve(name).resolve("results.json"));
  }

  private Stream<String> words(String line) {
    return Stream.of(line.split(" +", -1)).map(word -> word.replace("~", folder.toString()));
  }
}
