package io.fadectl.run.recording;

import static java.util.Objects.requireNonNullElse;

import io.fadectl.InputException;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.LinkDescription;
import io.fadectl.frames.live.Action;
import io.fadectl.frames.live.ActionLog;
import io.fadectl.model.FrameTimes;
import io.fadectl.model.Link;
import io.fadectl.model.LinkChange;
import io.fadectl.model.fading.ForcedFading;
import io.fadectl.model.fading.Tap;
import io.fadectl.profile.ForcedFadingText;
import io.fadectl.profile.LinkPattern;
import io.fadectl.profile.Profile;
import io.fadectl.profile.ProfileTexts;
import io.fadectl.proto.RecordingV1;
import io.fadectl.run.report.DeviceReport;
import io.fadectl.run.report.RunReport;
import io.fadectl.text.TextFile;
import io.fadectl.time.Period;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Converts to and from the messages of recording.proto. */
final class RecordingMessages {
  private RecordingMessages() {}

  static RecordingV1.Header header(ActionLog actionLog, RunReport report) {
    FrameSequence original = actionLog.original();
    FrameTimes times = original.times();
    RecordingV1.Header.Builder header =
        RecordingV1.Header.newBuilder()
            .setName(original.name())
            .setCarrierHz(original.carrierHz())
            .setStartNs(times.startNs())
            .setPeriodNumeratorNs(times.period().numeratorNs())
            .setPeriodDenominator(times.period().denominator())
            .setScenarioFrames(times.count())
            .setTapsPerLink(original.tapsPerLink())
            .setRecordedAt(Instant.now().toString());
    original
        .origin()
        .ifPresent(origin -> header.setSeed(origin.seed()).setModelVersion(origin.modelVersion()));
    if (original.profile().isPresent()) {
      ProfileTexts sources = original.profile().get().sources();
      header.getProfileBuilder().setText(sources.profile().text()).putAllFiles(sources.files());
    }
    actionLog.loop().ifPresent(loop -> header.setLoopFromFrame(loop.fromFrame()));
    for (LinkDescription link : original.links()) {
      header.addLinks(
          RecordingV1.Header.Link.newBuilder()
              .setName(link.name())
              .addAllDelaysNs(link.taps().stream().map(Tap::delayNs).toList())
              .addAllPowers(link.taps().stream().map(Tap::power).toList())
              .setReferenceGain(link.referenceGain())
              .setFades(link.fades())
              .setNeverUnfaded(!link.mayBeUnfaded())
              .setHolds(link.holds())
              .setSignalBandwidthHz(link.signalBandwidthHz().orElse(0.0)));
    }
    for (DeviceReport device : report.devices()) {
      header.addDevices(
          RecordingV1.Header.Device.newBuilder()
              .setName(device.name())
              .setUri(device.uri())
              .setIdentity(requireNonNullElse(device.identity(), "")));
    }
    return header.build();
  }

  /** Whether the rest of this class can use a header, which another program may have written. */
  static boolean isValid(RecordingV1.Header header) {
    try {
      var unused = times(header, 0);
    } catch (IllegalArgumentException e) {
      return false;
    }
    return header.getLinksCount() > 0
        && (long) header.getLinksCount() * header.getTapsPerLink() <= Profile.MAX_TAPS_PER_FRAME
        && header.getStartNs() >= 0
        && header.getStartNs() <= Profile.MAX_TIME_NS
        && header.getLoopFromFrame() >= 0
        && header.getLoopFromFrame() < header.getScenarioFrames()
        && header.getLinksList().stream()
            .allMatch(
                link ->
                    link.getDelaysNsCount() > 0
                        && link.getDelaysNsCount() <= header.getTapsPerLink()
                        && link.getDelaysNsCount() == link.getPowersCount());
  }

  static FrameTimes times(RecordingV1.Header header, long frames) {
    return new FrameTimes(
        header.getStartNs(),
        new Period(header.getPeriodNumeratorNs(), header.getPeriodDenominator()),
        frames);
  }

  /**
   * Earlier releases kept no reference gain. It is then the profile's, or else the greatest mean.
   */
  static List<LinkDescription> linkDescriptions(RecordingV1.Header header) {
    Optional<Profile> profile =
        header.getLinks(0).hasReferenceGain() ? Optional.empty() : readableProfile(header);
    List<LinkDescription> links = new ArrayList<>();
    for (RecordingV1.Header.Link link : header.getLinksList()) {
      double derived =
          profile
              .map(own -> own.links().get(links.size()).meanGain())
              .orElseGet(() -> link.getPowersList().stream().mapToDouble(power -> power).sum());
      links.add(linkDescription(link, link.hasReferenceGain() ? link.getReferenceGain() : derived));
    }
    return links;
  }

