package io.fadectl.formats.taps;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.device.LinkId;
import io.fadectl.formats.arrays.ArrayFile;
import io.fadectl.formats.arrays.NumericArray;
import io.fadectl.formats.rays.RayFile;
import io.fadectl.frames.LinkDescription;
import io.fadectl.frames.StoredFrames;
import io.fadectl.model.FrameTimes;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import io.fadectl.time.Period;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Taps from a NumPy or SigMF file of shape [frames, links, taps], made playable. */
final class TapsFile implements AutoCloseable {
  private final ArrayFile file;
  private final RayFile.Given given;
  private final JsonNode global;
  private final int links;
  private final int taps;
  private final CheckedFrames frames;

  /** What the user gives counts before the file's own metadata. */
  TapsFile(ArrayFile array, RayFile.Given given) {
    this.given = given;
    file = array.withThreeAxes();
    global = file.metadata().path("global");
    List<Long> frameShape = file.shape().subList(1, 3);
    long width = NumericArray.count(frameShape);
    int delays = given.delaysNs().size();
    // A SigMF file that is not ours has only channels, so the delays tell how they are grouped.
    taps = frameShape.get(1) == 1 && delays > 1 ? delays : frameShape.get(1).intValue();
    links = (int) (width / taps);
    if (!file.type().complex()) {
      throw error(RayFile.NOT_COMPLEX);
    }
    if (width > Profile.MAX_TAPS_PER_FRAME) {
      throw error(
          Message.of("links times taps exceed the limit of %s", Profile.MAX_TAPS_PER_FRAME));
    }
    if (width % taps != 0 || (delays > 0 && delays != taps)) {
      throw error(
          Message.of(
                  "its frames have the shape %s, which does not suit %s",
                  frameShape, Words.count(delays, "delay"))
              .remedy("give one for each tap")
              .remedy("if it is not [frames, links, taps], give its %s", Setting.AXES));
    }
    frames = new CheckedFrames(file);
  }

  @Override
  public void close() {
    frames.close();
  }

  /**
   * Reads every value once, to refuse what is not finite and to learn the links' powers. If the
   * file changes afterwards, reading the changed frames throws an {@link InputException}.
   */
  StoredFrames read() {
    double startNs = 1e9 * global.path("fadectl:start_s").asDouble();
    var times =
        new FrameTimes(
            Math.max(0, Math.min(Profile.MAX_TIME_NS, Math.round(startNs))),
            period(),
            file.shape().get(0));
    List<List<Double>> delaysNs = IntStream.range(0, links).mapToObj(this::delaysNs).toList();

    List<LinkDescription> descriptions =
        LinkPowers.describe(
            file.path(),
            IntStream.range(0, links).mapToObj(this::name).toList(),
            delaysNs,
            taps,
            times.count(),
            link -> global.path("fadectl:links").path(link).path("holds").asBoolean(),
            frames.open());
    frames.requireUnchanged();
    return new StoredFrames(
        file.path().toString(),
        Optional.empty(),
        given
            .carrierHz()
            .orElse(
                file.metadata()
                    .at("/captures/0/core:frequency")
                    .asDouble(Profile.DEFAULT_CARRIER_HZ)),
        times,
        descriptions,
        taps,
        frames::open);
  }

  private Period period() {
    double rateHz =
        global.path("fadectl:update_rate_hz").asDouble(global.path("core:sample_rate").asDouble());
    Optional<Period> own =
        Optional.of(rateHz).filter(hz -> hz >= 0.001 && hz <= 1e8).map(Period::ofHz);
    return periodOf(file.path(), given.period().or(() -> own), file.shape().get(0));
  }

  /** The period that is known. A single snapshot needs none, and is repeated at 1 kHz. */
  static Period periodOf(Path path, Optional<Period> known, long frames) {
    if (known.isEmpty() && frames > 1) {
      throw new InputException(
          Message.of("%s: it does not give its update rate", path)
              .remedy("add, say, %s", Setting.RATE.to("1kHz")));
    }
    return known.orElse(Period.ofHz(1000));
  }

  private List<Double> delaysNs(int link) {
    List<Double> listed = new ArrayList<>();
    global
        .path("fadectl:links")
        .path(link)
        .path("delays_ns")
        .forEach(delay -> listed.add(delay.asDouble(-1)));
    if (!given.delaysNs().isEmpty()) {
      return given.delaysNs();
    }
    if (!listed.isEmpty() && listed.size() <= taps && Collections.min(listed) >= 0) {
      return listed;
    }
    if (taps > 1) {
      throw error(
          Message.of("it does not give the delays of its %s taps", taps)
              .remedy("add, say, %s", Setting.DELAYS.to("0ns,50ns")));
    }
    return List.of(0.0);
  }

  private String name(int link) {
    return Words.printable(
        global
            .path("fadectl:links")
            .path(link)
            .path("name")
            .asText(new LinkId("tx" + (link + 1), "rx" + (link + 1)).toString()));
  }

  private InputException error(Message cause) {
    return new InputException(cause).at(file.path().toString());
  }
}
