package io.fadectl.frames;

import io.fadectl.device.FrameShape;
import io.fadectl.model.LinkAdjustment;
import io.fadectl.model.numerics.Decibels;
import java.util.Arrays;

/** Stored frames with a loss or a block on some links. Their fading cannot be changed. */
public final class ScaledLinks implements FrameSource {
  private final FrameSource source;
  private final int floatsPerLink;
  private final float[] amplitudes;

  public ScaledLinks(FrameSource source, FrameShape shape) {
    this.source = source;
    floatsPerLink = shape.floatsPerRow();
    amplitudes = new float[shape.floats() / floatsPerLink];
    Arrays.fill(amplitudes, 1);
  }

  @Override
  public void adjust(int link, LinkAdjustment adjustment) {
    amplitudes[link] =
        adjustment.blocked() ? 0 : (float) Math.sqrt(Decibels.powerRatio(-adjustment.lossDb()));
  }

  @Override
  public void render(long firstFrame, int count, float[] out) {
    source.render(firstFrame, count, out);
    for (int row = 0; row < count * amplitudes.length; row++) {
      float amplitude = amplitudes[row % amplitudes.length];
      for (int i = row * floatsPerLink; amplitude != 1 && i < (row + 1) * floatsPerLink; i++) {
        out[i] *= amplitude;
      }
    }
  }
}
