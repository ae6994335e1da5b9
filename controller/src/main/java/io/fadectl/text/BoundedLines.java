package io.fadectl.text;

import io.fadectl.InputException;
import java.io.IOException;
import java.io.Reader;

/** Passes text on, and throws an {@link InputException} once it has too long a line or too many. */
final class BoundedLines extends Reader {
  /** Some 200,000 numbers. */
  static final int MAX_LINE_CHARS = 4 << 20;

  /** More than five hours at 1 kHz. */
  static final int MAX_LINES = 20_000_000;

  private final String file;
  private final Reader text;
  private int lines;
  private int lineChars;
  private char last;

  BoundedLines(String file, Reader text) {
    this.file = file;
    this.text = text;
  }

  @Override
  public int read(char[] into, int offset, int length) throws IOException {
    int count = text.read(into, offset, length);
    for (int i = offset; i < offset + count; last = into[i++]) {
      if (into[i] != '\n' && into[i] != '\r') {
        if (++lineChars > MAX_LINE_CHARS) {
          throw new InputException(
                  "the line is longer than the limit of 4 MiB; save an array as .npy")
              .at(file + ":" + (lines + 1));
        }
      } else if (into[i] == '\r' || last != '\r') {
        lineChars = 0;
        if (++lines > MAX_LINES) {
          throw new InputException(
              file + ": it has more than the limit of 20 million lines; use a part of it");
        }
      }
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    text.close();
  }
}
