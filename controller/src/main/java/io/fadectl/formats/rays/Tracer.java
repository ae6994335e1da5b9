package io.fadectl.formats.rays;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A program that leaves an array of gains and one of delays, and the layouts that these may have.
 */
enum Tracer {
  SIONNA("a", "tau"),
  QUADRIGA("coeff", "delay");

  private static final String NODES = "rx rx_ant tx tx_ant";

  final String gainsName;
  final String delaysName;

  Tracer(String gainsName, String delaysName) {
    this.gainsName = gainsName;
    this.delaysName = delaysName;
  }

  /** The one whose delays lie beside a file, as tau.npy does beside a.npy. */
  static Optional<Tracer> byFileName(Path gains) {
    return Stream.of(values()).filter(tracer -> tracer.delaysBeside(gains).isPresent()).findFirst();
  }

  /** For an array that has another name, or none. */
  static Optional<Tracer> byRank(int rank) {
    return rank >= 6 ? Optional.of(SIONNA) : Optional.of(QUADRIGA).filter(any -> rank == 4);
  }

  Optional<Path> delaysBeside(Path gains) {
    String own = gains.getFileName().toString();
    String other = own.replaceFirst("(?<![A-Za-z])" + gainsName + "(?![A-Za-z])", delaysName);
    return Optional.of(gains.resolveSibling(other))
        .filter(file -> !other.equals(own) && Files.exists(file));
  }

  /** The documented one comes first. */
  List<TracerLayout> layouts() {
    return this == SIONNA ? sionna() : quadriga();
  }

  /**
   * For Sionna's gains with a list of delays: those of paths.taps() and of paths.cir(). A first
   * axis is a batch before version 1, and the two parts of a complex number since.
   */
  static List<TracerLayout> sionnaWithList() {
    List<TracerLayout> all = new ArrayList<>();
    for (String first : List.of("", "1 ", "iq ")) {
      all.add(TracerLayout.of("Sionna's taps", first + NODES + " time path", "path"));
      all.add(TracerLayout.of("Sionna's a", first + NODES + " path time", "path"));
    }
    return all;
  }

  /**
   * A synthetic array's tau lacks the antennas' axes. Traces along a route are stacked last or
   * first.
   */
  private static List<TracerLayout> sionna() {
    String format = "Sionna's a and tau";
    String stacked = "a stack of " + format;
    List<TracerLayout> all = new ArrayList<>();
    for (String tau : List.of("rx tx path", NODES + " path")) {
      for (String first : List.of("", "1 ", "iq ")) {
        String tauFirst = first.replace("iq ", "");
        all.add(TracerLayout.of(format, first + NODES + " path time", tauFirst + tau));
        all.add(TracerLayout.of(format, first + NODES + " path time", tauFirst + tau + " time"));
        all.add(
            TracerLayout.of(
                stacked, "time " + first + NODES + " path 1", "time " + tauFirst + tau));
      }
      all.add(TracerLayout.of(stacked, "time " + NODES + " path", "time " + tau));
    }
    return all;
  }

  /**
   * quadriga-lib's Python calls return a list of snapshots, which NumPy stacks along a first axis.
   */
  private static List<TracerLayout> quadriga() {
    String format = "QuaDRiGa's coeff and delay";
    String listed = "quadriga-lib's list of snapshots";
    String last = "rx_ant tx_ant path time";
    String first = "time rx_ant tx_ant path";
    return List.of(
        TracerLayout.of(format, last, last),
        TracerLayout.of(format, last, "path time"),
        TracerLayout.of(format, last, "1 1 path time"),
        TracerLayout.of(listed, first, first),
        TracerLayout.of(listed, first, "time 1 1 path"));
  }
}
