package io.fadectl.iq;

import io.fadectl.device.LinkId;
import io.fadectl.frames.FrameSequence;
import io.fadectl.iq.ports.IqLog;
import io.fadectl.notation.Quantity;
import io.fadectl.run.report.RadioReport;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** An output is no longer than its input, so a link's delay cuts off the input's end. */
public final class SamplesUnderWay {
  /** A shorter delay costs an input no more than its echoes do. */
  private static final int NOTICEABLE_DELAY_SAMPLES = 1000;

  private SamplesUnderWay() {}

  /** Names the link that lost most. Call it once the emulator has run to the end of its input. */
  public static void warn(FrameSequence channel, SampleEmulator emulator, IqLog log) {
    if (emulator.isEndless() || emulator.hasStalled()) {
      return;
    }
    double signalNs = emulator.furthestSample() * 1e9 / emulator.sampleRateHz();
    double leastNs = NOTICEABLE_DELAY_SAMPLES * 1e9 / emulator.sampleRateHz();
    List<RadioReport> radios = emulator.report();
    List<LinkId> ids = channel.linkIds();
    IntStream.range(0, ids.size())
        .mapToObj(i -> Map.entry(ids.get(i).whole(), channel.links().get(i).firstDelayNs()))
        .filter(link -> link.getValue() >= leastNs && isPlayed(link.getKey(), radios))
        .max(Map.Entry.comparingByValue())
        .ifPresent(
            link ->
                log.warn(
                    "link %s has a delay of %s, so %s when the output ends; let the input end with that much silence"
                        .formatted(
                            link.getKey(),
                            Quantity.TIME.format(link.getValue(), 4),
                            link.getValue() >= signalNs
                                ? "nothing has arrived"
                                : "the last of its samples are still on their way")));
  }

  private static boolean isPlayed(LinkId link, List<RadioReport> radios) {
    return radios.stream().anyMatch(r -> r.node().equals(link.sender()) && r.samplesSent() != null)
        && radios.stream()
            .anyMatch(r -> r.node().equals(link.receiver()) && r.samplesReceived() != null);
  }
}
