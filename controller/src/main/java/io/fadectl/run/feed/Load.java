package io.fadectl.run.feed;

import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.time.Period;
import java.util.List;
import java.util.Optional;

/**
 * What one device's frames take of the host, in seconds of work for each second of the channel.
 *
 * @param player on the device's thread, with the helpers that it has
 * @param threads that thread and its helpers
 * @param digest on the digests' thread
 * @param simulator of a device that is simulated within this process
 */
public record Load(double player, int threads, double digest, double simulator) {
  public static final Load NONE = new Load(0, 1, 0, 0);

  /** Beyond this share of the cores, too little is left to catch up after a stall. */
  static final double HEAVY = 0.7;

  private static final double MOST_ON_A_THREAD = 0.85;

  /** The share of the lead that the average frame may take. */
  private static final double MOST_OF_LEAD = 0.33;

  /** Sending cannot be rehearsed. It costs about as much as the digest. */
  double cores() {
    return player * threads + 2 * digest + simulator;
  }

  /** The simulator receives and digests each frame. */
  public Load withSimulator() {
    return new Load(player, threads, digest, 2 * digest);
  }

  public Load orHeavier(Load other) {
    return other.cores() > cores() ? other : this;
  }

  /**
   * What to tell the user if a single frame takes up much of the lead, as in a large network at a
   * low rate. The lead is 0 for a device without a queue.
   */
  public Optional<Message> leadWarning(Period period, long leadNs) {
    double frameNs = (player + digest) * period.ns();
    return leadNs == 0 || busiest() > HEAVY || frameNs < MOST_OF_LEAD * leadNs
        ? Optional.empty()
        : Optional.of(
            Message.of(
                    "warning: frames may be late: one takes about %s to compute and send, and some"
                        + " far longer, with a lead of %s",
                    Quantity.TIME.format(frameNs, 2), Quantity.formatNs(leadNs))
                .remedy("raise %s", Setting.LEAD));
  }

  /** The load of the busier of the two threads. */
  double busiest() {
    return Math.max(player, digest);
  }

  /** What to tell the user if a host with that many cores cannot be relied on for these loads. */
  public static Optional<Message> warning(List<Load> loads, int cores) {
    double needed = loads.stream().mapToDouble(Load::cores).sum();
    double busiest =
        Math.max(
            loads.stream().mapToDouble(Load::player).max().orElse(0),
            loads.stream().mapToDouble(Load::digest).sum());
    if (needed <= HEAVY * cores && busiest <= MOST_ON_A_THREAD) {
      return Optional.empty();
    }
    String verdict = needed > cores || busiest > 1 ? "cannot" : "may not";
    String finding =
        needed > HEAVY * cores
            ? "the run needs about %s of its %s"
                .formatted(Numbers.format(needed, 2), Words.count(cores, "core"))
            : "one thread needs %s s for each second of the channel"
                .formatted(Numbers.format(busiest, 2));
    return Optional.of(
        Message.of("warning: this host %s keep up: %s", verdict, finding)
            .remedy("use fewer links or taps")
            .remedy("lower %s", Setting.RATE));
  }
}
