package io.fadectl.iq;

import java.util.List;

/**
 * What one receiver picks up: the sum over its links of y[n] = Σ h_l(n / fs) · x(n − d_l), with h
 * linear between frames. One thread.
 *
 * <p>Weights are worked out anew at anchors that depend on the sample's index alone, so the output
 * has the same bits however the input is cut.
 */
final class Antenna {
  private final Taps.Feed feed;
  private final LinkFilter[] links;
  private final double samplesPerFrame;
  private final Piece piece = new Piece();
  private final float[] fromFrame;
  private final float[] toFrame;

  /** Of the next output sample. It begins below 0 by the latency. */
  private long index;

  private long frame = -1;
  private long frameStart;
  private long frameEnd = Long.MIN_VALUE;

  Antenna(Taps.Feed feed, List<SampleGrid> grids, double samplesPerFrame, int latency) {
    this.feed = feed;
    this.samplesPerFrame = samplesPerFrame;
    links = grids.stream().map(grid -> new LinkFilter(grid, latency)).toArray(LinkFilter[]::new);
    fromFrame = new float[2 * links.length * feed.tapsPerLink()];
    toFrame = new float[fromFrame.length];
    index = -latency;
  }

  long nextIndex() {
    return index;
  }

  /** Turns count samples of each link's sender into as many of the receiver. */
  void receive(float[][] inputs, int count, float[] out) {
    for (int done = 0, length; done < count; done += length, index += length) {
      if (index >= frameEnd) {
        enterFrame();
      }
      long blockStart = index - Math.floorMod(index, Piece.MAX_SAMPLES);
      long anchor = Math.max(frameStart, blockStart);
      length =
          (int) Math.min(count - done, Math.min(frameEnd, blockStart + Piece.MAX_SAMPLES) - index);
      piece.begin((int) (index - anchor), length);
      for (int i = 0; i < links.length; i++) {
        links[i].filter(
            inputs[i], done, length, anchor / samplesPerFrame - frame, 1 / samplesPerFrame, piece);
      }
      piece.store(out, done);
    }
  }

  /** Before sample 0, frame 0 stands still. */
  private void enterFrame() {
    frame = Math.max(frame + 1, (long) (index / samplesPerFrame) - 1);
    while (firstSample(frame + 1) <= index) {
      frame++;
    }
    feed.interval(frame, fromFrame, toFrame);
    for (int i = 0; i < links.length; i++) {
      links[i].enter(fromFrame, index < 0 ? fromFrame : toFrame, 2 * i * feed.tapsPerLink());
    }
    if (index < 0) {
      frame = -1;
    }
    frameStart = index < 0 ? index : firstSample(frame);
    frameEnd = firstSample(frame + 1);
  }

  private long firstSample(long ofFrame) {
    return (long) Math.ceil(ofFrame * samplesPerFrame);
  }
}
