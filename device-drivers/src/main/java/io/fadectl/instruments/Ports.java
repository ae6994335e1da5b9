package io.fadectl.instruments;

import io.fadectl.device.RunSetup;
import java.util.List;

/**
 * The connectors that a run's links use: an input for each sender and an output for each receiver,
 * counted from 1 in the order in which they first appear.
 */
public record Ports(List<String> senders, List<String> receivers) {
  public static Ports of(RunSetup setup) {
    return new Ports(ends(setup, 0), ends(setup, 1));
  }

  public int input(RunSetup.Path path) {
    return senders.indexOf(end(path, 0)) + 1;
  }

  public int output(RunSetup.Path path) {
    return receivers.indexOf(end(path, 1)) + 1;
  }

  private static List<String> ends(RunSetup setup, int side) {
    return setup.paths().stream().map(path -> end(path, side)).distinct().toList();
  }

  private static String end(RunSetup.Path path, int side) {
    String[] ends = path.link().split(":", 2);
    return ends[Math.min(side, ends.length - 1)];
  }
}
