package io.fadectl.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.fadectl.InputException;
import io.fadectl.notation.FileErrors;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.SequenceInputStream;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * A decoded text file with "\n" line ends.
 *
 * @param name what messages call it
 */
public record TextFile(String name, String text) {
  /** Far above a profile that overrides each of 65,536 links. */
  public static final int MAX_BYTES = 8 << 20;

  private static final Charset WINDOWS = Charset.forName("windows-1252");

  /** Reads a file or a pipe. */
  public static TextFile read(Path path, Consumer<String> warnings) {
    try (InputStream in = Files.newInputStream(FileClaims.input(path))) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new InputException(path + ": the file is larger than the limit of 8 MiB");
      }
      return decode(path.toString(), bytes, warnings);
    } catch (IOException e) {
      throw FileErrors.unreadable(path, e);
    }
  }

  /**
   * Takes UTF-8 and UTF-16 with or without a byte-order mark; else Windows-1252, with a warning.
   */
  public static TextFile decode(String name, byte[] bytes, Consumer<String> warnings) {
    List<String> encodingWarnings = new ArrayList<>();
    String text = new String(bytes, charsetOf(name, bytes, encodingWarnings::add));
    if (text.indexOf(0) >= 0) {
      throw new InputException(
          name + ": this is not a text file; a recording or a file of taps is for 'replay'");
    }
    encodingWarnings.forEach(warnings);
    // An old editor ends a file with Ctrl-Z, and joined files have byte-order marks inside.
    text = text.replace("\uFEFF", "").replace("\u001a", "").replaceAll("\r*\n|\r", "\n");
    return new TextFile(name, Normalizer.normalize(text, Normalizer.Form.NFC));
  }

  /**
   * Opens a file that may be large, in the encoding that {@link #decode} finds for its first 8 MiB.
   * One beyond the limits of {@link BoundedLines} is refused at once, and a pipe when it gets
   * there.
   */
  public static BufferedReader stream(Path path, Consumer<String> warnings) throws IOException {
    if (Files.isRegularFile(FileClaims.input(path)) && Files.size(path) > BoundedLines.MAX_LINES) {
      try (Reader whole = open(path, warning -> {})) {
        whole.transferTo(Writer.nullWriter());
      }
    }
    return new BufferedReader(open(path, warnings));
  }

  private static Reader open(Path path, Consumer<String> warnings) throws IOException {
    InputStream in = Files.newInputStream(FileClaims.input(path));
    byte[] start = in.readNBytes(MAX_BYTES);
    Charset charset = charsetOf(path.toString(), start, warnings);
    return new BoundedLines(
        path.toString(),
        new InputStreamReader(
            new SequenceInputStream(new ByteArrayInputStream(start), in), charset));
  }

  /** The bytes may end within a character if there are as many as the limit. */
  private static Charset charsetOf(String name, byte[] bytes, Consumer<String> warnings) {
    Charset unicode = unicodeOf(bytes);
    if (unicode
        .newDecoder()
        .decode(ByteBuffer.wrap(bytes), CharBuffer.allocate(bytes.length), bytes.length < MAX_BYTES)
        .isError()) {
      warnings.accept(name + " is not UTF-8, so it was read as Windows-1252");
      return WINDOWS;
    }
    return unicode;
  }

  /** The Unicode encoding that a file's first bytes point to. */
  private static Charset unicodeOf(byte[] start) {
    if (start.length < 2) {
      return UTF_8;
    }
    if (start[0] == (byte) 0xff && start[1] == (byte) 0xfe) {
      boolean wide = start.length >= 4 && start[2] == 0 && start[3] == 0;
      return wide ? Charset.forName("UTF-32LE") : UTF_16LE;
    }
    if (start[0] == 0 || (start[0] == (byte) 0xfe && start[1] == (byte) 0xff)) {
      return UTF_16BE;
    }
    return start[1] == 0 ? UTF_16LE : UTF_8;
  }
}
