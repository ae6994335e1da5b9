package io.fadectl.cli.options;

import static java.util.Objects.requireNonNull;

import io.fadectl.InputException;
import io.fadectl.cli.console.ExitCode;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.profile.Profile;
import io.fadectl.profile.ProfileFolder;
import io.fadectl.run.ShutdownHook;
import io.fadectl.run.UserCommand;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.text.FileClaims;
import io.fadectl.time.Times;
import java.io.PrintWriter;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Spec;

/** The base of every command: its two streams, and option parsers whose errors name the option. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public abstract class Subcommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  public final PrintWriter out() {
    return spec.commandLine().getOut();
  }

  public final PrintWriter err() {
    return spec.commandLine().getErr();
  }

  /** Prints a line of the command's result, on standard output. */
  public final void print(String line) {
    out().println(line);
  }

  /** Prints a line of progress, on standard error. */
  public final void note(String line) {
    err().println(line);
  }

  public final void complain(String text) {
    note("fadectl: " + text);
  }

  public final void warn(String text) {
    complain(text.startsWith("warning: ") ? text : "warning: " + text);
  }

  /**
   * While the hook is open, SIGINT, SIGTERM and SIGHUP ask the command to stop, and the JVM waits
   * for it to tidy up. The exit code is then the usual 128 + signal, unless a device has failed or
   * is still playing.
   */
  public static ShutdownHook onSignal(Runnable stop, BooleanSupplier deviceFault) {
    return new ShutdownHook(
        stop,
        () -> {
          if (deviceFault.getAsBoolean()) {
            Runtime.getRuntime().halt(ExitCode.DEVICE_FAULT);
          }
        });
  }

  /** Claims every path on the command line, so that a clash is refused before any is opened. */
  public final void claimFiles() {
    for (ArgSpec arg : spec.args()) {
      Object value = arg.getValue();
      boolean written =
          arg.userObject() instanceof Field field && field.isAnnotationPresent(Output.class);
      (value instanceof Collection<?> several ? several.stream() : Stream.ofNullable(value))
          .filter(Path.class::isInstance)
          .map(Path.class::cast)
          .forEach(written ? FileClaims::output : FileClaims::input);
    }
  }

  /** The names of the options that were given, of those that a mixin field has. */
  protected final Stream<String> givenOf(String mixin) {
    return requireNonNull(spec.mixins().get(mixin)).options().stream()
        .filter(spec.commandLine().getParseResult()::hasMatchedOption)
        .map(OptionSpec::longestName);
  }

  protected final boolean anyGiven(String mixin) {
    return givenOf(mixin).findAny().isPresent();
  }

  /** The arguments after the first "--". */
  public final List<String> afterDashes() {
    List<String> all = spec.root().commandLine().getParseResult().originalArgs();
    return all.contains("--") ? all.subList(all.indexOf("--") + 1, all.size()) : List.of();
  }

  /** Claims the program too, if it is named by its path. */
  public static UserCommand userCommand(List<String> words) {
    if (words.get(0).contains("/")) {
      FileClaims.input(ProfileFolder.path(words.get(0)));
    }
    return new UserCommand(words);
  }

  /** Converts an option's text, if it was given, and puts the option's name before a complaint. */
  public static <T> Optional<T> option(
      String name, @Nullable String text, Function<String, T> converter) {
    try {
      return Optional.ofNullable(text).map(converter);
    } catch (InputException e) {
      throw e.at(name);
    }
  }

  public static Optional<Long> timeNs(String name, @Nullable String text, long leastNs) {
    return option(name, text, time -> Quantity.parseNs(time, leastNs, Profile.MAX_TIME_NS));
  }

  public static long leadNs(@Nullable String text) {
    return option("--lead", text, time -> Quantity.parseNs(time, Times.MS, 60 * Times.SECOND))
        .orElse(RunOptions.DEFAULT.leadNs());
  }

  public static Optional<Integer> count(String name, @Nullable String text, int least, int most) {
    return option(name, text, number -> (int) Numbers.parseWhole(number, least, most));
  }

  /** Where the option's name says that it is in decibels, the unit may be left out. */
  public static Optional<Double> decibels(String name, @Nullable String text) {
    return option(
        name, text, level -> Quantity.LEVEL.parse(Quantity.withDecibels(level), -100, 300));
  }
}
