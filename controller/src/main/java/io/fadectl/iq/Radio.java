package io.fadectl.iq;

import io.fadectl.iq.ports.FilePort;
import io.fadectl.iq.ports.SamplePort;
import io.fadectl.notation.Words;
import java.util.List;
import java.util.stream.Stream;

/**
 * A node whose samples pass through the channel.
 *
 * @param in what it sends, with a port for each antenna
 * @param out what it receives, likewise
 * @param oscillatorHz how far its oscillator is above the carrier
 * @param optional whether it counts as silence while it is not connected, so that the others go on
 */
public record Radio(
    String node,
    List<SamplePort> in,
    List<SamplePort> out,
    Levels levels,
    double oscillatorHz,
    boolean optional) {

  public static Radio sender(String node, List<SamplePort> in, Levels levels) {
    return new Radio(node, in, List.of(), levels, 0, false);
  }

  public static Radio receiver(
      String node, List<SamplePort> out, Levels levels, double oscillatorHz) {
    return new Radio(node, List.of(), out, levels, oscillatorHz, false);
  }

  public List<SamplePort> ports() {
    return Stream.concat(in.stream(), out.stream()).toList();
  }

  /** Those of its inputs that are files or pipes. */
  public List<FilePort> inFiles() {
    return in.stream().filter(FilePort.class::isInstance).map(FilePort.class::cast).toList();
  }

  /** For messages. */
  String label() {
    return "radio " + Words.quote(node);
  }
}
