package io.fadectl.formats.export;

import io.fadectl.device.Limits;
import io.fadectl.device.Quantiser;
import io.fadectl.device.RunSetup;
import io.fadectl.device.Wiring;
import java.util.Comparator;
import java.util.List;

/**
 * One emulator's playback files. An instance serves one export, and is asked for its warnings and
 * instructions after the last frame.
 */
interface ExportFormat {
  /** Takes the mapped frames in order. */
  interface Sink {
    /** The frame begins at frames[at]. */
    void write(long index, float[] frames, int at);
  }

  Limits limits();

  default Quantiser quantiser() {
    return Quantiser.EXACT;
  }

  /** Where the format's channels run. By default any channel takes any link. */
  default Wiring wiring() {
    return Wiring.Request::channels;
  }

  /** How the instrument will play other than what the files say, each with what to do about it. */
  default List<String> warnings(RunSetup setup) {
    return List.of();
  }

  /** Throws an {@link io.fadectl.InputException} for what the limits cannot express. */
  default void check(RunSetup setup) {}

  /** Creates the files and writes their headers. */
  Sink open(RunSetup setup, ExportFiles files);

  /** What to do with the files, and which link is where. */
  String instructions(RunSetup setup);

  static List<RunSetup.Path> byChannel(RunSetup setup) {
    return setup.paths().stream().sorted(Comparator.comparingInt(RunSetup.Path::channel)).toList();
  }
}
