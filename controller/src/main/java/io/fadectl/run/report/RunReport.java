package io.fadectl.run.report;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.device.SafeState;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.PlayedSnr;
import io.fadectl.notation.Words;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a run played and what it did not; docs/report.md explains each figure. Frame counts are sums
 * over the devices, and null if any device does not confirm its own. The JSON has the nested parts
 * flat.
 *
 * @param result as it was released: a failed test is "degraded" here, unlike in {@link #verdict}
 * @param source the full path of the file that was played, or "shipped"
 * @param pace null unless a test ran while samples passed
 */
public record RunReport(
    int version,
    @JsonUnwrapped(prefix = "fadectl_") Release release,
    Verdict result,
    List<String> problems,
    boolean interrupted,
    @JsonUnwrapped Settings settings,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String source,
    @Nullable String startedAt,
    @JsonUnwrapped(prefix = "frames_") Frames frames,
    int reconnects,
    @JsonUnwrapped Digests digests,
    List<Check> checks,
    List<JsonNode> changes,
    List<DeviceReport> devices,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<RadioReport> radios,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<PlayedSnr> snrs,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Pace pace) {
  private static final int VERSION = 1;

  /** What was asked for. */
  public record Settings(
      String profile,
      @Nullable Long seed,
      @Nullable Integer modelVersion,
      double startS,
      double updateRateHz,
      double leadMs,
      String safeState) {
    public static Settings of(FrameSequence sequence, long leadNs, SafeState safeState) {
      Optional<FrameSequence.Origin> origin = sequence.origin();
      return new Settings(
          sequence.name(),
          origin.map(FrameSequence.Origin::seed).orElse(null),
          origin.map(FrameSequence.Origin::modelVersion).orElse(null),
          sequence.times().startNs() / 1e9,
          sequence.times().period().hz(),
          leadNs / 1e6,
          Words.label(safeState));
    }
  }

  /** The devices' counts, added up. */
  public record Frames(
      long planned, @Nullable Long applied, @Nullable Long late, @Nullable Long lost) {}

  /**
   * The digest of all links' frames and, if the bench has only one device, the digest of what that
   * device applied.
   *
   * @param playedDigest see {@link PlayedDigest}
   */
  public record Digests(
      @Nullable String digest, @Nullable String playedDigest, @Nullable String deviceDigest) {}

  /**
   * What was found wrong with a device's run, or by one of the run's own checks.
   *
   * @param blamesTest whether the problems are those of the user's test, and not the channel's
   */
  public record Check(String name, List<String> problems, @JsonIgnore boolean blamesTest) {
    public Check(String name, List<String> problems) {
      this(name, problems, false);
    }
  }

  /** An engine's report. The result and the totals follow from the checks and the devices. */
  public static RunReport of(
      Settings settings,
      @Nullable String startedAt,
      boolean interrupted,
      @Nullable String digest,
      List<Check> checks,
      List<DeviceReport> devices,
      List<RadioReport> radios) {
    return new RunReport(
        VERSION,
        Release.THIS,
        result(checks, devices),
        problems(checks),
        interrupted,
        settings,
        null,
        startedAt,
        new Frames(
            devices.stream().mapToLong(device -> device.frames().planned()).sum(),
            sum(devices, DeviceReport.Frames::applied),
            sum(devices, DeviceReport.Frames::late),
            sum(devices, DeviceReport.Frames::lost)),
        devices.stream().mapToInt(device -> device.health().reconnects()).sum(),
        new Digests(
            digest, null, devices.size() == 1 ? devices.get(0).digests().deviceDigest() : null),
        checks,
        List.of(),
        devices,
        radios,
        List.of(),
        null);
  }

  /** With what a job knows besides its engine. */
  public RunReport with(
      @Nullable String file,
      List<JsonNode> liveChanges,
      List<PlayedSnr> playedSnrs,
      List<Check> more) {
    List<Check> all = Stream.concat(checks.stream(), more.stream()).toList();
    return new RunReport(
        version,
        release,
        result(all, devices),
        problems(all),
        interrupted,
        settings,
        file,
        startedAt,
        frames,
        reconnects,
        digests,
        all,
        liveChanges,
        devices,
        radios,
        playedSnrs,
        pace);
  }

  /** With its {@link PlayedDigest}, once the channel has been played. */
  public RunReport withPlayedDigest(FrameSequence channel) {
    var all = new Digests(digests.digest(), PlayedDigest.of(this, channel), digests.deviceDigest());
    return new RunReport(
        version,
        release,
        result,
        problems,
        interrupted,
        settings,
        source,
        startedAt,
        frames,
        reconnects,
        all,
        checks,
        changes,
        devices,
        radios,
        snrs,
        pace);
  }

  public RunReport withPace(@Nullable Pace measured) {
    return new RunReport(
        version,
        release,
        result,
        problems,
        interrupted,
        settings,
        source,
        startedAt,
        frames,
        reconnects,
        digests,
        checks,
        changes,
        devices,
        radios,
        snrs,
        measured);
  }

  /** By the name of each link that noise refers to, its SNR at its own path loss. */
  public Map<String, Double> statedSnrsDb() {
    Map<String, Double> all = new LinkedHashMap<>();
    devices.forEach(device -> device.noise().forEach(snr -> all.put(snr.link(), snr.snrDb())));
    for (RadioReport radio : radios) {
      Optional.ofNullable(radio.levels().snrWithoutChangesDb())
          .ifPresent(db -> all.put(radio.levels().snrSender() + ":" + radio.node(), db));
    }
    return all;
  }

  public Verdict verdict() {
    return verdict(checks, devices);
  }

  private static Verdict verdict(List<Check> checks, List<DeviceReport> devices) {
    return Verdict.of(checks, devices.stream().anyMatch(each -> each.health().failure() != null));
  }

  private static Verdict result(List<Check> checks, List<DeviceReport> devices) {
    Verdict verdict = verdict(checks, devices);
    return verdict == Verdict.FAILED ? Verdict.DEGRADED : verdict;
  }

  private static List<String> problems(List<Check> checks) {
    return checks.stream().flatMap(check -> check.problems().stream()).toList();
  }

  private static @Nullable Long sum(
      List<DeviceReport> devices, Function<DeviceReport.Frames, @Nullable Long> count) {
    List<@Nullable Long> counts = devices.stream().map(DeviceReport::frames).map(count).toList();
    return counts.contains(null) ? null : counts.stream().mapToLong(Objects::requireNonNull).sum();
  }
}
