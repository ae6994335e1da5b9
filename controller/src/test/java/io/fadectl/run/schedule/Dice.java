package io.fadectl.run.schedule;

import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSource;
import io.fadectl.frames.StoredFrames;
import io.fadectl.profile.Profile;
import io.fadectl.time.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** A test's random choices, with the story of those that matter for a failure's message. */
public final class Dice {
  public final SplittableRandom random;
  public final List<String> story = new ArrayList<>();

  /** Whether anything was made to go wrong. */
  public boolean disturbed;

  /** Whether a planted bug has thrown. */
  public volatile boolean bugStruck;

  public Dice(long seed) {
    random = new SplittableRandom(seed);
    story.add("seed " + seed);
  }

  public boolean chance(double probability) {
    return random.nextDouble() < probability;
  }

  @SafeVarargs
  public final <T> T pick(T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  public void disturb(Object what) {
    disturbed = true;
    story.add(what.toString());
  }

  public void strike() {
    bugStruck = true;
    throw new ArithmeticException("planted");
  }

  /** The frames, but a random one of them throws on one of these threads. */
  public FrameSequence failingOn(FrameSequence whole, long frames, String... threads) {
    long frame = random.nextLong(frames);
    String failing = chance(0.5) ? threads[0] : threads[1];
    return new StoredFrames(
        "failing",
        whole.origin(),
        whole.carrierHz(),
        whole.times(),
        whole.links(),
        1,
        () -> {
          FrameSource source = whole.open();
          return (first, count, out) -> {
            if (first + count > frame && Thread.currentThread().getName().equals(failing)) {
              strike();
            }
            source.render(first, count, out);
          };
        });
  }

  long instantNs(Profile profile) {
    return random.nextLong(profile.durationNs() + 100 * Times.MS);
  }

  /** From 2 ms to 8 s, evenly on a logarithmic scale. */
  long lengthNs() {
    return Math.round(2e6 * Math.pow(4000, random.nextDouble()));
  }
}
