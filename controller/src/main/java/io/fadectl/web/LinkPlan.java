package io.fadectl.web;

import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.LinkDescription;
import io.fadectl.model.Channel;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.Link;
import io.fadectl.model.LinkAdjustment;
import io.fadectl.model.LinkChange;
import io.fadectl.model.LinkState;
import io.fadectl.model.PlannedLevel;
import io.fadectl.model.fading.Fading;
import io.fadectl.model.numerics.Decibels;
import io.fadectl.profile.Profile;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a link besides its frames. A profile gives its states and its level over time;
 * stored frames have only a mean level. One thread.
 */
final class LinkPlan {
  private static final int MOST_CORNERS = 64;

  /** The link at one time. */
  record Moment(double meanGainDb, Optional<LinkState> state) {}

  private record Model(Link link, LinkState.Reader states, PlannedLevel.Reader levels) {}

  final LinkDescription description;
  final FrameTimes times;
  private final Optional<Model> model;

  private LinkPlan(LinkDescription description, FrameTimes times, Optional<Model> model) {
    this.description = description;
    this.times = times;
    this.model = model;
  }

  static List<LinkPlan> of(FrameSequence frames, List<Integer> positions) {
    Optional<Channel> channel = frames.profile().map(Profile::channel);
    return positions.stream()
        .map(
            i ->
                new LinkPlan(
                    frames.links().get(i), frames.times(), channel.map(all -> model(all, i))))
        .toList();
  }

  Moment at(long timeNs, LinkAdjustment live) {
    Optional<LinkState> state = model.map(known -> known.states().at(timeNs, live));
    return new Moment(
        state.map(LinkState::meanGainDb).orElseGet(() -> storedDb() - live.lossDb()), state);
  }

  /** The mean gain without live adjustments; null while the link is blocked. */
  @Nullable Double gainDb(long timeNs) {
    Optional<PlannedLevel> level =
        model.map(known -> known.levels().at(timeNs, LinkAdjustment.NORMAL));
    return level.filter(PlannedLevel::blocked).isPresent()
        ? null
        : level.map(PlannedLevel::gainDb).orElseGet(this::storedDb);
  }

  /** The mean gains at the channel's ends, and where the level turns. */
  DoubleStream extremeGainsDb() {
    if (model.isEmpty()) {
      return DoubleStream.of(storedDb());
    }
    LongStream corners =
        PlannedLevel.cornersNs(model.get().link(), times.startNs() + 1, times.endNs() - 1);
    DoubleStream logged =
        model.get().link().loggedLoss().stream()
            .flatMapToDouble(log -> DoubleStream.of(-log.leastDb(), -log.mostDb()));
    return DoubleStream.concat(
        logged,
        LongStream.concat(
                LongStream.of(times.startNs(), times.endNs() - 1), corners.limit(MOST_CORNERS))
            .mapToDouble(
                timeNs -> model.get().levels().at(timeNs, LinkAdjustment.NORMAL).gainDb()));
  }

  /** Of the profile. For stored frames there is no theory, as there is none without fading. */
  Fading fadingAt(long timeNs) {
    return model.map(known -> known.link().fadingAt(timeNs)).orElse(new Fading.None());
  }

  /** A link that is silent throughout is taken to be at the greatest loss. */
  private double storedDb() {
    return Math.max(-LinkChange.MOST_LOSS_DB, Decibels.ofPowerRatio(description.power()));
  }

  private static Model model(Channel channel, int position) {
    Link link = channel.links().get(position);
    return new Model(
        link, new LinkState.Reader(channel, link), new PlannedLevel.Reader(link, channel.seed()));
  }
}
