package io.fadectl.run.sweep.results;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import io.fadectl.Digests;
import io.fadectl.InputException;
import io.fadectl.notation.FileErrors;
import io.fadectl.text.FileClaims;
import io.fadectl.text.InputFile;
import io.fadectl.text.OutputFile;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The copies that a sweep's folder has of its small input files. They lie to each other as the
 * originals do, so the names by which one file finds another still hold. It replaces and deletes
 * only copies that an earlier sweep has made, and that are unchanged.
 */
public final class InputCopies {
  public static final String FOLDER = "copies";
  private static final long MOST_BYTES = 16 << 20;

  /**
   * An input file.
   *
   * @param source its full path, or else the name of a shipped file or a pipe
   * @param copy its path within the sweep's folder; null if it was too large
   * @param sha256 of the copy, if there is one. A text's copy is in UTF-8, and names no full path
   */
  public record Input(String source, @Nullable String copy, long bytes, String sha256) {}

  private final Path folder;

  /** By where each goes, within the sweep's folder. */
  private final Map<Path, InputFile> files = new LinkedHashMap<>();

  InputCopies(Path folder, List<InputFile> inputs) {
    this.folder = folder.toAbsolutePath().normalize();
    Optional<Path> base =
        inputs.stream()
            .filter(InputCopies::hasPlace)
            .map(file -> fullPath(file).resolveSibling(""))
            .reduce(InputCopies::commonFolder);
    Set<String> seen = new HashSet<>();
    for (InputFile file : inputs.stream().sorted(comparing(each -> !hasPlace(each))).toList()) {
      if (seen.add(source(file))) {
        String name = String.valueOf(file.path().getFileName());
        Path place =
            hasPlace(file) && fullPath(file).startsWith(base.orElseThrow())
                ? base.orElseThrow().relativize(fullPath(file))
                : Path.of(name.contains(".") ? name : name + ".yaml");
        while (files.putIfAbsent(Path.of(FOLDER).resolve(place), file) != null) {
          place = Path.of("_" + place);
        }
      }
    }
  }

  /**
   * Checks all before it changes any file.
   *
   * @param goesOn whether points that were played with the earlier inputs are kept, and so their
   *     copies must be
   */
  List<Input> write(List<Input> earlier, boolean goesOn) {
    Set<Path> replaceable = new HashSet<>();
    for (Input old : earlier) {
      Optional.ofNullable(old.copy())
          .map(copy -> folder.resolve(copy).normalize())
          .filter(copy -> copy.startsWith(folder.resolve(FOLDER)) && Files.isRegularFile(copy))
          .filter(copy -> !isInput(copy) && sha256(copy).equals(old.sha256()))
          .ifPresent(replaceable::add);
    }
    Map<Path, byte[]> contents = new LinkedHashMap<>();
    List<Input> inputs = new ArrayList<>();
    files.forEach(
        (place, file) -> {
          Optional<byte[]> bytes = content(place, file);
          Path target = folder.resolve(place).normalize();
          String sha256 =
              bytes
                  .map(all -> HexFormat.of().formatHex(Digests.sha256().digest(all)))
                  .orElseGet(() -> sha256(file.path()));
          if (bytes.isPresent() && (!Files.exists(target) || replaceable.contains(target))) {
            contents.put(target, bytes.get());
          } else if (bytes.isPresent()
              && !isSame(target, file.path())
              && !sha256(target).equals(sha256)) {
            throw new InputException(
                target + " is not the copy that a sweep has made; move it away");
          }
          inputs.add(
              new Input(
                  source(file),
                  bytes.isPresent() ? slashed(place) : null,
                  bytes
                      .map(all -> (long) all.length)
                      .orElseGet(() -> file.path().toFile().length()),
                  sha256));
        });
    for (Input old : earlier) {
      if (goesOn && inputs.stream().noneMatch(input -> input.sha256().equals(old.sha256()))) {
        inputs.add(keep(old, replaceable, contents.keySet()));
      }
    }
    replaceable.forEach(
        copy -> {
          var unused = copy.toFile().delete();
        });
    contents.forEach(this::write);
    return inputs;
  }

