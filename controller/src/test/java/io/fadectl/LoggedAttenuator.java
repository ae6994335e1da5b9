package io.fadectl;

import io.fadectl.time.Times;
import java.io.IOException;

/** A Mini-Circuits attenuator on loopback that keeps what it was last set to. */
public final class LoggedAttenuator implements AutoCloseable {
  public static final double MUTED_DB = 95;

  /** A link that such a unit can play, at 5 frames a second. */
  public static final String PROFILE =
      """
      update_rate: 5 Hz
      duration: 60 s
      nodes: [{name: a, role: tx, speed: 0.05 m/s}, {name: b, role: rx}]
      defaults: {fading: rayleigh, path_loss: 30 dB, ambient_doppler: 0.5 Hz}
      """;

  /** Of channel 1. */
  public volatile double attenuationDb = MUTED_DB;

  public volatile boolean refusesSettings;

  /** From a setting's arrival to its effect. */
  public volatile long latencyNs;

  private final ScriptedUnit unit = new ScriptedUnit("\n", "\r\n", line -> answer(line) + "\n\r");

  public LoggedAttenuator() throws IOException {}

  public String uri() {
    return unit.uri("minicircuits");
  }

  @Override
  public void close() throws IOException {
    unit.close();
  }

  private String answer(String line) {
    if (line.contains("SETATT")) {
      Times.sleep(latencyNs);
      if (!refusesSettings && line.contains("CHAN:1:")) {
        attenuationDb = Double.parseDouble(line.substring(line.lastIndexOf(':') + 1));
      }
      return refusesSettings ? "0" : "1";
    }
    if (line.endsWith("ATT?")) {
      return line.contains("CHAN:1")
          ? "" + attenuationDb
          : line.contains("CHAN") ? "95.0" : attenuationDb + " 95.0 95.0 95.0";
    }
    return line.endsWith("MN?") ? "MN=RC4DAT-6G-95" : "SN=1";
  }
}
