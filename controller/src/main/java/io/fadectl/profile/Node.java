package io.fadectl.profile;

/** A radio. A speed of zero means that it is static. */
public record Node(String name, Role role, double speedMetresPerSecond) {
  /** What the radio does. */
  public enum Role {
    TX,
    RX,
    BOTH
  }

  public boolean sends() {
    return role != Role.RX;
  }

  public boolean receives() {
    return role != Role.TX;
  }

  public boolean moves() {
    return speedMetresPerSecond > 0;
  }
}
