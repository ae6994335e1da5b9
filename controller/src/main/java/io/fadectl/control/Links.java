package io.fadectl.control;

import io.fadectl.channel.Change;
import io.fadectl.channel.Forcing;
import io.fadectl.profile.Forcings;
import java.util.function.ToLongFunction;

/**
 * Some links of an {@link Emulation}, whose rules for changes hold here too. A reciprocal pair is
 * changed as one. A change comes on top of the profile's timeline, and lasts through seeks.
 */
public final class Links {
  private final ToLongFunction<Change> changer;

  Links(ToLongFunction<Change> changer) {
    this.changer = changer;
  }

  /** Sets the loss that is added to the path loss. */
  public long setLossDb(double lossDb) {
    return changer.applyAsLong(new Change(lossDb, null, null));
  }

  /** Makes every tap zero. */
  public long block() {
    return changer.applyAsLong(new Change(null, true, null));
  }

  /**
   * Forces the fading: "ricean", "rdr" or "mixture" for a state, "rayleigh", "double-rayleigh",
   * "none" to bypass it, or "auto" to give the link its own again.
   */
  public long setFading(String name) {
    return changer.applyAsLong(new Change(null, null, Forcings.parse(name)));
  }

  /** Forces the shares of the power that are scattered twice (a) and in the line of sight (b). */
  public long setFading(double a, double b) {
    return changer.applyAsLong(new Change(null, null, Forcings.of(a, b)));
  }

  /** Ends a block, and leaves loss and fading as they were set. */
  public long unblock() {
    return changer.applyAsLong(new Change(null, false, null));
  }

  /** Undoes all changes. */
  public long restore() {
    return changer.applyAsLong(new Change(0.0, false, Forcing.Word.AUTO));
  }
}
