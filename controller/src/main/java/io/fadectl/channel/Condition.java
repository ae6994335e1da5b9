package io.fadectl.channel;

/**
 * What a timeline, or an operator, has done to a link.
 *
 * @param lossDb on top of path loss and shadowing
 */
public record Condition(double lossDb, boolean blocked, Forcing forcing) {
  public static final Condition NORMAL = new Condition(0, false, Forcing.Word.AUTO);

  /** Both at once: the losses add up, either blocks, and this one's forcing comes first. */
  public Condition over(Condition other) {
    return new Condition(
        lossDb + other.lossDb,
        blocked || other.blocked,
        forcing == Forcing.Word.AUTO ? other.forcing : forcing);
  }
}
