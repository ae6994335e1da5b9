package io.fadectl.run.report;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.fadectl.device.FrameRange;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.mapping.MappingCost;
import io.fadectl.model.FrameTimes;
import io.fadectl.notation.Quantity;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One device's section of a run's report; docs/report.md explains each figure. A figure that the
 * device does not confirm is null. The JSON has the nested parts flat, as it was released.
 */
public record DeviceReport(
    String name,
    String uri,
    @Nullable String identity,
    DeviceKind kind,
    int links,
    double updateRateHz,
    @JsonUnwrapped(prefix = "frames_") Frames frames,
    List<Gap> gaps,
    @JsonUnwrapped Health health,
    @JsonUnwrapped Digests digests,
    @JsonUnwrapped Timing timing,
    @JsonUnwrapped Remarks remarks,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Snr> noise,
    @JsonProperty("fit") @Nullable MappingCost mapping) {

  /** The counts of frames. Each planned frame is counted as applied, late or lost. */
  public record Frames(
      long planned,
      @Nullable Long applied,
      @Nullable Long late,
      @Nullable Long lost,
      @Nullable Long sent,
      long overdue,
      long resent) {}

  /**
   * What went wrong with the device and its line, and how it ended.
   *
   * @param failure what the device did not recover from
   */
  public record Health(
      boolean connected,
      @Nullable Long messagesRejected,
      int reconnects,
      int restarts,
      List<Fault> faults,
      @Nullable String failure,
      boolean endConfirmed,
      @Nullable Boolean safeStateConfirmed) {}

  /**
   * The digests of the device's frames: before the mapping, after it, and as the device applied
   * them.
   */
  public record Digests(
      @Nullable String digest, @Nullable String sentDigest, @Nullable String deviceDigest) {}

  /**
   * How well the device and the host kept time.
   *
   * @param lateCauses how many of the late frames each cause accounts for
   */
  public record Timing(
      boolean masterClock,
      @Nullable Double skewMs,
      @Nullable Double hostSkewMs,
      @Nullable Double queueMarginMs,
      @Nullable Lateness sendLatenessUs,
      Map<LateCause, Long> lateCauses) {}

  /** What the driver says in words; see the methods of the same names in {@code Device}. */
  public record Remarks(List<String> notes, List<String> unconfirmed, List<String> alarms) {}

  /**
   * The noise at a receiver.
   *
   * @param link from the sender that the SNR refers to
   * @param snrDb at that link's path loss, without a sweep's
   * @param bandwidthHz null for the device's whole band
   */
  public record Snr(String link, double snrDb, @Nullable Double bandwidthHz) {
    public String describe() {
      return "noise for an SNR of %s on %s, within %s"
          .formatted(
              Quantity.LEVEL.format(snrDb),
              link,
              bandwidthHz == null
                  ? "the device's whole band"
                  : Quantity.FREQUENCY.format(bandwidthHz));
    }
  }

  /** Frames that were not played. The time is the channel's. */
  public record Gap(long firstFrame, long frames, double timeS, double durationS) {
    public static Gap of(FrameRange range, FrameSequence sequence) {
      FrameTimes times = sequence.times();
      return new Gap(
          range.first(),
          range.count(),
          sequence.channelTimeNs(range.first()) / 1e9,
          (times.timeNs(range.end()) - times.timeNs(range.first())) / 1e9);
    }
  }

  /** A fault, at the channel time when it was noticed. */
  public record Fault(double timeS, String cause) {}

  /** How long after their deadlines frames were handed to the driver. */
  public record Lateness(double median, double p99, double p999, double max) {}
}
