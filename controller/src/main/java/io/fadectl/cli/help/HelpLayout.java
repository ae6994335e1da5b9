package io.fadectl.cli.help;

import static java.util.stream.Collectors.joining;
import static picocli.CommandLine.Model.UsageMessageSpec.SECTION_KEY_COMMAND_LIST;
import static picocli.CommandLine.Model.UsageMessageSpec.SECTION_KEY_COMMAND_LIST_HEADING;
import static picocli.CommandLine.Model.UsageMessageSpec.SECTION_KEY_OPTION_LIST;
import static picocli.CommandLine.Model.UsageMessageSpec.SECTION_KEY_PARAMETER_LIST;
import static picocli.CommandLine.Model.UsageMessageSpec.SECTION_KEY_PARAMETER_LIST_HEADING;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.text.WordUtils;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.IHelpSectionRenderer;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Lays out picocli's help by the {@link Usage} and {@link About} annotations. */
public final class HelpLayout {
  private static final List<String> FIRST_COMMANDS =
      List.of("fadectl run office-8x8 --duration 10s", "fadectl sweep --help");

  private static final int TEXT_COLUMN = 24;

  private HelpLayout() {}

  /** Applies to the command's subcommands too. */
  public static CommandLine apply(CommandLine top) {
    Map<String, IHelpSectionRenderer> sections = new LinkedHashMap<>(top.getHelpSectionMap());
    sections.put(SECTION_KEY_PARAMETER_LIST_HEADING, HelpLayout::examples);
    sections.put(SECTION_KEY_PARAMETER_LIST, HelpLayout::arguments);
    sections.put(SECTION_KEY_COMMAND_LIST_HEADING, help -> "");
    sections.put(SECTION_KEY_OPTION_LIST, help -> commands(help) + options(help));
    sections.put(SECTION_KEY_COMMAND_LIST, HelpLayout::page);
    return top.setHelpSectionMap(sections);
  }

  private static String examples(Help help) {
    CommandSpec command = help.commandSpec();
    List<String> lines =
        command.parent() == null
            ? FIRST_COMMANDS
            : usage(command).stream().flatMap(usage -> Stream.of(usage.examples())).toList();
    return section(
        lines.size() == 1 ? "Example" : "Examples", lines.stream().map(line -> "  " + line));
  }

  private static String arguments(Help help) {
    return section(
        "Arguments",
        help.commandSpec().positionalParameters().stream()
            .map(
                argument ->
                    row(argument.paramLabel(), String.join(" ", argument.description()), help)));
  }

  private static String commands(Help help) {
    Map<Task, List<String>> rows = new TreeMap<>();
    for (Help subcommand : help.subcommands().values()) {
      CommandSpec command = subcommand.commandSpec();
      String names = String.join(", ", command.names());
      usage(command)
          .ifPresent(
              usage ->
                  rows.computeIfAbsent(usage.task(), task -> new ArrayList<>())
                      .add(row(names, usage.summary(), help)));
    }
    return rows.entrySet().stream()
        .map(group -> section(group.getKey().heading, group.getValue().stream()))
        .collect(joining());
  }

  private static String options(Help help) {
    Map<Subject, List<String>> rows = new TreeMap<>();
    for (OptionSpec option : help.commandSpec().options()) {
      String value = " " + option.paramLabel() + (option.splitRegex().isEmpty() ? "" : ",...");
      String label = String.join(", ", option.names()) + (option.arity().max() > 0 ? value : "");
      rows.computeIfAbsent(subject(option), subject -> new ArrayList<>())
          .add(
              row(
                  label,
                  (option.required() ? "Required. " : "") + String.join(" ", option.description()),
                  help));
    }
    return rows.entrySet().stream()
        .map(group -> section(group.getKey().heading, group.getValue().stream()))
        .collect(joining());
  }

  /**
   * Unlike picocli's own rows, it breaks lines only at spaces, so a value such as 0.5dB stays
   * whole.
   */
  private static String row(String label, String description, Help help) {
    String newRow = System.lineSeparator() + " ".repeat(TEXT_COLUMN);
    String start = "  " + label + "  ";
    int width = help.commandSpec().usageMessage().width() - TEXT_COLUMN;
    return (start.length() > TEXT_COLUMN
            ? start.stripTrailing() + newRow
            : start + " ".repeat(TEXT_COLUMN - start.length()))
        + WordUtils.wrap(description, width, newRow, /* wrapLongWords= */ false);
  }

  private static String page(Help help) {
    return "%nThe manual has more, in %s.%n"
        .formatted(
            usage(help.commandSpec()).map(usage -> "docs/" + usage.page()).orElse("README.md"));
  }

  private static Subject subject(OptionSpec option) {
    if (option.usageHelp() || option.versionHelp()) {
      return Subject.HELP;
    }
    return option.userObject() instanceof Field field
        ? Optional.ofNullable(field.getAnnotation(About.class))
            .or(() -> Optional.ofNullable(field.getDeclaringClass().getAnnotation(About.class)))
            .map(About::value)
            .orElse(Subject.OTHER)
        : Subject.OTHER;
  }

  /** Empty for the top command, and for picocli's own "help". */
  private static Optional<Usage> usage(CommandSpec command) {
    return Optional.ofNullable(command.userObject().getClass().getAnnotation(Usage.class));
  }

  private static String section(String heading, Stream<String> rows) {
    String text = rows.map("%s%n"::formatted).collect(joining());
    return text.isEmpty() ? "" : "%n%s:%n%s".formatted(heading, text);
  }
}
