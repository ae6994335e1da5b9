package io.fadectl.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Profiles;
import io.fadectl.cli.help.Usage;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

class HelpTest {
  private static final int MOST_OPTIONS_IN_A_GROUP = 10;

  static Stream<String> commands() {
    return new CommandLine(Main.class)
        .getSubcommands().keySet().stream().filter(name -> !name.equals("help"));
  }

  @Test
  void theFirstPageHasEveryCommandUnderItsTask() {
    String help = Cli.run("--help").expect(0).out();

    assertThat(commands())
        .allSatisfy(name -> assertThat(help).containsPattern("(?m)^  (\\w+, )?" + name + "\\b"));
    assertThat(help)
        .containsSubsequence("Play it:", "run, replay", "Set up a bench:", "capacity, bench");
  }

  @ParameterizedTest
  @MethodSource("commands")
  void anExampleComesFirstAndEveryOptionIsInASmallGroup(String name) {
    String help = Cli.run(name, "--help").expect(0).out();
    List<String> groups = List.of(help.split("\\R\\R", -1));

    assertThat(groups.get(1)).startsWith("Example");
    assertThat(spec(name).options())
        .allSatisfy(
            option ->
                assertThat(help)
                    .containsPattern("(?m)^  (\\S+, )?" + option.longestName() + "\\b"));
    assertThat(groups)
        .allSatisfy(
            group ->
                assertThat(group.lines().filter(line -> line.startsWith("  -")))
                    .hasSizeLessThanOrEqualTo(MOST_OPTIONS_IN_A_GROUP));
    assertThat(help).doesNotContain("%%");
  }

  @ParameterizedTest
  @MethodSource("commands")
  void theExamplesAreAcceptedAndThePageExists(String name) {
    CommandSpec command = spec(name);
    Usage usage = command.userObject().getClass().getAnnotation(Usage.class);

    assertThat(Profiles.ROOT.resolve("docs").resolve(usage.page())).exists();
    assertThat(usage.examples()).isNotEmpty();
    for (String example : usage.examples()) {
      String[] words =
          Pattern.compile(" ")
              .splitAsStream(example.replace("'", ""))
              .skip(1)
              .toArray(String[]::new);
      assertThat(new CommandLine(Main.class).parseArgs(words).subcommand().commandSpec().name())
          .isEqualTo(command.name());
    }
  }

  @Test
  void aLineIsNotBrokenWithinAValue() {
    assertThat(Cli.run("help", "sweep").expect(0).out())
        .contains("firmware=v1.2.3", "0.5dB", "([0-9.,]+)%");
  }

  private static CommandSpec spec(String name) {
    return new CommandLine(Main.class).getSubcommands().get(name).getCommandSpec();
  }
}
