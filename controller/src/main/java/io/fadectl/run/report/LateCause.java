package io.fadectl.run.report;

import io.fadectl.notation.Words;

/** Why a frame was late. */
public enum LateCause {
  HOST("the host stalled"),
  COMPUTING("computing was too slow"),
  LINE("the line or the device was too slow"),
  START("time zero came before the run was ready");

  private final String words;

  LateCause(String words) {
    this.words = words;
  }

  public String words() {
    return words;
  }

  @Override
  public String toString() {
    return Words.label(this);
  }
}
