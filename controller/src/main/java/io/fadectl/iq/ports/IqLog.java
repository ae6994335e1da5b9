package io.fadectl.iq.ports;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** An emulation's messages. It keeps the problems and warnings for the report. Thread-safe. */
public final class IqLog {

  private static final int MOST_KEPT = 100;

  private final List<String> problems = new CopyOnWriteArrayList<>();
  private final List<String> warnings = new CopyOnWriteArrayList<>();
  private final Consumer<String> lines;

  private final Consumer<String> warningLines;

  /** Warnings go among the lines. */
  public IqLog(Consumer<String> lines) {
    this(lines, text -> lines.accept("warning: " + text));
  }

  public IqLog(Consumer<String> lines, Consumer<String> warningLines) {
    this.lines = lines;
    this.warningLines = warningLines;
  }

  /** The first hundred. */
  public List<String> problems() {
    return List.copyOf(problems);
  }

  /** The first hundred. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Samples may be missing, or have met the wrong taps. */
  public void problem(String text) {
    add(problems, text);
    note(text);
  }

  public void warn(String text) {
    add(warnings, text);
    warningLines.accept(text);
  }

  public void note(String text) {
    lines.accept(text);
  }

  private static void add(List<String> kept, String text) {
    if (kept.size() < MOST_KEPT) {
      kept.add(text);
    }
  }
}
