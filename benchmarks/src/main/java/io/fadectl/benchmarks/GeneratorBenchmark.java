package io.fadectl.benchmarks;

import io.fadectl.model.FrameTimes;
import io.fadectl.model.kernel.LoopChoice;
import io.fadectl.model.kernel.Renderer;
import io.fadectl.profile.Profile;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Taps per second on one thread, for 64 links of 8 taps with both ends at 1 m/s. */
@State(Scope.Thread)
@OperationsPerInvocation(GeneratorBenchmark.FRAMES * 64 * 8)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(value = 1, jvmArgs = "-XX:+UseSerialGC")
@SuppressWarnings("NullAway.Init") // JMH sets the fields
public class GeneratorBenchmark {
  static final int FRAMES = 64;

  @Param({"1kHz", "10kHz"})
  public String rate;

  private Renderer renderer;
  private FrameTimes times;
  private float[] frames;
  private float[] copy;
  private long next;

  @Setup
  public void load() {
    Profile profile = Profile.load(System.getProperty("profile"), warning -> {});
    renderer = new Renderer(profile.channel(), 0, profile.links().size(), LoopChoice.VECTOR);
    times = profile.withTimes(0, Profile.MAX_TIME_NS, Profile.parseRate(rate)).times();
    frames = new float[FRAMES * profile.channel().shape().floats()];
    copy = new float[frames.length];
  }

  @Benchmark
  public float[] render() {
    renderer.render(times, next, FRAMES, frames);
    next += FRAMES;
    return frames;
  }

  /** The limit: moving the same output without computing it. */
  @Benchmark
  public float[] copy() {
    System.arraycopy(frames, 0, copy, 0, frames.length);
    return copy;
  }
}
