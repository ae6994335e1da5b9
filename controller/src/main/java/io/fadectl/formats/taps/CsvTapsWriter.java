package io.fadectl.formats.taps;

import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSequence.BlockConsumer;
import io.fadectl.frames.LinkDescription;
import io.fadectl.model.FrameTimes;
import io.fadectl.notation.Numbers;
import io.fadectl.text.CsvCells;
import io.fadectl.text.OutputFile;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Consumer;

/** Taps as CSV, with a row for each frame, link and tap. Every float reads back exactly. */
final class CsvTapsWriter {
  private CsvTapsWriter() {}

  static void write(FrameSequence frames, Consumer<BlockConsumer> reader, Path path) {
    FrameTimes times = frames.times();
    String[] labels = labels(frames);
    try (OutputFile file = OutputFile.open(path)) {
      file.text().append("frame,time_s,link,tap,delay_ns,re,im\n");
      reader.accept(
          (first, count, values) -> {
            for (int i = 0; i < count; i++) {
              String start = (first + i) + "," + CsvCells.seconds(times.timeNs(first + i)) + ",";
              for (int tap = 0; tap < labels.length; tap++) {
                int at = 2 * (i * labels.length + tap);
                if (!labels[tap].isEmpty()) {
                  StringBuilder row = file.text().append(start).append(labels[tap]);
                  row.append(values[at]).append(',').append(values[at + 1]).append('\n');
                }
              }
            }
          });
      file.commit();
    }
  }

  /** The middle cells of each tap's row; empty for the padding after a link with few taps. */
  private static String[] labels(FrameSequence frames) {
    int width = frames.tapsPerLink();
    String[] labels = new String[frames.links().size() * width];
    Arrays.fill(labels, "");
    for (int i = 0; i < frames.links().size(); i++) {
      LinkDescription link = frames.links().get(i);
      for (int tap = 0; tap < link.taps().size(); tap++) {
        String delayNs = Numbers.format(link.taps().get(tap).delayNs(), 12);
        labels[i * width + tap] = CsvCells.text(link.name()) + "," + tap + "," + delayNs + ",";
      }
    }
    return labels;
  }
}
