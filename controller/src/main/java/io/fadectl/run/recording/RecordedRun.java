package io.fadectl.run.recording;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.InputException;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.live.ActionLog;
import io.fadectl.frames.live.Loop;
import io.fadectl.model.Channel;
import io.fadectl.notation.FileErrors;
import io.fadectl.profile.LinkPattern;
import io.fadectl.profile.LinkTargets;
import io.fadectl.profile.Profile;
import io.fadectl.proto.RecordingV1;
import io.fadectl.text.Json;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Rebuilds what happened in a run from its recording's header, changes and report. */
public final class RecordedRun {
  /** Stands for the sample engine among the devices of a report and a recording. */
  public static final String EMULATED_URI = "emulate:";

  private final Recording recording;
  private final RecordingIndex contents;
  private final RecordingV1.Header header;

  public RecordedRun(Recording recording) {
    this.recording = recording;
    contents = recording.contents;
    header = contents.header;
  }

  /** The frames must be the recording's. They may have fewer links, times or frames a second. */
  public RunHistory history(FrameSequence frames) {
    var names = new LinkPattern(header.getLinksList().stream().map(l -> l.getName()).toList());
    JsonNode report = report();
    return new RunHistory(
        frames,
        actionLog(),
        frames.links().stream().map(link -> names.position(link.name()).orElseThrow()).toList(),
        timeZero(report),
        gaps(report));
  }

  /**
   * The actions, if this is an emulation of a profile. Its samples met a channel that was computed
   * between the frames too, so only the profile and the actions can give them again.
   */
  public Optional<ActionLog> emulatedActions() {
    return header.hasProfile()
            && header.getDevicesList().stream().anyMatch(each -> each.getUri().equals(EMULATED_URI))
        ? Optional.of(actionLog())
        : Optional.empty();
  }

  /** The result that the run reported, and then its problems, a line each. */
  List<String> outcome() {
    JsonNode report = report();
    String early = report.path("interrupted").asBoolean() ? ", and was stopped early" : "";
    String result = report.path("result").asText("unknown, as it left no report");
    List<String> lines = new ArrayList<>(List.of("the recorded run's result: " + result + early));
    report.path("problems").forEach(problem -> lines.add("  " + problem.asText()));
    return lines;
  }

  /** The run's actions, over the channel of its profile if it has one. */
  ActionLog actionLog() {
    if (header.hasProfile() && header.getModelVersion() > Channel.MODEL_VERSION) {
      throw new InputException(
          recording.path
              + " was computed with model version "
              + header.getModelVersion()
              + "; it can be replayed, but to verify or examine it, use a newer release");
    }
    try {
      FrameSequence original =
          header.hasProfile()
              ? FrameSequence.of(RecordingMessages.profile(header))
              : recording.frames(RecordingMessages.times(header, header.getScenarioFrames()));
      if (original.tapsPerLink() != header.getTapsPerLink()) {
        throw new InputException("its profile does not have the taps that its header lists");
      }
      var actionLog =
          new ActionLog(
              original,
              Optional.of(new Loop(header.getLoopFromFrame(), Profile.MAX_TIME_NS))
                  .filter(any -> header.hasLoopFromFrame()),
              Optional.of(targets(original)));
      for (RecordingV1.Change change : contents.changes) {
        actionLog.take(RecordingMessages.action(change), change.getFrame());
      }
      return actionLog;
    } catch (InputException | IllegalStateException e) {
      String cause =
          contents.damages.isEmpty()
              ? requireNonNull(e.getMessage())
              : recording.damage().get(0) + ", and the changes after it make no sense without it";
      throw new InputException(cause, e).at(recording.path.toString());
    }
  }

  /**
   * The frames that were played may not show which stored links were reciprocal; none is taken to
   * be.
   */
  private static LinkTargets targets(FrameSequence original) {
    return original
        .profile()
        .map(profile -> new LinkTargets(profile.links()))
        .orElseGet(() -> new LinkTargets(original.linkNames(), original.linkIds(), link -> false));
  }

  /** Whether the run's devices or radios had noise, which its frames do not hold. */
  public boolean hadNoise() {
    JsonNode report = report();
    return report.path("devices").valueStream().anyMatch(device -> !device.path("noise").isEmpty())
        || report
            .path("radios")
            .valueStream()
            .anyMatch(radio -> radio.path("noise_power_db").isNumber());
  }

  private JsonNode report() {
    byte[] json = contents.end.map(RecordingV1.End::getReportJson).orElse("{}").getBytes(UTF_8);
    try {
      return Json.read(recording.path + ", its report", new ByteArrayInputStream(json));
    } catch (IOException e) {
      throw FileErrors.unreadable(recording.path, e);
    }
  }

  private Optional<Instant> timeZero(JsonNode report) {
    try {
      return Optional.ofNullable(report.path("started_at").textValue()).map(Instant::parse);
    } catch (DateTimeParseException e) {
      throw new InputException(recording.path + ": its time zero is not a time in ISO 8601", e);
    }
  }

  /** A report counts a gap's frames at its device's own rate. */
  private List<RunHistory.Gap> gaps(JsonNode report) {
    List<RunHistory.Gap> gaps = new ArrayList<>();
    for (JsonNode device : report.path("devices")) {
      double periodNs = 1e9 / device.path("update_rate_hz").asDouble();
      for (JsonNode gap : device.path("gaps")) {
        long first = gap.path("first_frame").asLong();
        long end = first + gap.path("frames").asLong();
        gaps.add(
            new RunHistory.Gap(
                device.path("name").asText(),
                header.getStartNs() + Math.round(first * periodNs),
                header.getStartNs() + Math.round(end * periodNs)));
      }
    }
    return gaps;
  }
}
