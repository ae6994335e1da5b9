package io.fadectl.measure.explain;

import java.io.BufferedReader;
import java.io.FilterReader;
import java.io.IOException;

/** The text of a log, whose writer may have been stopped in the middle of a line. */
final class LogText extends FilterReader {
  private char last = '\n';

  LogText(BufferedReader text) {
    super(text);
  }

  /** Up to that many characters from the beginning, which are still to be read afterwards. */
  String start(int length) throws IOException {
    char[] start = new char[length];
    in.mark(length);
    int count = 0;
    for (int more = 0; more >= 0 && count < length; count += Math.max(0, more)) {
      more = in.read(start, count, length - count);
    }
    in.reset();
    return new String(start, 0, count);
  }

  @Override
  public int read(char[] into, int offset, int length) throws IOException {
    int count = in.read(into, offset, length);
    if (count > 0) {
      last = into[offset + count - 1];
    }
    return count;
  }

  /** Whether the last line has no end. It is known once all has been read through a buffer. */
  boolean endsWithinLine() {
    return last != '\n' && last != '\r';
  }
}