  private static LinkDescription linkDescription(
      RecordingV1.Header.Link link, double referenceGain) {
    return new LinkDescription(
        link.getName(),
        IntStream.range(0, link.getDelaysNsCount())
            .mapToObj(i -> new Tap(link.getDelaysNs(i), link.getPowers(i)))
            .toList(),
        referenceGain,
        link.getFades(),
        !link.getNeverUnfaded(),
        link.getHolds(),
        Optional.of(link.getSignalBandwidthHz()).filter(hz -> hz > 0 && Double.isFinite(hz)));
  }

  /** The profile as it was played. */
  static Profile profile(RecordingV1.Header header) {
    // The first release took a line of sight under a standard's heading for one more tap. Only the
    // number of taps tells that it made a recording.
    Profile profile = profile(header, /* ownFadingColumnOnly= */ false);
    return hasTapsOf(header, profile) ? profile : profile(header, /* ownFadingColumnOnly= */ true);
  }

  private static boolean hasTapsOf(RecordingV1.Header header, Profile profile) {
    return IntStream.range(0, header.getLinksCount())
        .allMatch(
            i -> header.getLinks(i).getDelaysNsCount() == profile.links().get(i).meanTaps().size());
  }

  private static Profile profile(RecordingV1.Header header, boolean ownFadingColumnOnly) {
    Profile whole =
        new ProfileTexts(
                new TextFile(header.getName(), header.getProfile().getText()),
                header.getProfile().getFilesMap(),
                ownFadingColumnOnly)
            .read();
    var patterns = new LinkPattern(whole.links().stream().map(Link::name).toList());
    FrameTimes times = times(header, header.getScenarioFrames());
    return whole
        .withSeed(header.getSeed())
        .withTimes(times.startNs(), times.durationNs(), times.period())
        .withLinks(
            header.getLinksList().stream()
                .map(link -> whole.links().get(patterns.select(link.getName()).get(0)))
                .toList());
  }

  /** Frames can be replayed without their profile, so one that cannot be read is passed over. */
  static Optional<Profile> readableProfile(RecordingV1.Header header) {
    try {
      return header.hasProfile() ? Optional.of(profile(header)) : Optional.empty();
    } catch (InputException unreadable) {
      return Optional.empty();
    }
  }

  static RecordingV1.Change change(Action.Taken taken) {
    RecordingV1.Change.Builder change = RecordingV1.Change.newBuilder().setFrame(taken.frame());
    if (taken.action() instanceof Action.SetPaused setPaused) {
      change.setPaused(setPaused.paused());
    } else if (taken.action() instanceof Action.Step step) {
      change.setStepFrames(step.frames());
    } else if (taken.action() instanceof Action.Seek seek) {
      change.setSeekNs(seek.timeNs());
    } else {
      fill(change.getAlterBuilder(), (Action.Adjust) taken.action());
    }
    return change.build();
  }

  static Action action(RecordingV1.Change change) {
    return switch (change.getActionCase()) {
      case PAUSED -> new Action.SetPaused(change.getPaused());
      case STEP_FRAMES -> new Action.Step(change.getStepFrames());
      case SEEK_NS -> new Action.Seek(change.getSeekNs());
      case ALTER -> adjust(change.getAlter());
      case ACTION_NOT_SET ->
          throw new InputException("a change is of an unknown kind; use a newer release");
    };
  }

  private static void fill(RecordingV1.Change.Alter.Builder message, Action.Adjust adjust) {
    LinkChange change = adjust.change();
    if (adjust.isNode()) {
      message.setNode(adjust.target());
    } else {
      message.setLink(adjust.target());
    }
    Optional.ofNullable(change.lossDb()).ifPresent(message::setLossDb);
    Optional.ofNullable(change.blocked()).ifPresent(message::setBlocked);
    if (change.forcing() instanceof ForcedFading.Parameters given) {
      message.getParametersBuilder().setA(given.sosf().a()).setB(given.sosf().b());
    } else if (change.forcing() != null) {
      message.setFading(ForcedFadingText.word(change.forcing()).orElseThrow());
    }
  }

  private static Action adjust(RecordingV1.Change.Alter message) {
    ForcedFading forcing =
        switch (message.getForcingCase()) {
          case FADING -> ForcedFadingText.parse(message.getFading());
          case PARAMETERS ->
              ForcedFadingText.of(message.getParameters().getA(), message.getParameters().getB());
          case FORCING_NOT_SET -> null;
        };
    return new Action.Adjust(
        message.hasNode() ? message.getNode() : message.getLink(),
        message.hasNode(),
        new LinkChange(
            message.hasLossDb() ? message.getLossDb() : null,
            message.hasBlocked() ? message.getBlocked() : null,
            forcing));
  }
}
