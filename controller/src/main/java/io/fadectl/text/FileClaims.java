package io.fadectl.text;

import io.fadectl.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The files that one command reads and writes. Whatever opens a file claims it here first, and gets
 * an {@link InputException} if an output would touch an input or another output. The order of the
 * claims does not matter, and neither does the name by which a file is reached.
 *
 * <p>Claims belong to the thread that calls {@link #during} and to the threads that it starts.
 * Outside a command, as in the library, nothing is kept or refused. Thread-safe.
 */
public final class FileClaims {
  private static final int MAX_LINK_HOPS = 40;
  private static final InheritableThreadLocal<@Nullable FileClaims> CURRENT =
      new InheritableThreadLocal<>();

  private static final ThreadLocal<@Nullable Watch> WATCH = new ThreadLocal<>();

  /** Each of these maps a file's {@link #identities} to the name that it was claimed by. */
  private final Map<Object, Path> inputs = new HashMap<>();

  private final Map<Object, Path> outputs = new HashMap<>();

  /** Files behind an output such as "-", which the shell has redirected. They may be shared. */
  private final Map<Object, Path> redirected = new HashMap<>();

  /** The outputs that are being written, or have been. */
  private final Set<Path> opened = new HashSet<>();

  private volatile boolean over;

  /**
   * Notes the files that this thread claims as inputs until it is closed, also outside a command.
   */
  public static final class Watch implements AutoCloseable {
    private final Set<Path> inputs = new LinkedHashSet<>();

    public Watch() {
      WATCH.set(this);
    }

    public List<InputFile> inputs() {
      return inputs.stream().filter(Files::isRegularFile).map(InputFile::new).toList();
    }

    @Override
    public void close() {
      WATCH.remove();
    }
  }

  private FileClaims() {}

  /** Runs a command with claims of its own, and returns its exit code. */
  public static int during(IntSupplier command) {
    return apart(command::getAsInt);
  }

  /**
   * Takes a step with claims of its own, which are forgotten afterwards. It is for a command that
   * has claimed its outputs, and then writes them many times or reads them back.
   */
  public static <T> T apart(Supplier<T> step) {
    FileClaims outer = CURRENT.get();
    var claims = new FileClaims();
    CURRENT.set(claims);
    try {
      return step.get();
    } finally {
      claims.over = true;
      CURRENT.set(outer);
    }
  }

  /** Claims a file for reading, any number of times, and returns its name. */
  public static Path input(Path name) {
    Optional.ofNullable(WATCH.get()).ifPresent(watch -> watch.inputs.add(name));
    current().ifPresent(claims -> claims.addInput(name));
    return name;
  }

  /**
   * Claims a file that will be written later, so that a clash is refused before any work is done.
   * Call it once for each output: a second call is taken for a second output.
   */
  public static void output(Path name) {
    current().ifPresent(claims -> claims.addOutput(name));
  }

  /**
   * Claims a file that is being opened for writing, unless {@link #output} has already claimed it
   * under this name.
   *
   * @return what to call if nothing is written after all, so that it may be opened again
   */
  public static Runnable opening(Path name) {
    return current().map(claims -> claims.open(name)).orElse(() -> {});
  }

  /**
   * Whether the name stands for standard output, a pipe, a device or anything else that is not a
   * regular file. A name that does not exist yet counts as a regular file.
   */
  public static boolean isStream(Path name) {
    return isStandardOutput(name)
        || (Files.exists(name) && !Files.isRegularFile(name))
        || name.toAbsolutePath().toString().matches("/dev/(stderr|fd/\\d+)|/proc/[^/]+/fd/\\d+");
  }

  public static boolean isStandardOutput(Path name) {
    return name.toString().equals("-") || name.toString().equals("/dev/stdout");
  }

  /** Where a symbolic link points, even if nothing is there yet. Other names stay as they are. */
  public static Path followLinks(Path name) throws IOException {
    Path path = name;
    for (int hops = 0; hops < MAX_LINK_HOPS && Files.isSymbolicLink(path); hops++) {
      path = path.resolveSibling(Files.readSymbolicLink(path));
    }
    return path;
  }

  /** A thread may outlive the command that started it. */
  private static Optional<FileClaims> current() {
    return Optional.ofNullable(CURRENT.get()).filter(claims -> !claims.over);
  }

  private synchronized void addInput(Path name) {
    List<Object> file = identities(name);
    Optional<Path> output = find(outputs, file).or(() -> find(redirected, file));
    if (output.isPresent()) {
      throw overwrites(output.get(), name);
    }
    file.forEach(identity -> inputs.putIfAbsent(identity, name));
  }

  private synchronized void addOutput(Path name) {
    List<Object> file = identities(behind(name));
    Optional<Path> input = find(inputs, file);
    if (input.isPresent()) {
      throw overwrites(name, input.get());
    }
    boolean stream = isStream(name);
    Optional<Path> other =
        find(outputs, file).or(() -> stream ? Optional.empty() : find(redirected, file));
    if (other.isPresent()) {
      throw collides(name, other.get());
    }
    file.forEach(identity -> (stream ? redirected : outputs).put(identity, name));
  }

  private synchronized Runnable open(Path name) {
    if (!name.equals(outputs.get(realPath(name)))) {
      addOutput(name);
    }
    if (!isStream(name) && !opened.add(name)) {
      throw collides(name, name);
    }
    return () -> abandon(name);
  }

  private synchronized void abandon(Path name) {
    opened.remove(name);
  }

  /** The key of a file that has been replaced counts no more, since a new file may be given it. */
  private static Optional<Path> find(Map<Object, Path> claimed, List<Object> file) {
    for (Object identity : file) {
      Path name = claimed.get(identity);
      if (name != null
          && (identity instanceof Path || identities(behind(name)).contains(identity))) {
        return Optional.of(name);
      }
    }
    return Optional.empty();
  }

  private static Path behind(Path name) {
    return isStandardOutput(name) ? Path.of("/dev/stdout") : name;
  }

  /**
   * What two names of one file have in common: the real path and, for hard links, the file system's
   * key. A pipe, a device or a folder has none, since writing to it replaces nothing.
   */
  private static List<Object> identities(Path name) {
    try {
      BasicFileAttributes file = Files.readAttributes(name, BasicFileAttributes.class);
      if (!file.isRegularFile()) {
        return List.of();
      }
      Object key = file.fileKey();
      return key == null ? List.of(realPath(name)) : List.of(realPath(name), key);
    } catch (IOException notThereYet) {
      return List.of(realPath(name));
    }
  }

  /** The path without links, also of a file that is not there yet. */
  private static Path realPath(Path name) {
    Path path = name.toAbsolutePath();
    try {
      path = followLinks(path);
      Path folder = path.getParent();
      return Files.exists(path) || folder == null
          ? path.toRealPath()
          : folder.toRealPath().resolve(path.getFileName());
    } catch (IOException noSuchFolder) {
      return path.normalize();
    }
  }

  private static InputException overwrites(Path output, Path input) {
    return new InputException(
        output + " is the input itself" + alias(output, input) + "; choose another name");
  }

  private static InputException collides(Path output, Path other) {
    return new InputException(
        output
            + " would be used for two things"
            + alias(output, other)
            + "; choose another name for one");
  }

  private static String alias(Path name, Path other) {
    return name.equals(other) ? "" : " (the same file as " + other + ")";
  }
}
