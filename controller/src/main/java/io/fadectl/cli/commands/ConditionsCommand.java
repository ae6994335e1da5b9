package io.fadectl.cli.commands;

import io.fadectl.cli.console.ConditionText;
import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.profile.Profile;
import io.fadectl.profile.conditions.Condition;
import io.fadectl.profile.conditions.ConditionNames;
import io.fadectl.text.TextFile;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Usage(
    task = Task.DESCRIBE,
    summary = "List the standards' test conditions",
    examples = "fadectl conditions TDLC300-100",
    page = "conditions.md")
@Command(
    name = "conditions",
    description = "Lists the standards' test conditions, or spells one out with its taps.")
public final class ConditionsCommand extends Subcommand {
  @Parameters(paramLabel = "NAME", arity = "0..*", description = "Such as TDLC300-100 or EVA70.")
  private List<String> words = List.of();

  @Option(
      names = "--carrier",
      paramLabel = "FREQUENCY",
      description = "It relates a Doppler to a speed. The default is 3.8GHz.")
  private @Nullable String carrier;

  @Override
  public Integer call() {
    double carrierHz =
        option("--carrier", carrier, Profile::parseCarrier).orElse(Profile.DEFAULT_CARRIER_HZ);
    if (words.isEmpty()) {
      ConditionText.printNames(out());
      return ExitCode.OK;
    }
    Condition condition = ConditionNames.parse(String.join(" ", words));
    String yaml =
        "{nodes: [{name: a}, {name: b}], carrier: %s Hz, defaults: {condition: %s}}"
            .formatted(carrierHz, condition.name());
    Profile profile = Profile.read(new TextFile("", yaml), file -> Optional.empty());
    ConditionText.print(condition, profile.links().get(0), carrierHz, out());
    return ExitCode.OK;
  }
}
