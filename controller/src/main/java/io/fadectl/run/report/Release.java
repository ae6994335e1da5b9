package io.fadectl.run.report;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/**
 * A build of fadectl.
 *
 * @param commit with "-modified" if the source had changes beyond it; null if it had no history
 */
public record Release(String version, @Nullable String commit) {
  public static final Release THIS = read();

  @Override
  public String toString() {
    return commit == null
        ? version
        : version + " (commit " + commit.replaceFirst("(?<=^.{12})\\p{XDigit}+", "") + ")";
  }

  private static Release read() {
    var built = new Properties();
    try (InputStream in = Release.class.getResourceAsStream("/io/fadectl/release.properties")) {
      built.load(requireNonNull(in, "the build has no release.properties"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    String commit = built.getProperty("commit", "");
    return new Release(
        built.getProperty("version", ""),
        commit.matches("\\p{XDigit}+")
            ? commit + (Boolean.parseBoolean(built.getProperty("modified")) ? "-modified" : "")
            : null);
  }
}
