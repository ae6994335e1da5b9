package io.fadectl.iq.ports;

import io.fadectl.InputException;
import io.fadectl.formats.samples.Datatype;
import io.fadectl.profile.ProfileFolder;
import java.nio.file.Path;
import java.util.Optional;

/** A stream of samples, as the user names it: a file, a pipe, "-", or a ZeroMQ address. */
public sealed interface SamplePort permits FilePort, ZeroMqPort {
  /**
   * Paths start from the folder.
   *
   * @param format the datatype, if the user has stated it
   */
  static SamplePort parse(String text, Path folder, Optional<Datatype> format) {
    if (text.matches("(?s)[A-Za-z][\\w+]+://.*")) {
      if (!format.orElse(Datatype.CF32).equals(Datatype.CF32)) {
        throw new InputException("ZeroMQ carries only cf32; leave its format out");
      }
      return ZeroMqPort.parse(text);
    }
    return new FilePort(
        text.equals("-") ? Path.of(text) : folder.resolve(ProfileFolder.path(text)), format);
  }

  /**
   * Whether two users of these ports would each get a part of the samples, or mix theirs.
   *
   * @param sameWay whether both are inputs or both outputs
   */
  boolean sharesSamplesWith(SamplePort other, boolean sameWay);

  /** Whether it is a regular file, whose samples are all there and can be read again. */
  default boolean isFile() {
    return this instanceof FilePort file && !file.isStream();
  }
}
