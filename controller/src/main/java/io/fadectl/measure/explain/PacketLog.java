package io.fadectl.measure.explain;

import io.fadectl.InputException;
import io.fadectl.notation.FileErrors;
import io.fadectl.text.TextFile;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

/**
 * A radio's list of the packets that arrived and those that did not.
 *
 * @param packets in the order of time
 */
public record PacketLog(String name, List<Packet> packets) {
  /** A log of ping shows itself within this many characters. */
  private static final int SNIFFED_CHARS = 4096;

  /**
   * One row of the log.
   *
   * @param timeS by the log's clock
   * @param link empty if the log names no links
   */
  record Packet(double timeS, boolean lost, String link) {}

  /** Reads a {@link PacketTable} or a {@link PingLog}, whichever the file is. */
  public static PacketLog read(Path path, Consumer<String> warnings) {
    List<Packet> packets;
    try (var text = new LogText(TextFile.stream(path, warnings))) {
      packets =
          new ArrayList<>(
              PingLog.recognises(text.start(SNIFFED_CHARS))
                  ? PingLog.read(path.toString(), text, warnings)
                  : PacketTable.read(path.toString(), text, warnings));
    } catch (IOException e) {
      throw FileErrors.unreadable(path, e);
    }
    if (packets.isEmpty()) {
      throw new InputException(path + " lists no packets");
    }
    packets.sort(Comparator.comparingDouble(Packet::timeS));
    return new PacketLog(path.toString(), packets);
  }

  boolean namesLinks() {
    return !packets.get(0).link().isEmpty();
  }

  static double epochS(Instant time) {
    return time.getEpochSecond() + time.getNano() / 1e9;
  }
}
