package io.fadectl.run.sweep.report;

import io.fadectl.notation.Numbers;
import io.fadectl.run.UserCommand;
import io.fadectl.run.sweep.results.Invocation;
import io.fadectl.run.sweep.results.Manifest;
import io.fadectl.run.sweep.results.Point;
import io.fadectl.run.sweep.results.SweepFolder;
import io.fadectl.text.FileClaims;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Lines for a POSIX shell that play one point of a sweep, into a folder of its own. */
final class ReplayCommand {
  private static final Pattern OPTION = Pattern.compile("(?s)(--[a-z-]+=)(.*)");
  private static final Set<String> NAMING_INPUTS =
      Set.of("--bench=", "--calibration=", "--in=", "--delays=");

  private ReplayCommand() {}

  /** For the folder in which the sweep was started, with the files that it was given. */
  static String of(Manifest manifest, Point point) {
    return line(manifest, manifest.invocation(), point, point.fading());
  }

  /** For the sweep's own folder, wherever that now is. Call it where the sweep was started. */
  static String fromCopies(Manifest manifest, Point point) {
    Invocation given = manifest.invocation();
    Map<String, String> renamed = new LinkedHashMap<>();
    List<String> options = new ArrayList<>();
    for (String word : given.options()) {
      Matcher option = OPTION.matcher(word);
      String name = option.matches() ? option.group(1) : word;
      String value = word.substring(name.length());
      if (NAMING_INPUTS.contains(name)) {
        renamed.put(value, copyOf(value, manifest));
      } else if (name.equals("--out=")
          && !value.contains("://")
          && !FileClaims.isStream(Path.of(value))) {
        renamed.put(value, String.valueOf(Path.of(value).getFileName()));
      }
      if (!name.equals("--transcript=")) {
        options.add(name + renamed.getOrDefault(value, value));
      }
    }
    List<String> command =
        given.command().stream()
            .map(
                word ->
                    copyOf(word, manifest).equals(word)
                        ? renamedIn(word, renamed)
                        : copyOf(word, manifest))
            .toList();
    return line(
        manifest,
        new Invocation(copyOf(given.profile(), manifest), options, command),
        point,
        copyOf(point.fading(), manifest));
  }

  /** The test must read the files that this command writes, however it spells their old names. */
  private static String renamedIn(String word, Map<String, String> renamed) {
    String result = word;
    for (Map.Entry<String, String> file : renamed.entrySet()) {
      if (!file.getKey().equals(file.getValue())) {
        String full = Path.of(file.getKey()).toAbsolutePath().normalize().toString();
        result =
            result.replaceAll(
                "(?<![\\w./-])("
                    + Pattern.quote(full)
                    + "|(\\./)?"
                    + Pattern.quote(file.getKey())
                    + ")(?![\\w./-])",
                Matcher.quoteReplacement(file.getValue()));
      }
    }
    return result;
  }

  private static String line(Manifest manifest, Invocation invocation, Point point, String fading) {
    List<String> words = new ArrayList<>(List.of("fadectl", "sweep", invocation.profile()));
    words.addAll(List.of("-o", "replay-" + SweepFolder.outputStem(point).getFileName(), "--force"));
    words.addAll(
        List.of(
            "--seeds=" + point.seed(), "--loss=" + point.lossText() + "dB", "--fadings=" + fading));
    if (manifest.backOffDb() > 0) {
      words.add("--back-off=" + Numbers.format(manifest.backOffDb(), 15) + "dB");
    }
    words.addAll(invocation.options());
    words.add("--");
    words.addAll(invocation.command().isEmpty() ? List.of("YOUR_TEST") : invocation.command());
    return UserCommand.shellLine(words);
  }

  /** The word itself, unless it names a file that has a copy. */
  private static String copyOf(String word, Manifest manifest) {
    String full;
    try {
      full = Path.of(word).toAbsolutePath().normalize().toString();
    } catch (InvalidPathException noFile) {
      return word;
    }
    return manifest.inputs().stream()
        .filter(input -> input.source().equals(word) || input.source().equals(full))
        .flatMap(input -> Stream.ofNullable(input.copy()))
        .findFirst()
        .orElse(word);
  }
}
