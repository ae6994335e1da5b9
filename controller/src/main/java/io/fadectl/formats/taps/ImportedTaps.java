package io.fadectl.formats.taps;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.formats.Signature;
import io.fadectl.formats.arrays.ArrayContainer;
import io.fadectl.formats.arrays.ArrayFile;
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

/** Opens any file of taps or of a ray tracer's paths, known by its content, and says how. */
public final class ImportedTaps implements AutoCloseable {
  /** Below this, 16-bit taps have no room left for fades. */
  private static final double WEAK_DB = -60;

  private final StoredFrames frames;
  private final Runnable release;

  private ImportedTaps(StoredFrames frames, Runnable release) {
    this.frames = frames;
    this.release = release;
  }

  /** Until {@link #close}, any number of threads may each open a source and read it. */
  public StoredFrames frames() {
    return frames;
  }

  /** Closes a file that is read in place. Any other was closed when it had been read. */
  @Override
  public void close() {
    release.run();
  }

  /** A known format that cannot be read counts too, so that it is refused by its name. */
  public static boolean handles(Path path) {
    return Sigmf.isNamed(path)
        || Words.lower(path.toString()).endsWith(".mat")
        || ArrayContainer.recognises(path)
        || RayFile.isQd(path);
  }

  /** The frames within the interval. A single snapshot is a static channel, and fills any. */
  public static ImportedTaps read(
      Path path,
      RayFile.Given given,
      Optional<CommonGain> gain,
      Interval interval,
      Consumer<Message> notes) {
    Optional<ArrayFile> plain = plainTaps(path, given);
    if (plain.isEmpty()) {
      RayFile rays = RayFile.read(path, given);
      StoredFrames whole = frames(path, rays);
      notes.accept(Message.of("%s; %s", reading(path, rays.format(), whole), rays.layout()));
      return new ImportedTaps(within(interval, amplified(whole, gain, notes)), () -> {});
    }
    var file = new TapsFile(plain.get(), given);
    try {
      StoredFrames whole = file.read();
      notes.accept(Message.plain(reading(path, "taps", whole)));
      return new ImportedTaps(within(interval, amplified(whole, gain, notes)), file::close);
    } catch (RuntimeException | Error e) {
      file.close();
      throw e;
    }
  }

  private static StoredFrames amplified(
      StoredFrames whole, Optional<CommonGain> gain, Consumer<Message> notes) {
    String strongest = "the strongest link is at " + level(CommonGain.strongestDb(whole));
    if (gain.isPresent()) {
      notes.accept(
          Message.of(
              "%s, and every link gets a gain of %s", strongest, level(gain.get().db(whole))));
      return gain.get().apply(whole);
    }
    if (CommonGain.strongestDb(whole) < WEAK_DB) {
      notes.accept(
          Message.of("%s, which integers may round to silence", strongest)
              .remedy(
                  "%s or, say, %s raises all links alike",
                  Setting.GAIN.to("auto"), Setting.GAIN.to("60dB")));
    }
    return whole;
  }

  private static StoredFrames within(Interval interval, StoredFrames whole) {
    return whole.times().count() == 1
        ? whole.held(interval)
        : whole.window(whole.range(interval.startNs(), interval.durationNs()));
  }

  /** The array, if it is [frames, links, taps] in a format that is read in place. */
  private static Optional<ArrayFile> plainTaps(Path path, RayFile.Given given) {
    boolean sigmf = Sigmf.isNamed(path);
    if (sigmf && !given.axes().isEmpty()) {
      throw new InputException(RayFile.HAS_OWN_AXES).at(path.toString());
    }
    Optional<ArrayFile> plain =
        Optional.of(path)
            .filter(name -> sigmf || Signature.NPY.matches(name))
            .map(ArrayFile::open)
            .filter(array -> sigmf || array.shape().contains(0L) || RayFile.isPlain(array, given));
    if (plain.isPresent()
        && (given.delaysFile().isPresent() || given.band().bandwidthHz().isPresent())) {
      throw new InputException(
          Message.of(
              "%s has taps of [frames, links, taps], whose delays are listed as in %s; a file of"
                  + " delays and %s are for a ray tracer's paths",
              path, Setting.DELAYS.to("0ns,50ns"), Setting.BANDWIDTH));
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
        LinkPowers.describe(
            path,
            rays.links(),
            rays.delaysNs(),
            taps,
            rays.frames(),
            link -> rays.holds(),
            rays.source()),
        taps,
        rays::source);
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
