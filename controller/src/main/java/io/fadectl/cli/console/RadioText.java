package io.fadectl.cli.console;

import static java.util.Objects.requireNonNullElse;

import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.run.report.RadioReport;
import io.fadectl.time.NanoClock;
import java.util.ArrayList;
import java.util.List;

/** What each radio of an emulation sent and received, for a person. */
public final class RadioText {
  private final double sampleRateHz;
  private final long beganNs = NanoClock.system().nowNs();

  /** Make it as the emulation begins. */
  public RadioText(double sampleRateHz) {
    this.sampleRateHz = sampleRateHz;
  }

  public List<String> lines(List<RadioReport> radios) {
    long elapsedNs = NanoClock.system().nowNs() - beganNs;
    List<String> lines = new ArrayList<>();
    for (RadioReport radio : radios) {
      Double powerDb = radio.levels().inputPowerDb();
      if (radio.samplesSent() != null) {
        lines.add(
            radio.node()
                + (powerDb == null ? " sent no signal" : " sent at a power of " + level(powerDb)));
      }
    }
    for (RadioReport radio : radios) {
      Long samples = radio.samplesReceived();
      if (samples != null) {
        lines.add(
            "%s received %s: %s s of signal in %s s%s"
                .formatted(
                    radio.node(),
                    Words.count(samples, "sample"),
                    Numbers.format(samples / sampleRateHz, 9),
                    Numbers.fixed(elapsedNs / 1e9, 2),
                    remarks(radio, radios)));
      }
    }
    return lines;
  }

  private static String remarks(RadioReport radio, List<RadioReport> all) {
    long senders =
        all.stream().filter(other -> !other.equals(radio) && other.samplesSent() != null).count();
    String whose = senders > 1 ? " for " + radio.levels().snrSender() : "";
    Double snrDb = radio.levels().snrWithoutChangesDb();
    long beyond = requireNonNullElse(radio.levels().samplesBeyondFullScale(), 0L);
    long missed = requireNonNullElse(radio.samplesMissed(), 0L);
    return (snrDb == null ? "" : ", at an SNR of " + level(snrDb) + whose)
        + (beyond == 0 ? "" : "; " + beyond + " were beyond its full scale")
        + (missed == 0 ? "" : "; it was not there for " + missed + " more");
  }

  private static String level(double db) {
    return Numbers.fixed(db, 1) + " dB";
  }
}
