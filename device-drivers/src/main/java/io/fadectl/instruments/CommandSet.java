package io.fadectl.instruments;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A simulated SCPI instrument's commands and its error queue. Letter case does not matter. */
public final class CommandSet {
  /** A number in a command, as a group. */
  public static final String NUMBER = "([+-]?\\d{1,15}(?:\\.\\d*)?(?:E[+-]?\\d{1,2})?)";

  private static final int QUEUE_LENGTH = 32;

  /** Thrown by a command that fails; the message goes into the error queue. */
  public static final class Rejected extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Rejected(String entry) {
      super(entry);
    }
  }

  private record Command(Pattern form, Function<Matcher, Optional<String>> action) {}

  private final List<Command> commands = new ArrayList<>();
  private final ArrayDeque<String> errors = new ArrayDeque<>();

  public CommandSet(String identity, String errorQuery, String noError) {
    query("\\*IDN\\?", match -> identity);
    query(errorQuery, match -> Objects.requireNonNullElse(errors.poll(), noError));
    set("\\*CLS", match -> errors.clear());
  }

  public static void require(boolean condition, String error) {
    if (!condition) {
      throw new Rejected(error);
    }
  }

  /** The match's group, which must be a whole number from 1 to the limit. */
  public static int index(Matcher match, int group, int most) {
    double value = Double.parseDouble(match.group(group));
    require(value >= 1 && value <= most && value == Math.rint(value), "-222,\"Data out of range\"");
    return (int) value;
  }

  public void set(String regex, Consumer<Matcher> action) {
    add(
        regex,
        match -> {
          action.accept(match);
          return Optional.empty();
        });
  }

  public void query(String regex, Function<Matcher, String> action) {
    add(regex, action.andThen(Optional::of));
  }

  /** Carries a command out. One that fails or is unknown has no reply, even if it is a query. */
  public Optional<String> execute(String text) {
    try {
      for (Command command : commands) {
        Matcher match = command.form().matcher(text);
        if (match.matches()) {
          return command.action().apply(match);
        }
      }
      throw new Rejected("-100,\"Command error\"");
    } catch (Rejected e) {
      if (errors.size() <= QUEUE_LENGTH) {
        errors.add(
            errors.size() < QUEUE_LENGTH
                ? String.valueOf(e.getMessage())
                : "-350,\"Queue overflow\"");
      }
      return Optional.empty();
    }
  }

  /** As an instrument on a raw socket answers a line, in which ';' may join commands. */
  public String executeLine(String line) {
    List<String> replies =
        Stream.of(line.split(";", -1)).flatMap(command -> execute(command).stream()).toList();
    return replies.isEmpty() ? "" : String.join(";", replies) + "\n";
  }

  private void add(String regex, Function<Matcher, Optional<String>> action) {
    commands.add(new Command(Pattern.compile(regex, Pattern.CASE_INSENSITIVE), action));
  }
}