  /** An earlier version of an input. Its copy makes way for a new one by taking a longer name. */
  private Input keep(Input old, Set<Path> replaceable, Set<Path> taken) {
    Path copy = folder.resolve(Objects.toString(old.copy(), "")).normalize();
    if (!replaceable.remove(copy) || !taken.contains(copy)) {
      return old;
    }
    String name = old.copy() + "." + old.sha256().substring(0, 8);
    try {
      Files.move(copy, folder.resolve(name));
    } catch (IOException e) {
      throw FileErrors.unwritable(folder.resolve(name), e);
    }
    return new Input(old.source(), name, old.bytes(), old.sha256());
  }

  /** In hex. */
  public static String sha256(Path file) {
    return FileClaims.apart(
        () -> {
          try (var in =
              new DigestInputStream(
                  Files.newInputStream(FileClaims.input(file)), Digests.sha256())) {
            in.transferTo(OutputStream.nullOutputStream());
            return Digests.hex(in.getMessageDigest());
          } catch (IOException e) {
            throw FileErrors.unreadable(file, e);
          }
        });
  }

  /** Empty if it is too large. */
  private Optional<byte[]> content(Path place, InputFile file) {
    if (file.text().isPresent()) {
      return Optional.of(withoutFullPaths(place, file.text().get()).getBytes(UTF_8));
    }
    try {
      return Files.size(file.path()) > MOST_BYTES
          ? Optional.empty()
          : Optional.of(Files.readAllBytes(FileClaims.input(file.path())));
    } catch (IOException e) {
      throw FileErrors.unreadable(file.path(), e);
    }
  }

  /** Where a text names another input by its full path, its copy names that one's copy. */
  private String withoutFullPaths(Path place, String text) {
    String result = text;
    for (Map.Entry<Path, InputFile> other : files.entrySet()) {
      Path named = other.getValue().path();
      boolean isCopied =
          other.getValue().text().isPresent() || named.toFile().length() <= MOST_BYTES;
      if (named.isAbsolute() && isCopied) {
        String relative = slashed(place.resolveSibling("").relativize(other.getKey()));
        result =
            result.replaceAll(
                "(?<![^\\s'\"\\[,])" + Pattern.quote(named.toString()),
                Matcher.quoteReplacement(relative));
      }
    }
    return result;
  }

  private void write(Path target, byte[] bytes) {
    try {
      Files.createDirectories(target.resolveSibling(""));
    } catch (IOException e) {
      throw FileErrors.unwritable(target, e);
    }
    try (OutputFile file = FileClaims.apart(() -> OutputFile.open(target))) {
      file.write(ByteBuffer.wrap(bytes));
      file.commit();
    }
    InputFile source = requireNonNull(files.get(folder.relativize(target)));
    var unused = Files.isExecutable(source.path()) && target.toFile().setExecutable(true, false);
  }

  private boolean isInput(Path file) {
    return files.values().stream().anyMatch(input -> isSame(file, input.path()));
  }

  private static boolean isSame(Path one, Path other) {
    try {
      return Files.isSameFile(one, other);
    } catch (IOException absent) {
      return false;
    }
  }

  private static boolean hasPlace(InputFile file) {
    return Files.isRegularFile(file.path()) && !FileClaims.isStream(file.path());
  }

  private static String source(InputFile file) {
    return (hasPlace(file) ? fullPath(file) : file.path()).toString();
  }

  private static Path fullPath(InputFile file) {
    return file.path().toAbsolutePath().normalize();
  }

  /** The first, if they are on different drives. */
  private static Path commonFolder(Path one, Path other) {
    for (Path folder = one; folder != null; folder = folder.getParent()) {
      if (other.startsWith(folder)) {
        return folder;
      }
    }
    return one;
  }

  private static String slashed(Path path) {
    return path.toString().replace(File.separatorChar, '/');
  }
}
