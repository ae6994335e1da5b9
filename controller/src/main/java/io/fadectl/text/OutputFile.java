package io.fadectl.text;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.fadectl.InputException;
import io.fadectl.notation.FileErrors;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * A file that appears under its name only when it is whole. A pipe or a device is written directly,
 * and never replaced; so is "-", the standard output. A failure is an {@link InputException}, and
 * so is a name that {@link FileClaims} refuses.
 */
public final class OutputFile implements AutoCloseable {
  private static final int CHUNK_FLOATS = 1 << 16;
  private static final int CHUNK_CHARS = 1 << 15;

  /**
   * Temporary files' names that are free again. The JVM keeps every name that it is to delete on
   * exit, so new ones would make memory grow with each point of a sweep.
   */
  private static final Queue<String> SPARE_NAMES = new ConcurrentLinkedQueue<>();

  private final Path name;
  private final Path target;
  private final @Nullable Path temporary;
  private final FileChannel channel;
  private final Runnable abandon;
  private final StringBuilder pending = new StringBuilder();
  private @Nullable ByteBuffer chunk;
  private final AtomicBoolean closed = new AtomicBoolean();

  private OutputFile(Path name) throws IOException {
    this.name = name;
    abandon = FileClaims.opening(name);
    target = isStream(name) ? name : FileClaims.followLinks(name);
    if (isStandardOutput(name)) {
      temporary = null;
      channel = new FileOutputStream(FileDescriptor.out).getChannel();
    } else if (isStream(name)) {
      temporary = null;
      channel = FileChannel.open(name, StandardOpenOption.WRITE, StandardOpenOption.APPEND);
    } else {
      temporary =
          target.resolveSibling(
              Objects.requireNonNullElseGet(
                  SPARE_NAMES.poll(), () -> ".fadectl-" + UUID.randomUUID() + ".part"));
      channel =
          FileChannel.open(temporary, StandardOpenOption.WRITE, StandardOpenOption.CREATE_NEW);
      temporary.toFile().deleteOnExit();
    }
  }

  public static OutputFile open(Path name) {
    try {
      return new OutputFile(name);
    } catch (IOException e) {
      throw FileErrors.unwritable(name, e);
    }
  }

  /** Writes a whole text file. */
  public static void write(Path name, String text) {
    try (OutputFile file = open(name)) {
      file.write(text);
      file.commit();
    }
  }

  /** Adds to a file that exists, and returns when the text is on the disk. */
  public static void append(Path name, String text) {
    Runnable release = FileClaims.opening(name);
    try {
      Files.write(name, text.getBytes(UTF_8), StandardOpenOption.APPEND, StandardOpenOption.DSYNC);
    } catch (IOException e) {
      throw FileErrors.unwritable(name, e);
    }
    release.run();
  }

  /** See {@link FileClaims#isStream}. */
  public static boolean isStream(Path name) {
    return FileClaims.isStream(name);
  }

  /** The name with its extension, if it has one, replaced by a suffix. */
  public static Path beside(Path name, String suffix) {
    return name.resolveSibling(
        name.getFileName().toString().replaceFirst("(?<=.)\\.[\\w-]+$", "") + suffix);
  }

  public void write(ByteBuffer bytes) {
    try {
      while (bytes.hasRemaining()) {
        channel.write(bytes);
      }
    } catch (IOException e) {
      throw FileErrors.unwritable(name, e);
    }
  }

  public void write(CharSequence text) {
    write(ByteBuffer.wrap(text.toString().getBytes(UTF_8)));
  }

  /**
   * Where to append the next piece of a long text, in place of {@link #write}. Ask again for each
   * piece, as that writes what has gathered. The commit writes the rest.
   */
  public StringBuilder text() {
    if (pending.length() > CHUNK_CHARS) {
      flush();
    }
    return pending;
  }

  /** Writes what has gathered in {@link #text}. */
  public void flush() {
    write(pending);
    pending.setLength(0);
  }

  /** Writes the first count values, little-endian. */
  public void write(float[] values, int count) {
    if (chunk == null) {
      chunk = ByteBuffer.allocateDirect(4 * CHUNK_FLOATS).order(LITTLE_ENDIAN);
    }
    for (int at = 0; at < count; at += CHUNK_FLOATS) {
      int length = Math.min(CHUNK_FLOATS, count - at);
      chunk.clear().asFloatBuffer().put(values, at, length);
      write(chunk.limit(4 * length));
    }
  }

  /** Overwrites the file's first bytes. What has gone into a stream stays as it is. */
  public void rewriteStart(ByteBuffer bytes) {
    try {
      while (temporary != null && bytes.hasRemaining()) {
        channel.write(bytes, bytes.position());
      }
    } catch (IOException e) {
      throw FileErrors.unwritable(name, e);
    }
  }

  /** Moves the finished temporary file to its final name. */
  public void commit() {
    flush();
    try {
      if (closed.get()) {
        throw new ClosedChannelException();
      }
      if (temporary != null) {
        channel.close();
        Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
      }
    } catch (IOException e) {
      throw FileErrors.unwritable(name, e);
    }
  }

  /** Deletes the temporary file, unless it was committed. */
  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    try {
      if (!isStandardOutput(name)) {
        channel.close();
      }
      if (temporary != null) {
        if (Files.deleteIfExists(temporary)) {
          abandon.run();
        }
        SPARE_NAMES.add(temporary.getFileName().toString());
      }
    } catch (IOException e) {
      throw FileErrors.unwritable(name, e);
    }
  }

  public static boolean isStandardOutput(Path name) {
    return FileClaims.isStandardOutput(name);
  }
}
