package io.fadectl.run.serve;

import io.fadectl.InputException;
import io.fadectl.notation.FileErrors;
import io.fadectl.notation.Words;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Where a server keeps each case's report and recording. It deletes the oldest cases to stay within
 * its limits, and touches no file of another name. For one thread.
 */
public final class CaseFolder {
  private static final Pattern NAME = Pattern.compile("case-(\\d{6,18})\\.(json|fadectl)");

  private final Path folder;
  private final int mostCases;
  private final long mostBytes;

  /** By the number of each case that is over, the size of its files. */
  private final NavigableMap<Long, Long> sizes = new TreeMap<>();

  private long lastNumber;

  /** Makes the folder if need be. */
  public CaseFolder(Path folder, int mostCases, long mostBytes) {
    this.mostCases = mostCases;
    this.mostBytes = mostBytes;
    this.folder = folder.toAbsolutePath().normalize();
    make();
  }

  /** Also if it has been removed since. */
  void make() {
    try {
      Files.createDirectories(folder);
    } catch (FileAlreadyExistsException e) {
      throw new InputException(folder + " is a file; name a folder for the cases", e);
    } catch (IOException e) {
      throw FileErrors.unwritable(folder, e);
    }
  }

  Path path() {
    return folder;
  }

  /**
   * Finds the cases of earlier servers, so that the numbers go on. Call it once the folder is
   * locked.
   */
  void findEarlierCases() {
    Stream.ofNullable(folder.toFile().list())
        .flatMap(Stream::of)
        .map(NAME::matcher)
        .filter(Matcher::matches)
        .map(name -> Long.parseLong(name.group(1)))
        .forEach(this::add);
  }

  long nextNumber() {
    return lastNumber + 1;
  }

  Path report(long number) {
    return file(number, ".json");
  }

  Path recording(long number) {
    return file(number, ".fadectl");
  }

  /** Takes note of a case that is over. */
  void add(long number) {
    sizes.put(number, size(number));
    lastNumber = Math.max(lastNumber, number);
  }

  /**
   * Deletes the oldest cases until the rest are within the limits, together with one that is not
   * over yet.
   *
   * @return false if that one alone takes over half of the room, and must not push out any more
   */
  boolean makeRoomFor(long number, Consumer<String> warnings) {
    long ownBytes = size(number);
    if (ownBytes > mostBytes / 2) {
      return false;
    }
    long allBytes = ownBytes + sizes.values().stream().mapToLong(bytes -> bytes).sum();
    while (!sizes.isEmpty() && (sizes.size() >= mostCases || allBytes > mostBytes)) {
      Map.Entry<Long, Long> oldest = sizes.pollFirstEntry();
      allBytes -= oldest.getValue();
      delete(oldest.getKey(), warnings);
    }
    return true;
  }

  void delete(long number, Consumer<String> warnings) {
    for (Path file : List.of(recording(number), report(number))) {
      try {
        Files.deleteIfExists(file);
      } catch (IOException e) {
        warnings.accept("warning: cannot delete " + file + ": " + Words.reason(e));
      }
    }
  }

  private long size(long number) {
    return report(number).toFile().length() + recording(number).toFile().length();
  }

  private Path file(long number, String extension) {
    return folder.resolve(String.format(Locale.ROOT, "case-%06d%s", number, extension));
  }
}
