package io.fadectl.formats.export;

import static java.util.stream.Collectors.toSet;

import io.fadectl.InputException;
import io.fadectl.notation.Words;
import io.fadectl.text.OutputFile;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The files of one export. They get their names together, when all of them are whole. */
final class ExportFiles implements AutoCloseable {

  private final Path folder;
  private final Map<Path, OutputFile> files = new LinkedHashMap<>();

  ExportFiles(Path folder) {
    this.folder = folder;
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
    } catch (FileAlreadyExistsException e) {
      throw new InputException(folder + " is a file; name a folder", e);
    } catch (IOException e) {
      throw new InputException("cannot make the folder " + folder + ": " + Words.reason(e), e);
    }
  }

  OutputFile binary(String name) {
    return files.computeIfAbsent(folder.resolve(name), OutputFile::open);
  }

  Text text(String name) {
    return new Text(binary(name));
  }

  List<Path> commit() {
    files.values().forEach(OutputFile::flush);
    files.values().forEach(OutputFile::commit);
    return List.copyOf(files.keySet());
  }

  /**
   * The folder's other files that share an extension with the exported ones, and so could be
   * mistaken for them.
   */
  List<Path> leftovers() {
    Set<String> extensions =
        files.keySet().stream()
            .map(ExportFiles::extension)
            .filter(e -> !e.equals("txt"))
            .collect(toSet());
    try (Stream<Path> present = Files.list(folder)) {
      return present
          .filter(path -> !files.containsKey(path) && extensions.contains(extension(path)))
          .sorted()
          .toList();
    } catch (IOException e) {
      throw new InputException("cannot list " + folder + ": " + Words.reason(e), e);
    }
  }

  private static String extension(Path path) {
    return path.getFileName().toString().replaceFirst(".*\\.", "");
  }

  @Override
  public void close() {
    files.values().forEach(OutputFile::close);
  }

  /** A text file that takes many numbers quickly, whatever the locale and the JDK. */
  record Text(OutputFile file) {
    private static final int MAX_DECIMALS = 18;
    private static final long[] POWERS =
        LongStream.iterate(1, power -> 10 * power).limit(MAX_DECIMALS + 1).toArray();

    Text append(String text) {
      file.text().append(text);
      return this;
    }

    /** With exactly that many decimals, at least one. */
    Text fixed(double value, int decimals) {
      StringBuilder pending = file.text();
      long units = Math.round(Math.abs(value) * POWERS[decimals]);
      pending.append(value < 0 && units > 0 ? "-" : "").append(units / POWERS[decimals]);
      // Adding the power keeps the leading zeros, and its 1 becomes the point.
      int point = pending.length();
      pending.append(POWERS[decimals] + units % POWERS[decimals]).setCharAt(point, '.');
      return this;
    }

    /** Without an exponent, and with the nine digits that give the float back. */
    Text exact(float value) {
      int decimals = 1;
      while (decimals < MAX_DECIMALS
          && value != 0
          && Math.abs((double) value) * POWERS[decimals] < 1e8) {
        decimals++;
      }
      return fixed(value, decimals);
    }
  }
}
