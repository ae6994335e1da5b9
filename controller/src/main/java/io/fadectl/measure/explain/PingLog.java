package io.fadectl.measure.explain;

import io.fadectl.InputException;
import io.fadectl.measure.explain.CountedPackets.Entry;
import io.fadectl.measure.explain.PacketLog.Packet;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads what "ping -D" of iputils prints, with or without -O. A packet's time is when it was sent.
 */
final class PingLog {
  private static final Pattern SIGN =
      Pattern.compile("(?m)^PING |^(\\[[\\d.]+] )?\\d+ .*: icmp_[sr]eq=\\d");
  private static final Pattern STAMPED =
      Pattern.compile(
          "\\[(?<time>\\d{1,11}\\.\\d{1,9})]"
              + " (?<before>.*?)icmp_[sr]eq=(?<counter>\\d{1,5})\\b(?<after>.*)");
  private static final Pattern ROUND_TRIP = Pattern.compile("=(\\d{1,9}(?:[.,]\\d{1,9})?) ms");
  private static final Pattern TOTAL =
      Pattern.compile("(\\d{1,9}) packets transmitted, (\\d{1,9}) received.*");
  private static final int MODULUS = 1 << 16;

  private final String file;
  private final List<Entry> entries = new ArrayList<>();
  private boolean hasHeading;
  private long transmitted;
  private double longestTripS;

  private PingLog(String file) {
    this.file = file;
  }

  static boolean recognises(String start) {
    return SIGN.matcher(start).find();
  }

  static List<Packet> read(String file, LogText text, Consumer<String> warnings)
      throws IOException {
    var log = new PingLog(file);
    var lines = new BufferedReader(text);
    long number = 1;
    for (String line = lines.readLine(); line != null; number++) {
      String next = lines.readLine();
      // A reply that is cut off could pass for one with a smaller counter or round trip.
      if (next == null && text.endsWithinLine() && line.startsWith("[") && !line.endsWith(" ms")) {
        warnings.accept(file + ":" + number + ": the last line is cut off, and is left out");
      } else {
        log.readLine(line.replace("\uFEFF", "").strip(), number);
      }
      line = next;
    }
    return log.packets(warnings);
  }

  private void readLine(String line, long number) {
    Matcher stamped = STAMPED.matcher(line);
    Matcher total = TOTAL.matcher(line);
    if (stamped.matches()) {
      double timeS = Double.parseDouble(stamped.group("time"));
      long counter = Long.parseLong(stamped.group("counter"));
      String after = stamped.group("after");
      if (after.contains("ttl=") && !after.contains("DUP!") && !after.contains("BAD CHECKSUM")) {
        Matcher trip = ROUND_TRIP.matcher(after);
        double tripMs = trip.find() ? Double.parseDouble(trip.group(1).replace(',', '.')) : 0;
        entries.add(new Entry(counter, timeS - tripMs / 1e3, true, number));
        longestTripS = Math.max(longestTripS, tripMs / 1e3);
      } else if (stamped.group("before").startsWith("no answer yet")) {
        // This is printed just as the next packet is sent.
        entries.add(new Entry((counter + 1) % MODULUS, timeS, false, number));
      }
    } else if (line.contains("ttl=")) {
      throw new InputException("this reply has no time in front; run ping with -D")
          .at(file + ":" + number);
    } else if (line.startsWith("PING ")) {
      if (hasHeading || !entries.isEmpty()) {
        throw new InputException("a second run of ping begins here; give each its own file")
            .at(file + ":" + number);
      }
      hasHeading = true;
    } else if (total.matches()) {
      transmitted = Long.parseLong(total.group(1));
    }
  }

  /**
   * Unanswered packets of the last round trip are left out: they may still have been on their way.
   */
  private List<Packet> packets(Consumer<String> warnings) {
    if (entries.isEmpty()) {
      throw new InputException(file + ": it has no reply with a time; run ping with -D and -O");
    }
    var counted = new CountedPackets(file, entries, MODULUS);
    long last = Math.max(counted.last(), hasHeading ? transmitted : 0);
    double onTheirWay = Math.max(1, Math.ceil(longestTripS / counted.intervalS()));
    for (int i = 0; i < onTheirWay && last > counted.first() && !counted.hasArrived(last); i++) {
      last--;
    }
    // With -O, the first packet has a line, or else the second. So without one, the log was
    // trimmed.
    boolean trimmed = counted.first() > 2 && entries.stream().anyMatch(entry -> !entry.arrived());
    Entry top = entries.get(0);
    long firstNamed =
        counted.first() - (!top.arrived() && top.counter() == counted.first() ? 1 : 0);
    long first = hasHeading && !trimmed ? Math.min(1, firstNamed) : firstNamed;
    if (first < firstNamed) {
      warnings.accept(
          "%s: its first reply is number %s, and those before it count as lost; if lines were removed, remove the line PING too"
              .formatted(file, counted.first()));
    }
    return counted.packets(first, last, "");
  }
}
