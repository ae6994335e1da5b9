package io.fadectl.channel;

import org.jspecify.annotations.Nullable;

/** New values for parts of a link's {@link Condition}. A null leaves its part as it is. */
public record Change(
    @Nullable Double lossDb, @Nullable Boolean blocked, @Nullable Forcing forcing) {
  public static final double LEAST_LOSS_DB = -100;
  public static final double MOST_LOSS_DB = 300;

  public boolean isEmpty() {
    return lossDb == null && blocked == null && forcing == null;
  }

  public Condition applyTo(Condition before) {
    return new Condition(
        lossDb == null ? before.lossDb() : lossDb,
        blocked == null ? before.blocked() : blocked,
        forcing == null ? before.forcing() : forcing);
  }

  /** Whether the link has the random processes that this change would mix anew. */
  public boolean suits(Link link) {
    return !(link.fading() instanceof Fading.None)
        || forcing == null
        || forcing instanceof Forcing.Word;
  }
}
