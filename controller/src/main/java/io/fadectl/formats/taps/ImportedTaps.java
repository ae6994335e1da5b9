package io.fadectl.formats.taps;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.formats.arrays.ArrayContainer;
import io.fadectl.formats.arrays.ArrayFile;
import io.fadectl.formats.arrays.BinaryFormat;
import io.fadectl.formats.rays.RayFile;
import io.fadectl.formats.samples.Sigmf;
import io.fadectl.frames.Interval;
import io.fadectl.frames.StoredFrames;
import io.fadectl.model.FrameTimes;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import io.fadectl.time.Period;
import java.nio.file.Path;
import java.util.IntSummaryStatistics;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Opens any file of taps or of a ray tracer's paths, known by its content, and says how. */
public final class ImportedTaps implements AutoCloseable {
  /** Below this, 16-bit taps have no room left for fades. */
  private static final double WEAK_DB = -60;

  private static final Pattern ARRAY_NAME = Pattern.compile("(?is).*\\.(npz|mat|h5|hdf5)");

  private final StoredFrames frames;

  private ImportedTaps(StoredFrames frames) {
    this.frames = frames;
  }

  public StoredFrames frames() {
    return frames;
  }

  @Override
  public void close() {}

  /** A known format that cannot be read counts too, so that it is refused by its name. */
  public static boolean handles(Path path) {
    return ArrayFile.handles(path)
        || ARRAY_NAME.matcher(path.toString()).matches()
        || BinaryFormat.of(path).isPresent()
        || RayFile.isQd(path);
  }

  /** The frames within the interval. A single snapshot is a static channel, and fills any. */
  public static ImportedTaps read(
      Path path,
      RayFile.Given given,
      Optional<CommonGain> gain,
      Interval interval,
      Consumer<Message> notes) {
    StoredFrames whole;
    if (isPlain(path, given)) {
      whole =
          TapsFile.read(
              path, new TapsFile.Description(given.period(), given.delaysNs(), given.carrierHz()));
      notes.accept(Message.plain(reading(path, "taps", whole)));
    } else {
      RayFile rays = RayFile.read(path, given);
      whole = frames(path, rays);
      notes.accept(Message.of("%s; %s", reading(path, rays.format(), whole), rays.layout()));
    }
    String strongest = "the strongest link is at " + level(CommonGain.strongestDb(whole));
    if (gain.isPresent()) {
      notes.accept(
          Message.of(
              "%s, and every link gets a gain of %s", strongest, level(gain.get().db(whole))));
      whole = gain.get().apply(whole);
    } else if (CommonGain.strongestDb(whole) < WEAK_DB) {
      notes.accept(
          Message.of("%s, which integers may round to silence", strongest)
              .remedy(
                  "%s or, say, %s raises all links alike",
                  Setting.GAIN.to("auto"), Setting.GAIN.to("60dB")));
    }
    return new ImportedTaps(
        whole.times().count() == 1
            ? whole.held(interval)
            : whole.window(whole.range(interval.startNs(), interval.durationNs())));
  }

  /** Whether it is [frames, links, taps] in a format that is read in place. */
  private static boolean isPlain(Path path, RayFile.Given given) {
    boolean plain = Sigmf.isNamed(path);
    if (!plain && BinaryFormat.of(path).equals(Optional.of(BinaryFormat.NPY))) {
      try (ArrayContainer file = ArrayContainer.open(path)) {
        plain = file.variables().stream().allMatch(array -> array.shape().size() <= 3);
      }
    }
    if (plain && (given.delaysFile().isPresent() || given.band().bandwidthHz().isPresent())) {
      throw new InputException(
          path
              + " has taps of [frames, links, taps], whose delays are listed as in --delays"
              + " 0ns,50ns; a file of delays and --bandwidth are for a ray tracer's paths");
    }
    return plain;
  }

  private static StoredFrames frames(Path path, RayFile rays) {
    Period period = TapsFile.periodOf(path, rays.period(), rays.frames());
    int taps = rays.shape().taps();
    return new StoredFrames(
        path.toString(),
        Optional.empty(),
        rays.carrierHz().orElse(Profile.DEFAULT_CARRIER_HZ),
        new FrameTimes(0, period, rays.frames()),
        LinkPowers.describe(path, rays.links(), rays.delaysNs(), taps, rays.frames(), rays.open()),
        taps,
        rays::open);
  }

  private static String reading(Path path, String format, StoredFrames frames) {
    IntSummaryStatistics taps =
        frames.links().stream().mapToInt(link -> link.taps().size()).summaryStatistics();
    FrameTimes times = frames.times();
    return "reading %s as %s: %s of %s%s, %s"
        .formatted(
            path,
            format,
            Words.count(frames.links().size(), "link"),
            taps.getMin() < taps.getMax() ? taps.getMin() + " to " : "",
            Words.count(taps.getMax(), "tap"),
            times.count() == 1
                ? "one snapshot, which is a static channel"
                : times.count() + " frames at " + Quantity.FREQUENCY.format(times.period().hz()));
  }

  private static String level(double db) {
    return Numbers.fixed(db, 1) + " dB";
  }
}
