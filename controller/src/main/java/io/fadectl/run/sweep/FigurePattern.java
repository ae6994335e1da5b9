package io.fadectl.run.sweep;

import io.fadectl.InputException;
import io.fadectl.notation.Words;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** A regular expression whose first group, in its last match, is a figure. */
public final class FigurePattern {
  /**
   * Matching may read so many characters, which takes about a second, and each so often besides.
   */
  private static final long MOST_READS = 200_000_000;

  private static final int READS_OF_EACH = 50;

  /** How far a number is followed to either side of a group. */
  private static final int REACH = 40;

  /**
   * The start of a number that goes on: digits, a decimal or thousands sign, an exponent or a
   * minus.
   */
  private static final Pattern BEFORE =
      Pattern.compile(
          "(\\d|\\d[.,'’\\u00a0\\u202f]|\\d[eE][-+]?|(?<![\\p{L}.])\\.|(?<![\\p{L}\\d-])[-−–—])\\z");

  /** The rest of a number that has begun. */
  private static final Pattern AFTER = Pattern.compile("([.,'’\\u00a0\\u202f]|[eE][-+]?)?\\d");

  /** The pattern cannot be trusted with this output, so nothing is known of the radio. */
  static final class UnsuitableException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** The words follow "the command". */
    UnsuitableException(String words) {
      super(words, null, false, false);
    }
  }

  private final Pattern pattern;

  public FigurePattern(String text) {
    try {
      pattern = Pattern.compile(text, Pattern.MULTILINE);
    } catch (PatternSyntaxException e) {
      throw new InputException(Words.quote(text) + " is not a pattern: " + e.getDescription(), e);
    }
    if (pattern.matcher("").groupCount() == 0) {
      throw new InputException("put the number in brackets, as in ' ([0-9.,]+)% packet loss'");
    }
  }

  /**
   * The group's text, if there is a match.
   *
   * @throws UnsuitableException if that is only a part of a number, or takes too long to find
   */
  Optional<String> lastMatch(String output) {
    try {
      Optional<MatchResult> last = last(output);
      last.ifPresent(match -> requireWholeNumber(match, output));
      return last.map(match -> output.substring(match.start(1), match.end(1)));
    } catch (StackOverflowError tooDeep) {
      throw new UnsuitableException(
          "printed too much for the pattern "
              + this
              + ", which repeats a group; write [\\s\\S]* in place of (.|\\n"
              + ")*, or leave that part out");
    }
  }

  @Override
  public String toString() {
    return Words.quote(pattern.pattern());
  }

  private Optional<MatchResult> last(String output) {
    Matcher matcher = pattern.matcher(new CountedText(output));
    int start = -1;
    while (matcher.find()) {
      start = matcher.start();
    }
    return start >= 0 && matcher.find(start) && matcher.start(1) >= 0
        ? Optional.of(matcher)
        : Optional.empty();
  }

  private void requireWholeNumber(MatchResult match, String output) {
    int from = match.start(1);
    int to = match.end(1);
    int earliest = Math.max(0, from - REACH);
    Matcher before = BEFORE.matcher(output).region(earliest, from);
    Matcher after = AFTER.matcher(output).region(to, output.length());
    boolean startsWithin = from < to && "0123456789.,".indexOf(output.charAt(from)) >= 0;
    boolean endsWithin = from < to && Character.isDigit(output.charAt(to - 1));
    if ((startsWithin && before.find() && !asksFor(from - 1, match, output))
        || (endsWithin && after.lookingAt() && !asksFor(to, match, output))) {
      String around =
          output.substring(earliest, from).replaceFirst("(?s).*?(?=[-−–—+.,'’\\deE]*\\z)", "")
              + output
                  .substring(from, Math.min(output.length(), to + REACH))
                  .replaceFirst("(?s)[^-−–—+.,'’\\deE].*", "");
      throw new UnsuitableException(
          "printed %s, of which the pattern %s takes only %s; let its group take all of the number, as (-?[0-9.,]+) does, or put the sign that parts the numbers into the pattern"
              .formatted(Words.quote(around), this, Words.quote(output.substring(from, to))));
    }
  }

  /**
   * Whether the pattern depends on the sign at a position, as it does on a comma between columns.
   */
  private boolean asksFor(int position, MatchResult match, String output) {
    if (Character.isDigit(output.charAt(position))) {
      return false;
    }
    String altered = output.substring(0, position) + '_' + output.substring(position + 1);
    Matcher again = pattern.matcher(new CountedText(altered));
    return !(again.find(match.start())
        && again.start(1) == match.start(1)
        && again.end(1) == match.end(1));
  }

  /** Counts reads and not time, so that a busy host changes no result. */
  private final class CountedText implements CharSequence {
    private final String text;
    private long readsLeft;

    CountedText(String text) {
      this.text = text;
      readsLeft = MOST_READS + (long) READS_OF_EACH * text.length();
    }

    @Override
    public char charAt(int index) {
      if (--readsLeft < 0) {
        throw new UnsuitableException(
            "printed text in which the pattern "
                + FigurePattern.this
                + " takes too long to search; begin it with the text before the number, even if"
                + " that is only a space");
      }
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.subSequence(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}
