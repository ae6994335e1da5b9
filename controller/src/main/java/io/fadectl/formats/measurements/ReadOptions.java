package io.fadectl.formats.measurements;

import io.fadectl.InputException;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.text.table.Unit;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * What the user says of a measurement's file. Whatever is empty is taken from the file.
 *
 * @param variables an array's name, or those of its real and imaginary parts
 * @param columns the headings, or numbers from 1, of a table's columns that hold the channel
 * @param groupBy those of the columns that tell a table's links apart, or "none"
 * @param taps whether the last axis holds taps
 */
public record ReadOptions(
    List<String> variables,
    List<ArrayAxis> axes,
    List<String> columns,
    List<String> groupBy,
    Optional<Unit> unit,
    boolean taps) {
  public static final ReadOptions NONE =
      new ReadOptions(List.of(), List.of(), List.of(), List.of(), Optional.empty(), false);

  /** Refuses an option that was given for a file to which it means nothing. */
  static void refuse(List<?> given, String option, Path file, String what) {
    if (!given.isEmpty()) {
      throw new InputException("%s is %s, so %s does not apply".formatted(file, what, option));
    }
  }
}
