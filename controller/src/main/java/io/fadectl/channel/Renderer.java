package io.fadectl.channel;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Computes frames of a channel. What it holds is only a cache: any frames may be asked for in any
 * order and give the same bits, though consecutive ones are far cheaper. One thread at a time. Only
 * a change of state allocates: 32 bytes, in the beta sampler.
 */
public final class Renderer {
  /** Enough for long SIMD loops, and few enough for a tile's filters to stay in the L2 cache. */
  private static final int TAPS_PER_TILE = 512;

  private final int floatsPerFrame;
  private final Tile[] tiles;

  /** What never changes: links without fading, and the zeros after links with few taps. */
  private final float[] constants;

  private final Spans constantPlaces = new Spans();

  Renderer(Channel channel, int fromLink, int toLink) {
    floatsPerFrame = channel.floatsPerFrame();
    int floatsPerLink = 2 * channel.tapsPerLink();
    constants = new float[(toLink - fromLink) * floatsPerLink];
    Map<Tile.Grid, List<Integer>> groups = new LinkedHashMap<>();
    for (int position = fromLink; position < toLink; position++) {
      Link link = channel.links().get(position);
      int at = (position - fromLink) * floatsPerLink;
      int varying = 0;
      if (link.fading() instanceof Fading.None) {
        setUnfaded(link, at);
      } else {
        groups.computeIfAbsent(Tile.Grid.of(link), grid -> new ArrayList<>()).add(position);
        varying = 2 * link.delays().size();
      }
      if (varying < floatsPerLink) {
        constantPlaces.add(
            at + varying, position * floatsPerLink + varying, floatsPerLink - varying);
      }
    }
    tiles = cutIntoTiles(channel, groups.values());
  }

  /** Writes count frames, beginning with the given one, to the start of out. */
  public void render(FrameTimes times, long firstFrame, int count, float[] out) {
    for (int i = 0; i < count; i++) {
      constantPlaces.copy(constants, out, i * floatsPerFrame);
    }
    for (Tile tile : tiles) {
      for (int i = 0; i < count; i++) {
        tile.render(times.timeNs(firstFrame + i), out, i * floatsPerFrame);
      }
    }
  }

  private void setUnfaded(Link link, int at) {
    double gain = Decibels.amplitudeRatio(-link.pathLossDb());
    List<Tap> taps = link.delays().taps();
    for (int tap = 0; tap < taps.size(); tap++) {
      constants[at + 2 * tap] = (float) (gain * Math.sqrt(taps.get(tap).power()));
    }
  }

  private static Tile[] cutIntoTiles(Channel channel, Collection<List<Integer>> groups) {
    int linksPerTile = Math.max(1, TAPS_PER_TILE / channel.tapsPerLink());
    var scattering = new Scattering();
    List<Tile> tiles = new ArrayList<>();
    for (List<Integer> group : groups) {
      for (int from = 0; from < group.size(); from += linksPerTile) {
        int to = Math.min(group.size(), from + linksPerTile);
        tiles.add(new Tile(channel, group.subList(from, to), scattering));
      }
    }
    return tiles.toArray(Tile[]::new);
  }
}
