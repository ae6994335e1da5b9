package io.fadectl.run.sweep.results;

import static java.util.Objects.requireNonNull;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.notation.FileErrors;
import io.fadectl.text.FileClaims;
import io.fadectl.text.InputFile;
import io.fadectl.text.Json;
import io.fadectl.text.OutputFile;
import io.fadectl.text.Timestamps;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The folder that a sweep writes, which docs/sweep-folders.md describes. Its journal gets a line
 * for each point, which is on the disk before the next point begins. Every other file follows from
 * the journal and the manifest. For one thread.
 */
public final class SweepFolder implements AutoCloseable {
  public static final String PAGE = "report.html";
  public static final String CHARTS = "curves.svg";
  public static final String JUNIT = "junit.xml";
  public static final String RESULTS = "results.json";
  static final String MANIFEST = "sweep.json";
  static final String JOURNAL = "points.jsonl";

  private static final String TABLE = "results.csv";
  private static final String LOCK = ".lock";
  private static final String OUTPUTS = "points";
  private static final List<String> REPORTS = List.of(PAGE, CHARTS, JUNIT, RESULTS);
  private static final List<String> FILES =
      List.of(MANIFEST, JOURNAL, TABLE, PAGE, CHARTS, JUNIT, RESULTS);

  private final Path folder;
  private final ResultsCsv table;
  private @Nullable FileChannel lock;
  private @Nullable Manifest manifest;

  /**
   * Claims the folder's files and changes none. It is refused if another sweep is writing there.
   */
  public SweepFolder(Path folder) {
    if (folder.toString().equals("-") || (Files.exists(folder) && !Files.isDirectory(folder))) {
      throw new InputException(folder + " is not a folder; a sweep writes several files");
    }
    this.folder = folder;
    table = new ResultsCsv(folder.resolve(TABLE));
    FILES.forEach(name -> FileClaims.output(folder.resolve(name)));
    if (Files.exists(folder.resolve(LOCK))) {
      lock();
    }
  }

  /** Claims all of a sweep's files as inputs, so that no output replaces one. */
  public static void claimAsInput(Path folder) {
    FILES.forEach(name -> FileClaims.input(folder.resolve(name)));
  }

  /** The name, within the folder and without an extension, of the files with a point's output. */
  public static Path outputStem(Point point) {
    String fading = point.fading();
    if (!fading.matches("[a-z0-9-]{1,40}")) {
      fading = "fading-" + HexFormat.of().toHexDigits(fading.hashCode());
    }
    return Path.of(OUTPUTS, fading + "_" + point.lossText() + "dB_seed" + point.seed());
  }

  /**
   * The sweep that is there already, if any.
   *
   * @throws InputException if something else has the name of one of a sweep's files
   */
  public Optional<SweepResults> stored() {
    if (Files.exists(folder.resolve(MANIFEST))) {
      SweepResults found = FileClaims.apart(() -> FolderReader.read(folder));
      if (found.manifest().provenance() == null && holdsOtherResults()) {
        throw new InputException(
            folder.resolve(RESULTS) + " is not fadectl's, which now needs that name; rename it");
      }
      return Optional.of(found);
    }
    for (String name : FILES) {
      if (folder.resolve(name).toFile().length() > 0) {
        throw new InputException(
            Message.of("%s exists", folder.resolve(name))
                .remedy("choose another folder")
                .remedy("use %s", Setting.REPLACE));
      }
    }
    return Optional.empty();
  }

  /** Makes the folder hold this sweep, with these of its earlier results and no others. */
  public void begin(Manifest begun, Collection<PointResult> kept, List<InputFile> inputs) {
    try {
      Files.createDirectories(folder.resolve(OUTPUTS));
      if (lock == null) {
        lock();
      }
      List<InputCopies.Input> copies =
          new InputCopies(folder, inputs).write(earlierCopies(), !kept.isEmpty());
      manifest = begun.with(false, requireNonNull(begun.provenance()).with(copies, null));
      if (kept.isEmpty()) {
        deleteOutputs();
      }
      for (String report : REPORTS) {
        Files.deleteIfExists(folder.resolve(report));
      }
    } catch (IOException e) {
      throw FileErrors.unwritable(folder, e);
    }
    try (OutputFile journal = FileClaims.apart(() -> OutputFile.open(folder.resolve(JOURNAL)))) {
      kept.forEach(point -> journal.write(Json.line(point) + "\n"));
      journal.commit();
    }
    write(MANIFEST, Json.text(manifest));
    table.replace(kept);
  }

  public Path output(Point point) {
    return folder.resolve(outputStem(point));
  }

  public void add(PointResult result) {
    OutputFile.append(folder.resolve(JOURNAL), Json.line(result) + "\n");
    if (table.hasColumnsFor(result)) {
      table.append(result);
    } else {
      table.replace(journal().values());
    }
  }

  /** Notes whether any point is left to play, and reads all results back. */
  public SweepResults end(boolean finished) {
    Manifest begun = requireNonNull(manifest);
    Manifest ended =
        begun.with(
            finished, requireNonNull(begun.provenance()).with(begun.inputs(), Timestamps.now()));
    write(MANIFEST, Json.text(ended));
    return new SweepResults(ended, journal());
  }

  /** Writes one of the folder's files whole. */
  public void write(String name, String text) {
    try (OutputFile file = FileClaims.apart(() -> OutputFile.open(folder.resolve(name)))) {
      file.write(text);
      file.commit();
    }
  }

  @Override
  public void close() {
    try {
      if (lock != null) {
        lock.close();
      }
    } catch (IOException e) {
      throw FileErrors.unwritable(folder, e);
    }
  }

  /** None if the manifest is damaged, as it may be in a folder that is being replaced. */
  private List<InputCopies.Input> earlierCopies() {
    try {
      return FileClaims.apart(() -> FolderReader.manifest(folder.resolve(MANIFEST))).inputs();
    } catch (InputException unreadable) {
      return List.of();
    }
  }

  private boolean holdsOtherResults() {
    try {
      return Files.exists(folder.resolve(RESULTS))
          && !Json.readUnclaimed(folder.resolve(RESULTS)).has("fadectl_version");
    } catch (InputException notJson) {
      return true;
    }
  }

  private Map<Point, PointResult> journal() {
    return FileClaims.apart(() -> FolderReader.points(folder.resolve(JOURNAL)));
  }

  /** The system lets go of the lock however the process ends. */
  private void lock() {
    Path file = folder.resolve(LOCK);
    FileClaims.opening(file);
    boolean locked;
    try {
      lock = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      locked = lock.tryLock() != null;
    } catch (OverlappingFileLockException heldInThisJvm) {
      locked = false;
    } catch (IOException e) {
      throw FileErrors.unwritable(folder, e);
    }
    if (!locked) {
      close();
      throw new InputException("another sweep is writing to " + folder + "; choose another folder");
    }
  }

  private void deleteOutputs() throws IOException {
    try (DirectoryStream<Path> outputs =
        Files.newDirectoryStream(folder.resolve(OUTPUTS), "*dB_seed*.{out,err}")) {
      for (Path output : outputs) {
        Files.delete(output);
      }
    }
  }
}
