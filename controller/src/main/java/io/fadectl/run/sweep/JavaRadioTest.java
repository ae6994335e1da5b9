package io.fadectl.run.sweep;

import static java.util.Objects.requireNonNull;

import io.fadectl.notation.Words;
import io.fadectl.run.UserTest;
import io.fadectl.run.UserTest.Reading;
import io.fadectl.run.sweep.results.Point;
import io.fadectl.text.OutputFile;
import io.fadectl.time.Times;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;

/** A test that is Java code. It runs on a thread of its own, which an overrun interrupts. */
public record JavaRadioTest(Body body) implements RadioTest {
  private static final long POLL_NS = 5 * Times.MS;

  /** The user's code. */
  public interface Body {
    Map<String, ? extends Number> measure(Point point, Instant timeZero) throws Exception;
  }

  @Override
  public Reading measure(
      Point point,
      Instant timeZero,
      Map<String, String> variables,
      Path output,
      Supplier<Optional<String>> overrun) {
    var reading = new AtomicReference<>(Reading.failed(null, "the test gave no result"));
    Thread thread =
        Times.startDaemon("fadectl-test", () -> reading.set(run(point, timeZero, output)));
    while (thread.isAlive()) {
      Times.join(thread, POLL_NS);
      Optional<String> reason = overrun.get();
      if (reason.isPresent()) {
        thread.interrupt();
        Times.join(thread, UserTest.GRACE_NS);
        return Reading.overran("the test " + reason.get(), !thread.isAlive());
      }
    }
    return requireNonNull(reading.get());
  }

  private Reading run(Point point, Instant timeZero, Path output) {
    try {
      Map<String, Double> figures = new TreeMap<>();
      body.measure(point, timeZero)
          .forEach((name, value) -> figures.put(name, value.doubleValue()));
      figures.values().removeIf(value -> !Double.isFinite(value));
      return figures.isEmpty()
          ? Reading.failed(null, "the test gave no figure")
          : new Reading(null, figures, Optional.empty());
    } catch (Exception | AssertionError thrown) {
      var trace = new StringWriter();
      thrown.printStackTrace(new PrintWriter(trace));
      OutputFile.write(Path.of(output + ".err"), trace.toString());
      return Reading.failed(null, "the test threw " + Words.printable(thrown.toString()));
    }
  }
}
