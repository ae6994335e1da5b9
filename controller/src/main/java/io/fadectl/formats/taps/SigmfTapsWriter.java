package io.fadectl.formats.taps;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fadectl.formats.samples.Sigmf;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSequence.BlockConsumer;
import io.fadectl.frames.LinkDescription;
import io.fadectl.text.Json;
import io.fadectl.text.OutputFile;
import java.nio.file.Path;
import java.util.function.Consumer;

/** Taps as a SigMF recording, with a channel for each tap of each link. A stream gets data only. */
final class SigmfTapsWriter {
  private SigmfTapsWriter() {}

  static void write(FrameSequence frames, Consumer<BlockConsumer> reader, Path name) {
    boolean stream = OutputFile.isStream(name);
    try (OutputFile data = OutputFile.open(stream ? name : Sigmf.data(name));
        OutputFile meta = stream ? null : OutputFile.open(Sigmf.meta(name))) {
      reader.accept((first, count, values) -> data.write(values, count * frames.shape().floats()));
      data.commit();
      if (meta != null) {
        meta.write(Json.text(metadata(frames)));
        meta.commit();
      }
    }
  }

  private static ObjectNode metadata(FrameSequence frames) {
    ObjectNode meta = Sigmf.metadata(frames.times().period().hz(), frames.carrierHz());
    ObjectNode global = meta.withObjectProperty("global");
    global
        .put("core:num_channels", frames.shape().floats() / 2)
        .put("core:description", "Channel taps. Channel c is tap c mod T of link c div T.");
    global
        .putArray("core:extensions")
        .addObject()
        .put("name", "fadectl")
        .put("version", "1.0.0")
        .put("optional", true);
    frames
        .origin()
        .ifPresent(
            origin ->
                global
                    .put("fadectl:seed", origin.seed())
                    .put("fadectl:model_version", origin.modelVersion()));
    global
        .put("fadectl:start_s", frames.times().startNs() / 1e9)
        .put("fadectl:update_rate_hz", frames.times().period().hz())
        .put("fadectl:taps_per_link", frames.shape().taps());
    ArrayNode links = global.putArray("fadectl:links");
    for (LinkDescription link : frames.links()) {
      ObjectNode entry = links.addObject().put("name", link.name());
      if (link.holds()) {
        entry.put("holds", true);
      }
      ArrayNode delays = entry.putArray("delays_ns");
      link.taps().forEach(tap -> delays.add(tap.delayNs()));
    }
    return meta;
  }
}
