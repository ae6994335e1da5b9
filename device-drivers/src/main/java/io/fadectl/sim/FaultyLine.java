package io.fadectl.sim;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import io.fadectl.transport.Connection;
import java.io.IOException;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;

/** A simulated device's end of a connection, with its {@link Faults} applied. */
public final class FaultyLine implements Connection {
  private static final byte[] BOOT_LOG =
      "\r\nboot: checking memory...\0\u00ff ok\r\n".getBytes(ISO_8859_1);
  private static final long BOOT_LOG_EVERY_NS = 100 * Times.MS;

  private final Connection line;
  private final boolean serial;
  private final Faults faults;
  private final LongSupplier runTimeNs;
  private final NanoClock clock;
  private final SplittableRandom random;

  /** Booting starts with the first byte: that is how a device notices its port being opened. */
  private OptionalLong bootedNs = OptionalLong.empty();

  private long nextLogNs;
  private long bytesToNextError;

  /** A serial line has no connection to lose, so a cut one swallows bytes instead. */
  public FaultyLine(
      Connection line, boolean serial, Faults faults, LongSupplier runTimeNs, NanoClock clock) {
    this.line = line;
    this.serial = serial;
    this.faults = faults;
    this.runTimeNs = runTimeNs;
    this.clock = clock;
    // The time makes a new connection's errors fall elsewhere than the last one's.
    random = new SplittableRandom(faults.seed() + Math.max(0, runTimeNs.getAsLong()));
    bytesToNextError = gapBytes();
  }

  @Override
  public int read(byte[] into, long timeoutNs) throws IOException {
    if (faults.stalls().cover(runTimeNs.getAsLong())) {
      clock.sleepUntil(clock.nowNs() + Math.min(timeoutNs, Times.MS));
      return 0;
    }
    int length = line.read(into, timeoutNs);
    if (cut() || booting(length)) {
      return 0;
    }
    corrupt(into, length);
    return length;
  }

  @Override
  public void write(byte[] bytes, int length) throws IOException {
    if (!cut()) {
      byte[] sent = faults.corruptShare() > 0 ? Arrays.copyOf(bytes, length) : bytes;
      corrupt(sent, length);
      line.write(sent, length);
    }
  }

  @Override
  public boolean congested() {
    return line.congested();
  }

  @Override
  public void close() {
    line.close();
  }

  private boolean cut() throws IOException {
    long timeNs = runTimeNs.getAsLong();
    boolean cut = faults.drops().cover(timeNs) || faults.reboots().cover(timeNs);
    if (cut && !serial) {
      throw new IOException("the line is cut");
    }
    return cut;
  }

  private boolean booting(int bytesRead) throws IOException {
    long nowNs = clock.nowNs();
    if (bootedNs.isEmpty() && bytesRead > 0) {
      bootedNs = OptionalLong.of(nowNs + faults.bootNs());
    }
    boolean booting = nowNs < bootedNs.orElse(nowNs);
    if (booting && serial && nowNs >= nextLogNs) {
      nextLogNs = nowNs + BOOT_LOG_EVERY_NS;
      line.write(BOOT_LOG, BOOT_LOG.length);
    }
    return booting;
  }

  private void corrupt(byte[] bytes, int length) {
    while (bytesToNextError < length) {
      bytes[(int) bytesToNextError] ^= (byte) random.nextInt(1, 256);
      bytesToNextError += 1 + gapBytes();
    }
    bytesToNextError -= length;
  }

  /** How many good bytes come before the next bad one: a geometric distribution. */
  private long gapBytes() {
    return faults.corruptShare() == 0
        ? Long.MAX_VALUE
        : (long)
            Math.min(0x1p62, Math.log1p(-random.nextDouble()) / Math.log1p(-faults.corruptShare()));
  }
}
