package io.fadectl;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;

/** The manual's examples, so that tests run them as they are printed. */
public final class Docs {
  private Docs() {}

  /** The text of each fenced block in a language, on a page of docs/. */
  public static List<String> blocks(String page, String language) throws IOException {
    return Pattern.compile("(?ms)^```" + language + "\n(.*?)^```")
        .matcher(Files.readString(Profiles.ROOT.resolve("docs").resolve(page)))
        .results()
        .map(block -> block.group(1))
        .toList();
  }
}
