package io.fadectl.fitting;

import io.fadectl.channel.Decibels;
import io.fadectl.device.Quantiser;
import io.fadectl.source.FrameSource;
import io.fadectl.source.Programme;
import java.util.Collections;
import java.util.Comparator;

/**
 * Turns a programme's frames into those that a device plays: adds the taps of each delay slot,
 * keeps the strongest, applies offsets and back-off, and rounds. Immutable.
 */
public final class Fit {
  private final Layout layout;
  private final Quantiser quantiser;
  private final double backOffDb;
  private final boolean reshapes;

  /** The back-off is the same for every link, so the ratios of their powers survive it. */
  public Fit(Layout layout, Quantiser quantiser, double backOffDb) {
    this.layout = layout;
    this.quantiser = quantiser;
    this.backOffDb = backOffDb;
    reshapes =
        backOffDb != 0
            || layout.tapsPerLink() != layout.programme.tapsPerLink()
            || layout.routes.stream().anyMatch(route -> route.offsetDb() != 0)
            || !layout.maps.stream().allMatch(TapMap::isIdentity);
  }

  /** The frames before the fit. */
  public Programme programme() {
    return layout.programme;
  }

  /** Whether every coefficient passes unchanged. */
  public boolean isIdentity() {
    return !reshapes && quantiser.equals(Quantiser.EXACT);
  }

  public String numberFormat() {
    return quantiser.name();
  }

  public int floatsPerFrame() {
    return 2 * layout.maps.size() * layout.tapsPerLink();
  }

  /** A source of fitted frames, up to a {@link Programme#blockFrames block} at a time. */
  public FrameSource open() {
    FrameSource source = programme().open();
    if (isIdentity()) {
      return source;
    }
    Worker worker = worker();
    float[] raw = new float[programme().blockFrames() * programme().floatsPerFrame()];
    return (first, count, out) -> {
      source.render(first, count, raw);
      worker.apply(raw, count, out);
    };
  }

  public Worker worker() {
    return new Worker();
  }

  /** The cost over blocks spread evenly through the programme, or over all of a short one. */
  public FitCost estimate() {
    Worker worker = worker();
    if (!isIdentity()) {
      int block = Math.min(64, programme().blockFrames());
      long frames = programme().times().count();
      long blocks = Math.max(8, Math.min(1000, (1 << 22) / programme().floatsPerFrame() / block));
      FrameSource source = programme().open();
      float[] raw = new float[block * programme().floatsPerFrame()];
      float[] fitted = new float[block * floatsPerFrame()];
      for (long first = 0; first < frames; first += Math.max(block, frames / blocks)) {
        int count = (int) Math.min(block, frames - first);
        source.render(first, count, raw);
        worker.apply(raw, count, fitted);
      }
    }
    return worker.cost();
  }

  /** Fits frames and adds up what it has cost. One thread at a time; it does not allocate. */
  public final class Worker {
    private final TapMap[] maps = layout.maps.toArray(TapMap[]::new);
    private final float[] gains = new float[maps.length];
    private final float[] makeUpGains = new float[maps.length];
    private final double[] powers = new double[maps.length];
    private final double[] errors = new double[maps.length];
    private final float[] ideal = new float[2 * programme().tapsPerLink()];
    private long clipped;
    private long samples;

    private Worker() {
      for (int i = 0; i < maps.length; i++) {
        gains[i] = (float) Decibels.amplitudeRatio(layout.routes.get(i).offsetDb() - backOffDb);
        makeUpGains[i] = (float) maps[i].makeUpGain();
      }
    }

    public void apply(float[] raw, int count, float[] out) {
      int width = 2 * layout.tapsPerLink();
      for (int n = 0; n < count * maps.length; n++) {
        int link = n % maps.length;
        int at = n * width;
        int kept = 2 * maps[link].keptCount();
        maps[link].add(raw, n * ideal.length, gains[link], ideal);
        for (int i = 0; i < width; i++) {
          out[at + i] = i < kept ? makeUpGains[link] * ideal[i] : 0;
        }
        clipped += quantiser.quantise(out, at, at + kept);
        samples += kept / 2;
        measure(link, out, at, kept);
      }
    }

    public FitCost cost() {
      double worst = 0;
      for (int i = 0; i < maps.length; i++) {
        worst = Math.max(worst, powers[i] > 0 ? errors[i] / powers[i] : 0);
      }
      TapMap mostChanged =
          Collections.max(
              layout.maps,
              Comparator.comparingDouble(
                  map -> Math.abs(map.spreadBeforeNs() - map.spreadAfterNs())));
      return new FitCost(
          quantiser.name(),
          quantiser.keepsPhase(),
          backOffDb,
          worst > 0 ? Decibels.ofPowerRatio(worst) : null,
          clipped,
          samples,
          layout.maps.stream().mapToDouble(TapMap::droppedShare).max().orElseThrow(),
          layout.maps.stream().mapToDouble(TapMap::largestShiftNs).max().orElseThrow(),
          mostChanged.spreadBeforeNs(),
          mostChanged.spreadAfterNs());
    }

    private void measure(int link, float[] out, int at, int kept) {
      for (int i = 0; i < 2 * maps[link].slotCount(); i += 2) {
        double real = i < kept ? out[at + i] : 0;
        double imaginary = i < kept ? out[at + i + 1] : 0;
        double power = square(ideal[i]) + square(ideal[i + 1]);
        powers[link] += power;
        errors[link] +=
            quantiser.keepsPhase()
                ? square(real - ideal[i]) + square(imaginary - ideal[i + 1])
                : square(Math.sqrt(square(real) + square(imaginary)) - Math.sqrt(power));
      }
    }
  }

  private static double square(double value) {
    return value * value;
  }
}
