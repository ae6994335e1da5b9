package io.fadectl.model.kernel;

import io.fadectl.model.Channel;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.Link;
import io.fadectl.model.LinkAdjustment;
import io.fadectl.model.fading.Fading;
import java.util.HashMap;
import java.util.Map;

/**
 * Computes frames of a channel. What it holds is only a cache: any frames may be asked for in any
 * order and give the same bits, though consecutive ones are far cheaper, and so are many at a time.
 * One thread at a time. It allocates nothing for a frame: only a little for a change of state, an
 * event or a step along a track.
 */
public final class Renderer {
  /** The length of the processes' blocks if a frame has {@link #HUGE_FRAME_FLOATS} or more. */
  private static final int LEAST_BLOCK_KNOTS = 64;

  private static final double HUGE_FRAME_FLOATS = 1 << 21;

  /** The links in a turn's rows are together about this wide. */
  private static final int ROW_FLOATS = 256;

  private final int fromLink;
  private final int floatsPerLink;
  private final int floatsPerFrame;
  private final int linksPerRow;
  private final LinkRenderer[] links;
  private final Turn turn;

  /** Antenna pairs share only their latest block of noise, so a turn must not outlast one. */
  private final long longestTurnNs;

  @SuppressWarnings("UnusedVariable") // see LinkRenderer.prefetch
  private double prefetched;

  /** A renderer of whole frames, with plain loops. */
  public Renderer(Channel channel) {
    this(channel, 0, channel.links().size(), LoopChoice.PLAIN);
  }

  /** It fills only the links [fromLink, toLink) of each frame, so threads can share a frame. */
  public Renderer(Channel channel, int fromLink, int toLink, LoopChoice choice) {
    this.fromLink = fromLink;
    floatsPerLink = channel.shape().floatsPerRow();
    floatsPerFrame = channel.shape().floats();
    links = new LinkRenderer[toLink - fromLink];
    linksPerRow = Math.max(1, Math.min(links.length, ROW_FLOATS / floatsPerLink));
    turn = new Turn(choice.loops(), floatsPerLink, linksPerRow);
    var work = new GaussianProcesses.Workspace(turn.loops, mostBlockKnots(floatsPerFrame));
    Map<KnotClock.Grid, KnotClock> clocks = new HashMap<>();
    double shortestBlockS = Double.POSITIVE_INFINITY;
    for (int i = 0; i < links.length; i++) {
      Link link = channel.links().get(fromLink + i);
      LinkMixer mixer = null;
      if (!(link.fading() instanceof Fading.None)) {
        KnotClock clock =
            clocks.computeIfAbsent(KnotClock.Grid.of(link), any -> new KnotClock(link));
        mixer = new LinkMixer(link, channel.seed(), clock, work);
        if (link.antennas().model().pairCount() > 1) {
          double knotsPerS = KnotClock.KNOTS_PER_PERIOD * link.doppler().effectiveHz();
          shortestBlockS = Math.min(shortestBlockS, mixer.blockKnots() / knotsPerS);
        }
      }
      links[i] = new LinkRenderer(link, channel.seed(), mixer);
    }
    longestTurnNs = (long) (1e9 * shortestBlockS);
  }

  /** The renderers of a whole channel take more memory than this. */
  public static long leastBytes(Channel channel) {
    int blockKnots = mostBlockKnots(channel.shape().floats());
    long floats = 0;
    for (Link link : channel.links()) {
      if (!(link.fading() instanceof Fading.None)) {
        int taps = link.delays().size();
        floats +=
            GaussianProcesses.floats(
                taps, TwoRingFilters.STRIDE, NoiseShaping.LONGEST_FILTER, blockKnots);
        floats +=
            GaussianProcesses.floats(
                taps + 1, NoiseShaping.FACTOR_STRIDE, NoiseShaping.FACTOR_FILTER, blockKnots);
      }
    }
    return floats * Float.BYTES;
  }

  /** Puts an adjustment on top of a link's timeline, in place of the one imposed before. */
  public void impose(int position, LinkAdjustment adjustment) {
    links[position - fromLink].impose(adjustment);
  }

  /** Writes count frames, beginning with the given one, to the start of out. */
  public void render(FrameTimes times, long firstFrame, int count, float[] out) {
    for (int done = 0; done < count; done += turn.count) {
      beginTurn(times, firstFrame + done, Math.min(Turn.MOST_FRAMES, count - done));
      for (int from = 0; from < links.length; from += linksPerRow) {
        int at = done * floatsPerFrame + (fromLink + from) * floatsPerLink;
        renderRows(from, Math.min(links.length, from + linksPerRow), out, at);
      }
    }
  }

  private void beginTurn(FrameTimes times, long firstFrame, int mostFrames) {
    turn.weights.forget();
    for (turn.count = 0; turn.count < mostFrames; turn.count++) {
      turn.timesNs[turn.count] = times.timeNs(firstFrame + turn.count);
      if (turn.timesNs[turn.count] - turn.timesNs[0] > longestTurnNs) {
        return;
      }
    }
  }

  /** The links come in order, as each may overwrite the {@link Loops#SLACK} after its own taps. */
  private void renderRows(int from, int to, float[] out, int at) {
    // In a loop of their own, the links wait for memory together, not in turn.
    for (int link = from; link < to; link++) {
      prefetched += links[link].prefetch();
    }
    for (int link = from; link < to; link++) {
      turn.linkAt = (link - from) * floatsPerLink;
      links[link].render(turn, floatsPerLink);
    }
    int floats = (to - from) * floatsPerLink;
    for (int frame = 0; frame < turn.count; frame++) {
      System.arraycopy(turn.rows, frame * turn.pitch, out, at + frame * floatsPerFrame, floats);
    }
  }

  /**
   * Twice as long a block saves up to a fifth of the time, and takes twice the memory. The square
   * root shares the cost of a larger network between the two.
   */
  private static int mostBlockKnots(int floatsPerFrame) {

    return (int) (LEAST_BLOCK_KNOTS * Math.max(1, Math.sqrt(HUGE_FRAME_FLOATS / floatsPerFrame)));
  }
}
