package io.fadectl.web.attenuator;

import static java.util.stream.Collectors.joining;

import io.fadectl.InputException;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.time.Times;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The commands of a Mini-Circuits attenuator. Thread-safe. */
final class AttenuatorCommands {
  private static final int MOST_DB = 95;
  static final int MOST_CHANNELS_OF_A_MODEL = 8;
  private static final int MOST_ERRORS = 32;

  /** Clients wait a second for a reply. */
  static final long SETTLE_NS = 700 * Times.MS;

  private static final long COMPLETE_NS = 60 * Times.SECOND;

  private static final Pattern PASSWORD = Pattern.compile("^PWD=(?:[^;]*;|\\w*$)");
  private static final Pattern SET = Pattern.compile("(?:CHAN:([\\d:]{1,1000}):)?SETATT[:=] ?(.*)");
  private static final Pattern READ = Pattern.compile("(?:CHAN:(\\d{1,9}):)?ATT\\?");

  private static final String DONE = "1";
  private static final String FAILED = "0";
  private static final String SET_TO_MOST = "2";

  private final AttenuatorChannels channels;
  private final ArrayDeque<String> errors = new ArrayDeque<>();

  AttenuatorCommands(AttenuatorChannels channels) {
    this.channels = channels;
  }

  /**
   * The reply, without a line end. As in SCPI, a command that begins with * and asks nothing has
   * none.
   */
  Optional<String> answer(String line) {
    String upper = line.strip().toUpperCase(Locale.ROOT);
    String command = PASSWORD.matcher(upper).replaceFirst("").replaceFirst("^:", "");
    if (command.equals("*CLS")) {
      clearErrors();
      return Optional.empty();
    }
    String reply = command.isEmpty() ? DONE : reply(command);
    return Optional.of(reply).filter(any -> !command.startsWith("*") || command.endsWith("?"));
  }

  /** Takes note of a request that was turned away before it became a command. */
  void refuse(String request, String cause) {
    note(request, "-100,\"Command error\"", cause);
  }

  private String reply(String command) {
    Matcher set = SET.matcher(command);
    if (set.matches()) {
      return set(command, Optional.ofNullable(set.group(1)), set.group(2));
    }
    Matcher read = READ.matcher(command);
    if (read.matches()) {
      return read(command, Optional.ofNullable(read.group(1)));
    }
    return switch (command) {
      case "MN?" -> "MN=" + model();
      case "SN?" -> "SN=FADECTL";
      case "FIRMWARE?" -> "A1";
      case "*IDN?" -> "fadectl," + model() + ",FADECTL,A1";
      case "*OPC?" -> channels.awaitPlayed(COMPLETE_NS) ? DONE : FAILED;
      case "SYST:ERR?", "SYST:ERR:NEXT?", "SYSTEM:ERROR?", "SYSTEM:ERROR:NEXT?" -> nextError();
      case "HOP:MODE:OFF", "SWEEP:MODE:OFF" -> DONE;
      default -> unrecognised(command, "there is no such command");
    };
  }

  /** As on a real unit, a value beyond the range sets the greatest. */
  private String set(String command, Optional<String> numbers, String value) {
    try {
      List<Integer> chosen = chosen(numbers);
      double lossDb = Numbers.parse(value, 0, Double.MAX_VALUE);
      chosen.forEach(channel -> channels.set(channel, Math.min(lossDb, MOST_DB)));
      var unused = channels.awaitPlayed(SETTLE_NS);
      if (lossDb > MOST_DB) {
        note(
            command,
            "-222,\"Data out of range\"",
            "it was set to the greatest loss, " + MOST_DB + " dB");
        return SET_TO_MOST;
      }
      return DONE;
    } catch (InputException | IllegalStateException e) {
      note(command, "-200,\"Execution error\"", Words.reason(e));
      return FAILED;
    }
  }

  private String read(String command, Optional<String> number) {
    try {
      return chosen(number).stream()
          .map(channel -> Numbers.fixed(channels.lossDb(channel), 2))
          .collect(joining(" "));
    } catch (InputException e) {
      return unrecognised(command, Words.reason(e));
    }
  }

  /** All, unless the command has their numbers with colons between. */
  private List<Integer> chosen(Optional<String> numbers) {
    int count = channels.count();
    try {
      return numbers
          .map(
              list ->
                  Stream.of(list.split(":", -1))
                      .mapToInt(number -> (int) Numbers.parseWhole(number, 1, count)))
          .orElse(IntStream.rangeClosed(1, count))
          .boxed()
          .toList();
    } catch (InputException e) {
      throw new InputException("the run's links make " + Words.count(count, "channel"), e);
    }
  }

  private String model() {
    int count = Math.min(channels.count(), MOST_CHANNELS_OF_A_MODEL);
    return "RC" + (count == 1 ? "" : count) + "DAT-6000-" + MOST_DB;
  }

  private String unrecognised(String command, String cause) {
    note(command, "-113,\"Undefined header\"", cause);
    return "-99 Unrecognized Command. Model=" + model() + " SN=FADECTL";
  }

  /** A query that fails leaves the channel as its sender expects it. */
  private synchronized void note(String command, String error, String cause) {
    if (errors.size() < MOST_ERRORS) {
      errors.add(error);
    }
    if (!command.endsWith("?")) {
      channels.refuse(Words.quote(command) + ": " + cause);
    }
  }

  private synchronized String nextError() {
    return Objects.requireNonNullElse(errors.poll(), "0,\"No error\"");
  }

  private synchronized void clearErrors() {
    errors.clear();
  }
}
