package io.fadectl.profile;

import static java.util.Objects.requireNonNull;

import io.fadectl.InputException;
import io.fadectl.notation.Words;
import io.fadectl.text.TextFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.jar.JarEntry;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The data files of profiles/, from the jar. */
public final class ShippedFiles {
  /** The paper's four scenarios. */
  public static final List<String> SCENARIOS =
      List.of(
          "single-mobile-small-scale",
          "single-mobile-large-scale",
          "double-mobile-small-scale",
          "double-mobile-large-scale");

  static final List<String> DELAY_PROFILES =
      List.of(
          "tdl-a", "tdl-b", "tdl-c", "tdl-d", "tdl-e", "tdla10", "tdla30", "tdlb100", "tdlc60",
          "tdlc300", "tdld10", "tdld30", "epa", "eva", "etu", "tgn-a", "tgn-b", "tgn-c", "tgn-d",
          "tgn-e", "tgn-f");

  private static final String ROOT = "io/fadectl/profiles/";

  private ShippedFiles() {}

  /** A profile by its file's name, with or without the extension. */
  public static Optional<TextFile> profile(String name) {
    return named("", name);
  }

  public static List<String> profileNames() {
    return stems("");
  }

  /** The user's file or, if there is none, the shipped profile of that name. */
  static TextFile ownOrShippedProfile(Path path, Consumer<String> warnings) {
    return ownOrShipped("", "profile", path, warnings);
  }

  /** A bench file, likewise. */
  public static TextFile ownOrShippedBench(Path path, Consumer<String> warnings) {
    return ownOrShipped("benches/", "bench", path, warnings);
  }

  /** The JSON Schema of a profile. */
  public static String profileSchema() {
    return read("schemas/profile.schema.json").orElseThrow().text();
  }

  /** The description of a make of attenuator, by its URI scheme. */
  public static Optional<TextFile> attenuator(String scheme) {
    return read("attenuators/" + scheme + ".yaml");
  }

  /** One of the {@link #SCENARIOS}. */
  static TextFile scenario(String name) {
    return read("fading/" + name + ".yaml").orElseThrow();
  }

  /** One of the {@link #DELAY_PROFILES}. */
  static TextFile delayProfile(String name) {
    return read("delays/" + name + ".csv").orElseThrow();
  }

  static TextFile tgnClusters() {
    return read("clusters/tgn.csv").orElseThrow();
  }

  private static TextFile ownOrShipped(
      String folder, String kind, Path path, Consumer<String> warnings) {
    if (Files.exists(path) || path.getParent() != null) {
      return TextFile.read(path, warnings);
    }
    String name = path.toString();
    Optional<TextFile> shipped = named(folder, name);
    if (shipped.isPresent()) {
      Stream.of(".yaml", ".yml")
          .map(extension -> name + extension)
          .filter(own -> Files.isRegularFile(Path.of(own)))
          .forEach(
              own ->
                  warnings.accept(
                      "this is the shipped %s %s, and not your file %s; to use that, give its whole name"
                          .formatted(kind, Words.quote(name), own)));
      return shipped.get();
    }
    Optional<String> meant = Words.nearest(stem(name), stems(folder));
    if (meant.isPresent()) {
      throw new InputException(
          "cannot read %s: no such file or folder; did you mean the shipped %s %s?"
              .formatted(Words.printable(name), kind, Words.quote(meant.get())));
    }
    return TextFile.read(path, warnings);
  }

  private static String stem(String name) {
    return Words.lower(name).replaceFirst("\\.ya?ml$", "");
  }

  /** The names of a folder's YAML files, without the extension and in alphabetical order. */
  private static List<String> stems(String folder) {
    Pattern yaml = Pattern.compile(Pattern.quote(folder) + "([a-z0-9-]+)\\.yaml");
    return paths().stream()
        .map(yaml::matcher)
        .filter(Matcher::matches)
        .map(match -> match.group(1))
        .sorted()
        .toList();
  }

  /** Every shipped file's path below profiles/, whether that is a folder or part of a jar. */
  private static List<String> paths() {
    URL starter = requireNonNull(ShippedFiles.class.getResource("/" + ROOT + "starter.yaml"));
    try {
      if (starter.openConnection() instanceof JarURLConnection jar) {
        return jar.getJarFile().stream()
            .map(JarEntry::getName)
            .filter(name -> name.startsWith(ROOT))
            .map(name -> name.substring(ROOT.length()))
            .toList();
      }
      Path root = requireNonNull(Path.of(starter.toURI()).toRealPath().getParent());
      try (Stream<Path> files = Files.walk(root)) {
        return files.map(file -> root.relativize(file).toString().replace('\\', '/')).toList();
      }
    } catch (IOException | URISyntaxException e) {
      throw new IllegalStateException("cannot list the shipped files", e);
    }
  }

  private static Optional<TextFile> named(String folder, String name) {
    String stem = Words.lower(name).replaceFirst("\\.yaml$", "");
    return stem.matches("[a-z0-9-]+") ? read(folder + stem + ".yaml") : Optional.empty();
  }

  private static Optional<TextFile> read(String path) {
    try (InputStream in = ShippedFiles.class.getResourceAsStream("/" + ROOT + path)) {
      return in == null
          ? Optional.empty()
          : Optional.of(TextFile.decode(path, in.readAllBytes(), warning -> {}));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
