package io.fadectl.run.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fadectl.InputException;
import io.fadectl.notation.FileErrors;
import io.fadectl.notation.Words;
import io.fadectl.run.UserCommand;
import io.fadectl.run.UserTest;
import io.fadectl.run.UserTest.Reading;
import io.fadectl.run.sweep.results.Point;
import io.fadectl.text.FileClaims;
import io.fadectl.text.OutputFile;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A test that is a program. It reads nothing, and what it prints goes straight to files.
 *
 * @param goodExitCodes those with which its figures count
 * @param failuresAreExpected whether a failed point counts as a figure, which a bad pattern must
 *     not
 */
public record CommandRadioTest(
    UserCommand command,
    FigureReader reader,
    Set<Integer> goodExitCodes,
    boolean failuresAreExpected)
    implements RadioTest {

  /** Keeps a command that prints without end from filling the disk. */
  private static final long MAX_OUTPUT_BYTES = 32 << 20;

  private static final long LEAST_BLOCK_BYTES = 512;

  @Override
  public Reading measure(
      Point point,
      Instant timeZero,
      Map<String, String> variables,
      Path output,
      Supplier<Optional<String>> overrun) {
    File out = new File(output + ".out");
    File err = new File(output + ".err");
    Map<String, String> all = new HashMap<>(variables);
    all.put(UserCommand.SEED_VARIABLE, "" + point.seed());
    all.put("FADECTL_LOSS_DB", point.lossText());
    all.put("FADECTL_FADING", point.fading());
    // New files, since a command that outlived an earlier attempt may still write to the old ones.
    Stream.of(out, err).forEach(File::delete);
    var diskWasFull = new AtomicBoolean();
    Reading ran =
        UserCommand.run(
            "the command",
            command.builder(all, timeZero).redirectOutput(out).redirectError(err),
            () -> {
              diskWasFull.compareAndSet(
                  false, out.getUsableSpace() == 0 && out.getTotalSpace() > 0);
              return tooMuchOutput(out, err).or(overrun);
            });
    Reading reading =
        ran.exitCode() == null ? ran : read(ran.exitCode(), ran.problem(), out.toPath());
    // A full disk takes output up to the end of the file's last block. Figures in a file that ends
    // elsewhere were therefore stored whole.
    if (reading.standing() == UserTest.Standing.STILL_RUNNING
        || (reading.problem().isEmpty() && out.length() % LEAST_BLOCK_BYTES != 0)) {
      return reading;
    }
    return (diskWasFull.get() ? Optional.of("the disk was full") : writeError(output))
        .map(cause -> Reading.voided("the command's output could not be stored: " + cause))
        .orElse(reading);
  }

  /** A command need not notice that its output is lost, so a write of our own has to show it. */
  private static Optional<String> writeError(Path output) {
    Path probe = Path.of(output + ".probe");
    try {
      OutputFile.write(probe, "\n");
      return Optional.empty();
    } catch (InputException e) {
      return Optional.of(Words.reason(e));
    } finally {
      var unused = probe.toFile().delete();
    }
  }

  private Reading read(int exitCode, Optional<String> failure, Path out) {
    Optional<String> crash = failure.filter(problem -> !goodExitCodes.contains(exitCode));
    String output;
    try (InputStream in = Files.newInputStream(FileClaims.input(out))) {
      output = new String(in.readNBytes((int) MAX_OUTPUT_BYTES), UTF_8);
    } catch (IOException e) {
      return Reading.voided(Words.reason(FileErrors.unreadable(out, e)));
    }
    return figures(exitCode, crash, output).withTexts(FigureReader.texts(output));
  }

  private Reading figures(int exitCode, Optional<String> crash, String output) {
    try {
      return new Reading(exitCode, reader.read(output), crash);
    } catch (InputException | FigurePattern.UnsuitableException e) {
      String problem = crash.orElse("the command " + e.getMessage());
      boolean blamesPattern = crash.isEmpty() && e instanceof FigurePattern.UnsuitableException;
      return blamesPattern && failuresAreExpected
          ? Reading.voided(problem)
          : Reading.failed(exitCode, problem);
    }
  }

  private static Optional<String> tooMuchOutput(File out, File err) {
    return out.length() + err.length() > MAX_OUTPUT_BYTES
        ? Optional.of("printed more than " + (MAX_OUTPUT_BYTES >> 20) + " MiB")
        : Optional.empty();
  }
}
