package io.fadectl.iq.taps;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import io.fadectl.Monitors;
import io.fadectl.device.FrameShape;
import io.fadectl.device.LinkId;
import io.fadectl.device.Noise;
import io.fadectl.device.RunSetup;
import io.fadectl.device.SafeState;
import io.fadectl.notation.Quantity;
import io.fadectl.sim.DeviceObserver;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The frames that a simulated device applies in one run. Samples wait for their frames, so the
 * result does not depend on how the radios' pace varies. Thread-safe.
 */
public final class StreamedTaps implements DeviceObserver, TapSource {
  /** Radios that fall further behind than this many floats of frames skip to the oldest kept. */
  private static final int KEPT_FLOATS = 1 << 24;

  private final Consumer<String> problems;
  private @Nullable RunSetup setup;
  private float[] ring = new float[0];
  private int width;
  private int slots;

  /** Counted from the run's first frame. */
  private long count;

  private LongConsumer endListener = lengthNs -> {};
  private boolean over;
  private boolean overrun;

  public StreamedTaps(Consumer<String> problems) {
    this.problems = problems;
  }

  @Override
  public synchronized void started(RunSetup run) {
    if (setup == null && !over) {
      setup = run;
      width = run.floatsPerFrame();
      slots = (int) Math.max(2, Math.min(run.frames().count(), KEPT_FLOATS / width));
      ring = new float[slots * width];
      notifyAll();
    }
  }

  @Override
  public synchronized void applied(long frame, byte[] bytes, int offset, int length) {
    if (!over) {
      holdUntil(frame - setup().frames().first());
      ByteBuffer.wrap(bytes, offset, length)
          .order(LITTLE_ENDIAN)
          .asFloatBuffer()
          .get(ring, at(count++), width);
      notifyAll();
    }
  }

  @Override
  public synchronized void ended(DeviceObserver.Outcome outcome) {
    if (!over) {
      holdUntil(outcome.applied() + outcome.missed());
    }
    close();
  }

  /** No more frames will come. */
  public synchronized void close() {
    over = true;
    if (setup != null) {
      endListener.accept(setup.period().timeNs(count));
    }
    notifyAll();
  }

  /** Waits for the run to start; false if it never will. */
  public synchronized boolean awaitStart() {
    Monitors.await(this, () -> setup != null || over);
    return setup != null;
  }

  /** Is told the run's length in nanoseconds, before any sample beyond it gets its taps. */
  public synchronized void onEnd(LongConsumer listener) {
    endListener = listener;
    if (over) {
      close();
    }
  }

  /** The device does not know the links' mean gains, so its own SNR refers to a gain of 1. */
  @Override
  public List<TapSource.Link> links() {
    var paths = setup().paths();
    List<LinkId> ids = LinkId.parseAll(paths.stream().map(path -> path.link()).toList());
    return IntStream.range(0, ids.size())
        .mapToObj(
            i -> new TapSource.Link(paths.get(i).link(), ids.get(i), paths.get(i).delaysNs(), 1))
        .toList();
  }

  @Override
  public Map<String, Noise> noise() {
    return setup().noise().stream()
        .collect(toMap(noise -> setup().pathOf(noise).link(), noise -> noise));
  }

  @Override
  public synchronized long mutedFromNs() {
    return over && setup().safeState() == SafeState.MUTE
        ? setup().period().timeNs(count)
        : Long.MAX_VALUE;
  }

  @Override
  public double carrierHz() {
    return setup().carrierHz();
  }

  @Override
  public List<TapSegments> open(
      List<Integer> positions, double sampleRateHz, Consumer<String> warnings) {
    return InterpolatedSegments.of(
        new FrameWindow(
            (frame, into) -> read(positions, frame, into), positions.size(), setup().tapsPerLink()),
        positions.stream().map(links()::get).toList(),
        link -> false,
        setup().period(),
        sampleRateHz,
        warnings);
  }

  /** As {@link FrameWindow.Reader#read}, for the links at these positions. */
  private synchronized boolean read(List<Integer> positions, long frame, float[] into) {
    Monitors.await(this, () -> count > frame || over);
    if (count == 0 || (frame >= count && setup().safeState() == SafeState.MUTE)) {
      Arrays.fill(into, 0);
      return false;
    }
    if (frame < count - slots && !overrun) {
      overrun = true;
      problems.accept(
          "the samples have fallen more than "
              + Quantity.formatNs(setup().period().timeNs(slots))
              + " behind the controller, so they now meet later taps than their own");
    }
    int floats = FrameShape.of(setup()).floatsPerRow();
    for (int i = 0; i < positions.size(); i++) {
      System.arraycopy(ring, at(kept(frame)) + positions.get(i) * floats, into, i * floats, floats);
    }
    return frame < count;
  }

  /** A missed frame leaves the coefficients as they were. */
  private void holdUntil(long frame) {
    for (; count < frame; count++) {
      System.arraycopy(ring, at(count - 1), ring, at(count), width);
    }
  }

  private long kept(long frame) {
    return Math.max(count - slots, Math.min(frame, count - 1));
  }

  private int at(long frame) {
    return Math.floorMod(frame, slots) * width;
  }

  private synchronized RunSetup setup() {
    return requireNonNull(setup);
  }
}
