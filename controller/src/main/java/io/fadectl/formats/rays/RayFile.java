package io.fadectl.formats.rays;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.device.FrameShape;
import io.fadectl.device.LinkId;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.formats.arrays.ArrayContainer;
import io.fadectl.formats.arrays.ArrayFile;
import io.fadectl.frames.FrameSource;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import io.fadectl.time.Period;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A ray tracer's paths as taps at fixed delays. They are held in memory, so the file may change or
 * go afterwards, and nothing stays open.
 *
 * @param format for people, such as "Sionna's a and tau"
 * @param layout for people: what became of the delays, and with what error
 * @param holds whether each frame stands until the next
 * @param source any number of threads may share it
 */
public record RayFile(
    String format,
    String layout,
    List<String> links,
    List<List<Double>> delaysNs,
    int frames,
    Optional<Period> period,
    Optional<Double> carrierHz,
    boolean holds,
    FrameShape shape,
    FrameSource source) {
  public static final Message NOT_COMPLEX =
      Message.of("taps must be complex")
          .remedy("save them as complex64")
          .remedy("name an axis iq in %s", Setting.AXES);
  public static final Message HAS_OWN_AXES =
      Message.of("its format fixes its axes").remedy("leave %s out", Setting.AXES);
  static final Message HAS_OWN_DELAYS =
      Message.of("a ray trace has its own delays").remedy("leave %s out", Setting.DELAYS);

  private static final long MAX_FLOATS =
      Math.min(Integer.MAX_VALUE - 16, Runtime.getRuntime().maxMemory() / 3 / Float.BYTES);

  /**
   * What the user gives. It counts before what the files say.
   *
   * @param delaysNs for a file that has plain taps after all
   * @param delaysFile has the delays, if they were saved apart from the gains
   * @param axes of the array of gains; empty if the file is to tell
   */
  public record Given(
      Optional<Period> period,
      Optional<Double> carrierHz,
      List<Double> delaysNs,
      Optional<Path> delaysFile,
      List<ArrayAxis> axes,
      Band band) {
    /** For a format that fixes its delays and axes: a complaint, if either is given. */
    Optional<Message> needless() {
      if (delaysFile.isPresent() || !delaysNs.isEmpty()) {
        return Optional.of(HAS_OWN_DELAYS);
      }
      return axes.isEmpty() ? Optional.empty() : Optional.of(HAS_OWN_AXES);
    }
  }

  /** Whether it is a Q-D file or folder. Arrays are known by {@link ArrayContainer}. */
  public static boolean isQd(Path path) {
    return QdRays.recognises(path);
  }

  /** Whether a NumPy file is plainly [frames, links, taps], so that it can be read in place. */
  public static boolean isPlain(ArrayFile npy, Given given) {
    if (npy.shape().size() > PlainTaps.USUAL.size() || given.delaysFile().isPresent()) {
      return false;
    }
    if (!given.axes().isEmpty()) {
      return npy.shape().size() == given.axes().size() && given.axes().equals(PlainTaps.USUAL);
    }
    return (!given.delaysNs().isEmpty() || Tracer.byFileName(npy.path()).isEmpty())
        && !PlainTaps.isDoubtful(npy.shape(), npy::map);
  }

  public static RayFile read(Path path, Given given) {
    if (isQd(path)) {
      Optional<Message> needless = given.needless();
      if (needless.isPresent()) {
        throw new InputException(needless.get()).at(path.toString());
      }
      RayTrace trace = QdRays.read(path, given.period(), given.carrierHz());
      return located(path, () -> of(trace, given));
    }
    try (ArrayContainer file = ArrayContainer.open(path)) {
      return located(path, () -> of(new RayArrays(file, given).read(), given));
    }
  }

  private static RayFile of(RayTrace trace, Given given) {
    int links = trace.links().size();
    if (links == 0) {
      throw new InputException("it has no link between two nodes");
    }
    requireRoom(trace, 1);
    TapLayout layout = layout(trace, given.band());
    List<List<Double>> delaysNs = IntStream.range(0, links).mapToObj(layout::delaysNs).toList();
    int mostTaps = delaysNs.stream().mapToInt(List::size).max().orElseThrow();
    requireRoom(trace, mostTaps);
    var shape = new FrameShape(links, mostTaps);
    int floats = shape.floats();
    float[] taps = new float[trace.frames() * floats];
    for (int frame = 0; frame < trace.frames(); frame++) {
      for (int link = 0; link < links; link++) {
        for (Ray ray : trace.rays(frame, link)) {
          layout.add(link, ray, taps, frame * floats + shape.offset(link, 0));
        }
      }
    }
    return new RayFile(
        trace.format(),
        layout.describe(),
        trace.links().stream().map(LinkId::toString).toList(),
        delaysNs,
        trace.frames(),
        given.period().or(trace::period),
        given.carrierHz().or(() -> trace.carrierHz().filter(hz -> hz >= 1e6 && hz <= 1e12)),
        trace.holds(),
        shape,
        (first, count, out) ->
            System.arraycopy(taps, (int) first * floats, out, 0, count * floats));
  }

  private static TapLayout layout(RayTrace trace, Band band) {
    Optional<TapLayout> exact =
        band.bandwidthHz().isEmpty() ? OwnDelays.of(trace) : Optional.empty();
    if (exact.isEmpty() && band.gridHz().isEmpty()) {
      throw new InputException(
          Message.of(
                  "its delays move from frame to frame, so its paths must be spread over fixed"
                      + " taps")
              .remedy("give the signal's bandwidth, such as %s", Setting.BANDWIDTH.to("80MHz")));
    }
    return exact.orElseGet(() -> new DelayGrid(trace, band));
  }

  private static void requireRoom(RayTrace trace, int tapsPerLink) {
    double perFrame = (double) trace.links().size() * tapsPerLink;
    if (perFrame > Profile.MAX_TAPS_PER_FRAME || 2 * perFrame * trace.frames() > MAX_FLOATS) {
      throw new InputException(
          Message.of(
                  "%s of %s with %s are too many for the memory",
                  Words.count(trace.frames(), "frame"),
                  Words.count(trace.links().size(), "link"),
                  Words.count(tapsPerLink, "tap"))
              .remedy("save a part")
              .remedy("give a lower %s", Setting.BANDWIDTH));
    }
  }

  /** Puts the file's name before an error that lacks it. */
  private static RayFile located(Path path, Supplier<RayFile> reader) {
    try {
      return reader.get();
    } catch (InputException e) {
      throw String.valueOf(e.getMessage()).startsWith(path + ":") ? e : e.at(path.toString());
    }
  }
}
