package io.fadectl.sim;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import io.fadectl.Digests;
import io.fadectl.device.FrameRange;
import io.fadectl.device.RunSetup;
import io.fadectl.proto.Status;
import io.fadectl.wire.Messages;
import io.fadectl.wire.WireFormat;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One run on the simulated emulator: its queue, its position and its counts. Not thread-safe. */
final class Playout {
  private static final int MAX_GAPS = 100_000;
  private static final int REPORTED_GAPS = 4;

  private RunSetup setup;
  private boolean endMoved;
  private final WireFormat format;
  private final DeviceObserver observer;
  private final int frameBytes;
  private final int encodedBytes;

  /** Frame n waits in slot n % slots, as complex64, and the slot's tag is then n. */
  private final ByteBuffer queue;

  private final long[] tags;
  private final MessageDigest digest = Digests.sha256();
  private final ArrayDeque<FrameRange> gaps = new ArrayDeque<>();

  /** The missed frames that have not arrived since: the end of each stretch, by its first frame. */
  private final NavigableMap<Long, Long> overdue = new TreeMap<>();

  private long position;
  private long firstAbsent;
  private long queuedEnd;
  private long applied;
  private long late;

  /** It takes over the memory of the run before it, which must not be used any more. */
  Playout(
      RunSetup setup,
      WireFormat format,
      int slots,
      DeviceObserver observer,
      @Nullable Playout before) {
    this.setup = setup;
    this.format = format;
    this.observer = observer;
    frameBytes = 4 * setup.floatsPerFrame();
    encodedBytes = (int) format.frameBytes(setup.paths().size(), setup.tapsPerLink());
    tags = new long[(int) Math.max(1, Math.min(slots, setup.frames().count()))];
    Arrays.fill(tags, -1);
    int bytes = tags.length * frameBytes;
    queue =
        before != null && before.queue.capacity() >= bytes
            ? before.queue.clear()
            : ByteBuffer.allocate(bytes).order(LITTLE_ENDIAN);
    position = setup.frames().first();
  }

  RunSetup setup() {
    return setup;
  }

  /** Whether nothing has been queued or changed since it was set up. */
  boolean isUnused() {
    return queuedEnd == 0 && !endMoved;
  }

  /** Brings the end forward, but not to before the frames that have fallen due. */
  void endAt(long frame) {
    long end = Math.max(position, frame);
    if (end < setup.frames().end()) {
      endMoved = true;
      setup =
          setup.withFrames(new FrameRange(setup.frames().first(), end - setup.frames().first()));
    }
  }

  /** Queues the frames that are still to fall due. It is all or nothing: false if invalid. */
  boolean offer(long first, ByteBuffer frames) {
    int count = frames.remaining() / encodedBytes;
    if (frames.remaining() % encodedBytes != 0
        || first < setup.frames().first()
        || first > Math.min(setup.frames().end(), position + tags.length) - count) {
      return false;
    }
    long end = first + count;
    countLate(first, Math.min(end, position));
    for (long frame = first; frame < end; frame++) {
      if (frame < position) {
        frames.position(frames.position() + encodedBytes);
      } else {
        queue.position(slot(frame) * frameBytes);
        format.decode(frames, setup.paths().size(), setup.tapsPerLink(), queue);
        tags[slot(frame)] = frame;
      }
    }
    queuedEnd = Math.max(queuedEnd, end);
    return true;
  }

  /** Misses every frame before the given one. Those that are queued count as late (R11). */
  void skipTo(long frame) {
    long first = position;
    long target = Math.min(frame, setup.frames().end());
    if (target > first) {
      missUntil(target);
      for (long queued = first; queued < Math.min(target, queuedEnd); queued++) {
        if (isQueued(queued)) {
          countLate(queued, queued + 1);
        }
      }
    }
  }

  /** Applies or misses every frame before the given one. */
  void advanceTo(long frame) {
    long target = Math.min(frame, setup.frames().end());
    while (position < target) {
      if (isQueued(position)) {
        int at = slot(position) * frameBytes;
        digest.update(queue.array(), at, frameBytes);
        observer.applied(position++, queue.array(), at, frameBytes);
        applied++;
      } else {
        missUntil(position >= queuedEnd ? target : position + 1);
      }
    }
  }

  long applied() {
    return applied;
  }

  /** Whether the latest frame to fall due was missed, and none is queued. */
  boolean starved() {
    return position > queuedEnd;
  }

  void report(Status.Builder status) {
    firstAbsent = Math.max(firstAbsent, position);
    while (isQueued(firstAbsent)) {
      firstAbsent++;
    }
    long next = firstAbsent;
    while (next < queuedEnd && !isQueued(next)) {
      next++;
    }
    status
        .setPosition(position)
        .setFramesApplied(applied)
        .setFramesLate(late)
        .setWanted(Messages.range(new FrameRange(firstAbsent, next - firstAbsent)));
    Iterator<FrameRange> newestFirst = gaps.descendingIterator();
    while (newestFirst.hasNext() && status.getRecentGapsCount() < REPORTED_GAPS) {
      status.addRecentGaps(0, Messages.range(newestFirst.next()));
    }
  }

  /** Closes the digest, so it can be called once. */
  DeviceObserver.Outcome finish() {
    long missed = position - setup.frames().first() - applied;
    return new DeviceObserver.Outcome(
        applied, missed, List.copyOf(gaps), Digests.hex(digest), setup.safeState());
  }

  private void missUntil(long end) {
    boolean grows = !gaps.isEmpty() && gaps.getLast().end() == position;
    long first = grows ? gaps.removeLast().first() : position;
    gaps.add(new FrameRange(first, end - first));
    if (gaps.size() > MAX_GAPS) {
      gaps.removeFirst();
    }
    Map.Entry<Long, Long> last = overdue.lastEntry();
    overdue.put(last != null && last.getValue() == position ? last.getKey() : position, end);
    if (overdue.size() > MAX_GAPS) {
      overdue.pollFirstEntry();
    }
    position = end;
  }

  /** Counts the missed frames among those that have just arrived overdue. */
  private void countLate(long first, long end) {
    while (first < end) {
      Map.Entry<Long, Long> stretch = overdue.lowerEntry(end);
      if (stretch == null || stretch.getValue() <= first) {
        return;
      }
      long from = Math.max(first, stretch.getKey());
      long to = Math.min(end, stretch.getValue());
      late += to - from;
      overdue.remove(stretch.getKey());
      if (stretch.getKey() < from) {
        overdue.put(stretch.getKey(), from);
      }
      if (to < stretch.getValue()) {
        overdue.put(to, stretch.getValue());
      }
      end = from;
    }
  }

  private boolean isQueued(long frame) {
    return tags[slot(frame)] == frame;
  }

  private int slot(long frame) {
    return (int) (frame % tags.length);
  }
}
