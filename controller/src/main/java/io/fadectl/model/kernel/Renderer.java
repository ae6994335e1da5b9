package io.fadectl.model.kernel;

import io.fadectl.model.Channel;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.LinkAdjustment;
import io.fadectl.model.fading.Fading;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Computes frames of a channel. What it holds is only a cache: any frames may be asked for in any
 * order and give the same bits, though consecutive ones are far cheaper. One thread at a time. It
 * allocates nothing for a frame: only a little for a change of state, an event or a step along a
 * track.
 */
public final class Renderer {
  /** The length of the processes' blocks if a frame has {@link #HUGE_FRAME_FLOATS} or more. */
  private static final int LEAST_BLOCK_KNOTS = 32;

  private static final double HUGE_FRAME_FLOATS = 1 << 21;

  private final int fromLink;
  private final int floatsPerFrame;
  private final List<Tile> tiles = new ArrayList<>();
  private final Turn turn = new Turn();

  /** For each link from fromLink on. */
  private final Tile[] tileOf;

  /** A renderer of whole frames. */
  public Renderer(Channel channel) {
    this(channel, 0, channel.links().size());
  }

  /** It fills only the links [fromLink, toLink) of each frame, so threads can share a frame. */
  public Renderer(Channel channel, int fromLink, int toLink) {
    this.fromLink = fromLink;
    floatsPerFrame = channel.shape().floats();
    tileOf = new Tile[toLink - fromLink];
    var work = new GaussianProcesses.Workspace(mostBlockKnots(floatsPerFrame));
    List<List<Integer>> groups = groups(channel, fromLink, toLink);
    int linksPerTile = Tile.SHARED_FLOATS / channel.shape().floatsPerRow();
    for (int from = 0, to = 1; from < groups.size(); from = to++) {
      int links = groups.get(from).size();
      while (to < groups.size() && links + groups.get(to).size() <= linksPerTile) {
        links += groups.get(to++).size();
      }
      List<List<Integer>> members = groups.subList(from, to);
      var tile = new Tile(channel, members, work);
      tiles.add(tile);
      members.forEach(group -> group.forEach(position -> tileOf[position - fromLink] = tile));
    }
  }

  /** Puts an adjustment on top of a link's timeline, in place of the one imposed before. */
  public void impose(int position, LinkAdjustment adjustment) {
    tileOf[position - fromLink].gainStage(position).impose(adjustment);
  }

  /** Writes count frames, beginning with the given one, to the start of out. */
  public void render(FrameTimes times, long firstFrame, int count, float[] out) {
    for (int from = 0; from < count; ) {
      long startNs = times.timeNs(firstFrame + from);
      long nextEventNs = Long.MAX_VALUE;
      for (int i = 0; i < tiles.size(); i++) {
        nextEventNs = Math.min(nextEventNs, tiles.get(i).enter(startNs));
      }
      int frames = 0;
      for (; frames < Math.min(Turn.MOST_FRAMES, count - from); frames++) {
        turn.timesNs[frames] = times.timeNs(firstFrame + from + frames);
        if (turn.timesNs[frames] >= nextEventNs) {
          break;
        }
      }
      for (int i = 0; i < tiles.size(); i++) {
        tiles.get(i).render(turn, frames, out, from * floatsPerFrame);
      }
      from += frames;
    }
  }

  /**
   * Twice as long a block saves up to a fifth of the time, and takes twice the memory. The square
   * root shares the cost of a larger network between the two.
   */
  private static int mostBlockKnots(int floatsPerFrame) {
    return (int) (LEAST_BLOCK_KNOTS * Math.max(1, Math.sqrt(HUGE_FRAME_FLOATS / floatsPerFrame)));
  }

  /** The positions of links that can be computed together: on one grid, or all without fading. */
  private static List<List<Integer>> groups(Channel channel, int fromLink, int toLink) {
    int mostLinks = Math.max(1, KnotWindow.MOST_TAPS / channel.shape().taps());
    List<List<Integer>> groups = new ArrayList<>();
    Map<Optional<LinkBatch.Grid>, List<Integer>> latest = new HashMap<>();
    for (int position = fromLink; position < toLink; position++) {
      Optional<LinkBatch.Grid> grid =
          Optional.of(channel.links().get(position))
              .filter(link -> !(link.fading() instanceof Fading.None))
              .map(LinkBatch.Grid::of);
      List<Integer> group = latest.get(grid);
      if (group == null || group.size() == mostLinks) {
        group = new ArrayList<>();
        latest.put(grid, group);
        groups.add(group);
      }
      group.add(position);
    }
    return groups;
  }
}
