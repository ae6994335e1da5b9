package io.fadectl.cli.options;

import static java.util.stream.Collectors.toSet;

import io.fadectl.InputException;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.notation.Words;
import io.fadectl.run.sweep.CommandRadioTest;
import io.fadectl.run.sweep.FigurePattern;
import io.fadectl.run.sweep.FigureReader;
import io.fadectl.run.sweep.statistics.Criteria;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The options that say how a command's figures are read. */
@About(Subject.TEST)
public final class FigureOptions {
  @Option(
      names = "--figure",
      paramLabel = "NAME=POINTER",
      description =
          "Take a figure from within the JSON, such as bps=/end/sum_received/bits_per_second for"
              + " iperf3 -J.")
  private List<String> pointers = new ArrayList<>();

  @Option(
      names = "--pattern",
      paramLabel = "NAME=REGEX",
      description = "Take a figure from text, such as 'lost= ([0-9.,]+)%% packet loss' for ping.")
  private List<String> patterns = new ArrayList<>();

  @Option(
      names = "--allow-exit-code",
      paramLabel = "N",
      split = ",",
      description =
          "Count the figures after this exit code too, such as 1 for a ping without replies.")
  private List<Integer> exitCodes = new ArrayList<>();

  /** Refuses a required figure that these options would never give. */
  public CommandRadioTest test(List<String> words, Criteria criteria) {
    var reader =
        new FigureReader(
            byName("--figure", pointers, FigureReader::pointer),
            byName("--pattern", patterns, FigurePattern::new));
    List<String> names = reader.names();
    if (Set.copyOf(names).size() < names.size()) {
      throw new InputException("--figure and --pattern give one name twice; rename one");
    }
    for (String figure : criteria.requiredFigures()) {
      if (!names.isEmpty() && !names.contains(figure)) {
        throw new InputException(Words.unknown("figure", figure, names)).at("--require");
      }
    }
    Set<Integer> good = Stream.concat(Stream.of(0), exitCodes.stream()).collect(toSet());
    return new CommandRadioTest(
        Subcommand.userCommand(words), reader, good, !criteria.failedAs().isEmpty());
  }

  /** Reads the values of an option that are written NAME=VALUE. */
  static <T> Map<String, T> byName(String option, List<String> texts, Function<String, T> parser) {
    Map<String, T> values = new LinkedHashMap<>();
    for (String text : texts) {
      String[] parts = text.split("=", 2);
      if (parts.length < 2 || parts[0].isBlank()) {
        throw new InputException(Words.quote(text) + " has no name; put NAME= before it")
            .at(option);
      }
      T value = Subcommand.option(option, parts[1], parser).orElseThrow();
      if (values.put(parts[0].strip(), value) != null) {
        throw new InputException(Words.quote(parts[0]) + " is given twice; remove one").at(option);
      }
    }
    return values;
  }
}
