package io.fadectl.measure.explain;

import io.fadectl.InputException;
import io.fadectl.measure.explain.PacketLog.Packet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;

/**
 * The packets of one sender, from a log in which the lost ones are gaps in a counter. A lost packet
 * gets its time from even spacing between its neighbours. The times also tell the counter's wraps
 * from its restarts and from wrong values.
 */
final class CountedPackets {
  private static final int MOST_PACKETS = 10_000_000;
  private static final long[] MODULI = {1L << 8, 1L << 12, 1L << 16, 1L << 32, 1L << 62};

  /** A number that has arrived may come again within this many, as a duplicate. */
  private static final int DUPLICATE_WINDOW = 4;

  /** So many packets may leave a queue at once. */
  private static final int BURST = 16;

  /**
   * A line that says when a packet was sent. The packet is lost unless some line says otherwise.
   */
  record Entry(long counter, double timeS, boolean arrived, long line) {}

  private final String file;
  private final NavigableMap<Long, Entry> byNumber = new TreeMap<>();
  private final double intervalS;
  private final boolean regular;

  /** By how many intervals the time between two packets may be off. */
  private final double jitter;

  private OptionalLong lineOfWrapInGap = OptionalLong.empty();

  /**
   * There is at least one entry, and they may come in any order.
   *
   * @param leastModulus below which the counter is known not to wrap
   */
  CountedPackets(String file, List<Entry> unordered, long leastModulus) {
    this.file = file;
    List<Entry> entries =
        unordered.stream().sorted(Comparator.comparingDouble(Entry::timeS)).toList();
    double[] stepsS =
        IntStream.range(1, entries.size())
            .filter(i -> entries.get(i).counter() == entries.get(i - 1).counter() + 1)
            .mapToDouble(i -> entries.get(i).timeS() - entries.get(i - 1).timeS())
            .toArray();
    var steps = new Percentile();
    steps.setData(stepsS);
    intervalS =
        steps.evaluate(50) > 0 ? steps.evaluate(50) : DoubleStream.of(stepsS).average().orElse(0);
    if (intervalS == 0) {
      throw new InputException(
          file
              + ": no two packets in a row follow each other in counter and time, so the lost ones"
              + " cannot be placed");
    }
    regular = steps.evaluate(75) - steps.evaluate(25) < intervalS / 2;
    jitter = 0.5 + (steps.evaluate(95) - steps.evaluate(5)) / intervalS;
    long highest = entries.stream().mapToLong(Entry::counter).max().orElseThrow();
    long modulus =
        LongStream.of(MODULI)
            .filter(each -> each > highest && each >= leastModulus)
            .findFirst()
            .orElseThrow();
    byNumber.put(entries.get(0).counter(), entries.get(0));
    entries.stream().skip(1).forEach(entry -> add(entry, modulus));
  }

  /** Whether the packets were sent evenly enough for the lost ones' times to be trusted. */
  boolean isRegular() {
    return regular;
  }

  /** The first line before which the counter wrapped during an outage, as a restart could look. */
  OptionalLong lineOfWrapInGap() {
    return lineOfWrapInGap;
  }

  /** The usual time from one packet to the next. */
  double intervalS() {
    return intervalS;
  }

  /** The first counter that was logged. Later packets' numbers go on from it, and do not wrap. */
  long first() {
    return byNumber.firstKey();
  }

  long last() {
    return byNumber.lastKey();
  }

  boolean hasArrived(long number) {
    Entry entry = byNumber.get(number);
    return entry != null && entry.arrived();
  }

  /**
   * The packets with the numbers [from, to]. Beyond the log's ends they keep its usual interval.
   */
  List<Packet> packets(long from, long to, String link) {
    if (to - from >= MOST_PACKETS) {
      throw new InputException(
          "%s: it counts %s packets, and the limit is %s; split it"
              .formatted(file, to - from + 1, MOST_PACKETS));
    }
    return LongStream.rangeClosed(from, to)
        .mapToObj(number -> new Packet(timeS(number), !hasArrived(number), link))
        .toList();
  }

  private double timeS(long number) {
    Map.Entry<Long, Entry> before = byNumber.floorEntry(number);
    Map.Entry<Long, Entry> after = byNumber.ceilingEntry(number);
    Map.Entry<Long, Entry> known = before == null ? byNumber.firstEntry() : before;
    double spacingS =
        before == null || after == null || before.getKey() == number
            ? intervalS
            : (after.getValue().timeS() - before.getValue().timeS())
                / (double) (after.getKey() - before.getKey());
    return known.getValue().timeS() + (double) (number - known.getKey()) * spacingS;
  }

  private void add(Entry entry, long modulus) {
    Entry latest = byNumber.lastEntry().getValue();
    double expected = (entry.timeS() - latest.timeS()) / intervalS;
    long step = step(entry.counter() - latest.counter(), expected, modulus);
    long number = last() + step;
    boolean restarts = step < -DUPLICATE_WINDOW && (hasArrived(number) || number < first());
    if (restarts || step > BURST + 4 * expected) {
      throw new InputException(
              "the counter goes from %s to %s, which does not fit the time between them; if the sender restarted, split the log, and if there are several, name each in a column link"
                  .formatted(latest.counter(), entry.counter()))
          .at(file + ":" + entry.line());
    }
    if (step > BURST && step != entry.counter() - latest.counter() && lineOfWrapInGap.isEmpty()) {
      lineOfWrapInGap = OptionalLong.of(entry.line());
    }
    if (!hasArrived(number)) {
      byNumber.put(number, entry);
    }
  }

  /**
   * A counter's change with its wraps undone, given how many packets the time between would hold.
   */
  private long step(long change, double expected, long modulus) {
    long step = change + modulus * Math.round((expected - (double) change) / (double) modulus);
    if (Math.abs((double) step - expected) <= jitter + expected / 20
        || (step < 0 && step >= -DUPLICATE_WINDOW && expected < BURST)) {
      return step;
    }
    // A sender may also wrap while it pauses.
    return change + modulus == 1 ? 1 : change;
  }
}
