package io.fadectl.text.table;

import io.fadectl.notation.Words;
import io.fadectl.text.CsvTable;

/** What a real value of a measurement is. The reference level never matters. */
public enum Unit {
  MAGNITUDE("a magnitude"),
  POWER("a linear power"),
  DB("a level in dB"),
  LOSS_DB("a loss in dB");

  private final String description;

  Unit(String description) {
    this.description = description;
  }

  /** Takes a constant's label, or a unit such as dBm, mW or V. */
  public static Unit parse(String text) {
    return new Heading(CsvTable.columnName(text))
        .statedUnit()
        .orElseGet(() -> Words.choice(text, Unit.class));
  }

  public String description() {
    return description;
  }

  /** A negative magnitude or power stays negative, so that it is refused with its place. */
  public double magnitude(double value) {
    return switch (this) {
      case MAGNITUDE -> value;
      case POWER -> value < 0 ? value : Math.sqrt(value);
      case DB -> StrictMath.pow(10, value / 20);
      case LOSS_DB -> StrictMath.pow(10, -value / 20);
    };
  }
}
