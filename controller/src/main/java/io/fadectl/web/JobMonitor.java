package io.fadectl.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fadectl.device.LinkId;
import io.fadectl.frames.BandPower;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.FrameSource;
import io.fadectl.frames.live.Action;
import io.fadectl.frames.live.ActionLog;
import io.fadectl.measure.LinkGain;
import io.fadectl.measure.plot.FloorPlan;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.LinkAdjustment;
import io.fadectl.model.LinkChange;
import io.fadectl.model.LinkState;
import io.fadectl.model.fading.ForcedFading;
import io.fadectl.model.fading.Sosf;
import io.fadectl.notation.Words;
import io.fadectl.profile.LinkPattern;
import io.fadectl.run.Job;
import io.fadectl.text.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a job is playing now. It computes the frames that it shows itself, so it never delays the
 * threads that feed the devices. One thread.
 */
final class JobMonitor {
  /** At most this many links are shown. Those beyond can still be adjusted. */
  static final int MAX_LINKS = 4096;

  private static final int MAX_HISTORIES = 64;
  private static final int WARM_UP_ROUNDS = 10;

  /**
   * One link at the current frame.
   *
   * @param pairOf the link, if this is one of its antenna pairs
   * @param gainDb the mean power over its signal bandwidth, or else of all its taps; null if they
   *     are zero
   * @param state like a and b, of the model; "stored" and null for frames that have none
   * @param lossDb like blocked and fading, the live adjustment alone, without the timeline's
   * @param totalLossDb the mean loss now: path loss, shadowing, the timeline's and the live one
   */
  record LinkView(
      String name,
      @Nullable String pairOf,
      @Nullable Double gainDb,
      String state,
      @Nullable Double a,
      @Nullable Double b,
      double lossDb,
      boolean blocked,
      JsonNode fading,
      double timelineLossDb,
      double totalLossDb) {}

  private final Job job;
  private final FrameSequence channel;
  private final List<LinkId> ids;
  private final FrameSequence shown;
  private final FrameSource source;
  private final float[] frame;
  private final List<LinkPlan> plans;
  private final List<BandPower> bands;
  private final LinkPattern names;
  private final GainScale gainScale;
  private final Optional<FloorPlan> floorPlan;
  private final Map<Integer, LinkHistory> histories = new LinkedHashMap<>(16, 0.75f, true);

  JobMonitor(Job job) {
    this.job = job;
    channel = job.channel();
    ids = channel.linkIds();
    List<Integer> first = IntStream.range(0, Math.min(MAX_LINKS, ids.size())).boxed().toList();
    shown = job.actionLog().sequence().select(first, channel.times().period());
    source = shown.open();
    frame = new float[shown.shape().floats()];
    plans = LinkPlan.of(channel, first);
    bands = LinkGain.IN_BAND.bands(shown.links());
    names = new LinkPattern(channel.linkNames(), ids);
    gainScale = GainScale.of(plans);
    floorPlan = channel.profile().flatMap(FloorPlan::of);
  }

  Job job() {
    return job;
  }

  int shownLinks() {
    return plans.size();
  }

  /** Runs the code of the views, and of a change, so that neither loads classes during a run. */
  void warmUp() {
    var scratch =
        new ActionLog(channel.select(List.of(0), channel.times().period()), Optional.empty(), true);
    var change = new Action.Adjust("*", false, new LinkChange(0.0, false, ForcedFading.Word.AUTO));
    for (int i = 0; i < WARM_UP_ROUNDS; i++) {
      var unused =
          Json.line(List.of(status(), links(), history(0), scratch.take(change, 0).json()));
    }
  }

  ObjectNode status() {
    long now = job.commitCurrentFrame();
    FrameTimes times = channel.times();
    ObjectNode status =
        Json.object()
            .put("phase", job.phase().toString())
            .put("frame", now)
            .put("time_s", job.actionLog().channelTimeNs(now) / 1e9)
            .put("end_s", Math.max(times.endNs(), job.actionLog().channelTimeNs(now)) / 1e9)
            .put("links", ids.size())
            .put("loops", job.actionLog().loop().isPresent())
            .put("steerable", job.actionLog().isSteerable())
            .put(
                "seed_text",
                channel.origin().map(origin -> Long.toString(origin.seed())).orElse(null));
    status.set("gain_scale", Json.tree(gainScale));
    ObjectNode report = (ObjectNode) Json.tree(job.report());
    report
        .get("devices")
        .forEach(device -> ((ObjectNode) device).remove(List.of("gaps", "faults")));
    return status.setAll(report.remove(List.of("version", "checks", "changes", "interrupted")));
  }

  List<LinkView> links() {
    long now = job.commitCurrentFrame();
    long timeNs = job.actionLog().channelTimeNs(now);
    source.render(now, 1, frame);
    int width = shown.shape().floatsPerRow();
    List<LinkView> views = new ArrayList<>();
    for (int link = 0; link < plans.size(); link++) {
      double power = bands.get(link).level(frame, link * width);
      LinkAdjustment live = job.actionLog().adjustment(link, now);
      LinkPlan.Moment planned = plans.get(link).at(timeNs, live);
      Optional<Sosf> sosf = planned.state().map(LinkState::sosf);
      LinkId id = ids.get(link);
      views.add(
          new LinkView(
              shown.links().get(link).name(),
              id.isPair() ? id.whole().toString() : null,
              LinkHistory.decibels(power),
              planned.state().map(LinkState::label).orElse("stored"),
              sosf.map(shares -> LinkHistory.rounded(shares.a(), 1000)).orElse(null),
              sosf.map(shares -> LinkHistory.rounded(shares.b(), 1000)).orElse(null),
              live.lossDb(),
              live.blocked(),
              Action.json(live.forcing()),
              LinkHistory.rounded(
                  planned
                      .state()
                      .map(state -> state.condition().lossDb() - live.lossDb())
                      .orElse(0.0),
                  100),
              LinkHistory.rounded(0 - planned.meanGainDb(), 100)));
    }
    return views;
  }

  boolean hasFloorPlan() {
    return floorPlan.isPresent();
  }

  /** Where the nodes are now, as an SVG picture that marks the link at a position. */
  String floorPlan(OptionalInt link) {
    long timeNs = job.actionLog().channelTimeNs(job.commitCurrentFrame());
    return floorPlan
        .orElseThrow(() -> new HttpError(404, "no node of this channel has a position"))
        .live(
            timeNs,
            link.stream().mapToObj(channel.profile().orElseThrow().links()::get).findFirst())
        .svg();
  }

  OptionalInt find(String link) {
    return names.position(link).map(OptionalInt::of).orElse(OptionalInt.empty());
  }

  /** The position of a link that must exist. */
  int position(String name) {
    return find(name).orElseThrow(() -> new HttpError(404, unknown(name)));
  }

  private String unknown(String name) {
    return ids.stream()
        .filter(row -> row.whole().toString().equals(name))
        .findFirst()
        .map(pair -> "%s has several antenna pairs; name one, such as %s".formatted(name, pair))
        .orElse("there is no link " + Words.quote(name));
  }

  LinkHistory.View history(int position) {
    LinkHistory history =
        histories.computeIfAbsent(
            position, unused -> new LinkHistory(job.actionLog(), channel, position));
    if (histories.size() > MAX_HISTORIES) {
      histories.remove(histories.keySet().iterator().next());
    }
    long now = job.commitCurrentFrame();
    return history.at(now, Outages.of(job.report().devices(), job.runTimeNs() >= 0));
  }
}
