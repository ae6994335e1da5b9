package io.fadectl.instruments.attenuator;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import io.fadectl.device.Bidirectional;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceException;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.ImmediateDevice;
import io.fadectl.device.Limits;
import io.fadectl.device.Quantiser;
import io.fadectl.device.Rates;
import io.fadectl.device.RunSetup;
import io.fadectl.device.SafeState;
import io.fadectl.instruments.Dialogue;
import io.fadectl.instruments.SafeSteps;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.time.Times;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What all attenuators share. They have a single path, so the mapping makes one level of a link's
 * taps, and the attenuation follows that.
 */
abstract class Attenuator implements ImmediateDevice, Bidirectional {
  static final int MOST_CHANNELS = 256;

  /** What the units with drivers of their own usually have. */
  static final double USUAL_MAX_DB = 95;

  static final double USUAL_STEP_DB = 0.25;

  /** Some units print one decimal, so 10.25 comes back as 10.2 or 10.3. */
  static final double PRINTED_DB = 0.051;

  /** A unit with steps of 0.5 dB moves a setting this far, which does not spoil a run. */
  private static final double ROUNDED_DB = 0.25 + PRINTED_DB;

  private static final String UNREAD_FRAME = "the last frame, which could not be read back";

  private static final int TIMED_QUERIES = 21;
  private static final long TIMING_NS = 500 * Times.MS;

  /** The share of the measured rate that is advised, since commands vary in length. */
  private static final double ADVISED_SHARE = 0.7;

  /**
   * What a unit has. The URI's options take the place of these figures.
   *
   * @param reportsRange false if the maximum is only the usual one for the make
   */
  record Unit(String identity, int channels, double maxDb, double stepDb, boolean reportsRange) {
    /** One with the usual range and step, which has not been asked. */
    static Unit usual(int channels) {
      return new Unit("", channels, USUAL_MAX_DB, USUAL_STEP_DB, false);
    }
  }

  final DeviceUri uri;
  final DeviceContext context;
  final Optional<Integer> statedChannels;
  private final Optional<Double> statedMaxDb;
  private final Optional<Double> statedStepDb;

  private Unit unit;
  private double settingsPerSecond = Double.POSITIVE_INFINITY;
  private @Nullable Dialogue dialogue;
  private @Nullable RunSetup setup;

  /** Whether no other job may use the channels that a run does not. */
  private boolean hasAllChannels;

  /** By channel, the latest settings on this connection that have yet to be read back. */
  private final NavigableMap<Integer, Double> unreadDb = new TreeMap<>();

  /**
   * Channels that did not answer a mute command. A timeout blocks the connection for further
   * commands, so on the next connection these channels are muted last.
   */
  private final Set<Integer> unanswered = new HashSet<>();

  private final Set<String> unconfirmed = new CopyOnWriteArraySet<>();
  private final List<String> alarms = new CopyOnWriteArrayList<>();

  /** The channel that was read back last, and those on which another client has been seen. */
  private int lastRead;

  private final Set<Integer> disturbed = new HashSet<>();

  /** The unit is assumed until the real one has been asked. Its identity is "". */
  Attenuator(DeviceUri uri, List<String> ownOptions, Unit assumed, DeviceContext context) {
    uri.allowOnly(
        Stream.concat(Stream.of("channels", "max", "step"), ownOptions.stream()).toList());
    this.uri = uri;
    this.context = context;
    unit = assumed;
    statedChannels = uri.wholeOption("channels", 1, MOST_CHANNELS);
    statedMaxDb = uri.option("max", AttenuatorSteps::parseMaxDb);
    statedStepDb = uri.option("step", AttenuatorSteps::parseStepDb);
  }

  abstract Dialogue open(long timeoutNs) throws DeviceException;

  /** Logs in and identifies the unit, skipping any replies left over from earlier commands. */
  abstract Unit identify(Dialogue line) throws DeviceException;

  /** Stops whatever else might change the attenuation. */
  void takeControl(Dialogue line) throws DeviceException {}

  /** A channel's attenuation in dB. */
  abstract double read(Dialogue line, int channel) throws DeviceException;

  /** Sets a channel, and waits until the unit has confirmed it. */
  abstract void set(Dialogue line, int channel, double attenuationDb) throws DeviceException;

  /** How many commands, each about as slow as a {@link #read}, it takes to set a channel. */
  int commandsPerSetting() {
    return 1;
  }

  /** The same for every URI of the unit. */
  String channelName(int channel) {
    return Integer.toString(channel);
  }

  /** The text completes "not confirmed: ". */
  final void noteUnconfirmed(String what) {
    unconfirmed.add(what);
  }

  @Override
  public final Limits limits() {
    double unlimited = Double.POSITIVE_INFINITY;
    return new Limits(statedChannels.orElse(unit.channels()), 1, unlimited, unlimited, 0);
  }

  /** The rate is checked here, and not by the limits, as it depends on the number of links. */
  @Override
  public final Quantiser accept(RunSetup run) {
    if (run.period().hz() > sustainedHz(run)) {
      throw Rates.tooHigh(run.period().hz(), ADVISED_SHARE * sustainedHz(run), run.carrierHz());
    }
    return steps();
  }

  @Override
  public final Map<String, String> details() {
    return new TreeMap<>(
        Map.of(
            "attenuation",
            steps().name(),
            "measured rate",
            Numbers.format(settingsPerSecond, 3)
                + " settings/s: on one link, walking at "
                + Rates.speed(settingsPerSecond, 3.8e9)
                + " at 3.8 GHz"));
  }

  @Override
  public final List<String> notes(RunSetup run) {
    return Double.isInfinite(settingsPerSecond)
        ? List.of()
        : List.of(
            "it was measured to sustain "
                + Quantity.FREQUENCY.format(sustainedHz(run), 3)
                + ", which represents a walking speed of up to "
                + Rates.speed(sustainedHz(run), run.carrierHz()));
  }

  @Override
  public final List<String> unconfirmed() {
    return List.copyOf(unconfirmed);
  }

  @Override
  public final List<String> alarms() {
    return List.copyOf(alarms);
  }

  @Override
  public final String connect(long timeoutNs) throws DeviceException {
    dialogue = open(timeoutNs);
    unit = identify(dialogue);
    if (unit.reportsRange() && steps().maxDb() > unit.maxDb()) {
      throw DeviceException.refusal(
          "the unit goes only to " + Quantity.LEVEL.format(unit.maxDb()) + "; take out max=");
    }
    if (Double.isInfinite(settingsPerSecond)) {
      // A channel that the unit lacks must show before anything is set.
      read(dialogue, limits().channels());
      settingsPerSecond = measureRate(dialogue) / commandsPerSetting();
    }
    return Words.printable(unit.identity());
  }

  @Override
  public final void configure(RunSetup run) throws DeviceException {
    setup = run;
    // After a fault in mid-run, what was seen before still counts.
    if (run.frames().first() == 0) {
      alarms.clear();
      disturbed.clear();
    }
    unconfirmed.remove(UNREAD_FRAME);
    Dialogue line = requireNonNull(dialogue);
    if (!unit.reportsRange() && !hasAllChannels) {
      unconfirmed.add(assumedRange());
    }
    takeControl(line);
    if (hasAllChannels) {
      Set<Integer> used = run.paths().stream().map(RunSetup.Path::channel).collect(toSet());
      List<Integer> unused =
          allChannels().stream().filter(channel -> !used.contains(channel)).toList();
      unreadDb.clear();
      mute(unused);
      // So they are read back during the run too.
      unused.forEach(channel -> unreadDb.put(channel, steps().maxDb()));
    }
  }

  @Override
  public final void apply(float[] frame) throws DeviceException {
    List<RunSetup.Path> paths = requireNonNull(setup).paths();
    for (int i = 0; i < paths.size(); i++) {
      setAndNote(paths.get(i).channel(), steps().attenuationDb(frame[2 * i]));
    }
  }

  @Override
  public final boolean confirms() {
    return true;
  }

  /** Only one job at a time can open a serial port. */
  @Override
  public final Optional<String> separateChannel(int channel) {
    return uri.path().isEmpty() ? Optional.of(channelName(channel)) : Optional.empty();
  }

  @Override
  public final long readBackNs() {
    return Math.max(1, (long) (1e9 / settingsPerSecond / commandsPerSetting()));
  }

  @Override
  public final void readBack() throws DeviceException {
    if (unreadDb.isEmpty()) {
      return;
    }
    Map.Entry<Integer, Double> setting =
        Objects.requireNonNullElse(unreadDb.higherEntry(lastRead), unreadDb.firstEntry());
    lastRead = setting.getKey();
    double foundDb = read(requireNonNull(dialogue), lastRead);
    if (Math.abs(foundDb - setting.getValue()) > ROUNDED_DB && disturbed.add(lastRead)) {
      alarms.add(mismatch(lastRead, setting.getValue(), foundDb));
    }
  }

  /** Reads the last frame and the mute back in full. */
  @Override
  public final boolean enterSafeState() throws DeviceException {
    if (requireNonNull(setup).safeState() == SafeState.HOLD) {
      alarms.addAll(readAllBack());
      return true;
    }
    try {
      alarms.addAll(readAllBack());
    } catch (DeviceException e) {
      unconfirmed.add(UNREAD_FRAME);
      if (requireNonNull(dialogue).isOutOfStep()) {
        throw e;
      }
    }
    mute(
        hasAllChannels
            ? allChannels()
            : setup.paths().stream().map(RunSetup.Path::channel).toList());
    return true;
  }

  @Override
  public final boolean muteAll() throws DeviceException {
    takeControl(requireNonNull(dialogue));
    hasAllChannels = true;
    mute(allChannels());
    return true;
  }

  @Override
  public final void disconnect() {
    unreadDb.clear();
    if (dialogue != null) {
      dialogue.close();
      dialogue = null;
    }
  }

  private List<Integer> allChannels() {
    return IntStream.rangeClosed(1, limits().channels()).boxed().toList();
  }

  private void mute(List<Integer> channels) throws DeviceException {
    Dialogue line = requireNonNull(dialogue);
    var muting = new SafeSteps();
    for (int channel : channels.stream().sorted(comparing(unanswered::contains)).toList()) {
      if (!line.isOutOfStep()
          && !muting.attempt(() -> setAndNote(channel, steps().maxDb()))
          && line.isOutOfStep()) {
        unanswered.add(channel);
      }
    }
    muting.requireAll();
    List<String> wrong = readAllBack();
    if (!wrong.isEmpty()) {
      throw DeviceException.refusal(wrong.get(0));
    }
    unconfirmed.remove(assumedRange());
  }

  private void setAndNote(int channel, double attenuationDb) throws DeviceException {
    unreadDb.remove(channel);
    set(requireNonNull(dialogue), channel, attenuationDb);
    unreadDb.put(channel, attenuationDb);
  }

  /** Reads the latest settings back, and describes those that differ. */
  private List<String> readAllBack() throws DeviceException {
    Map<Integer, Double> expectedDb = new TreeMap<>(unreadDb);
    unreadDb.clear();
    List<String> wrong = new ArrayList<>();
    for (Map.Entry<Integer, Double> setting : expectedDb.entrySet()) {
      double foundDb = read(requireNonNull(dialogue), setting.getKey());
      if (Math.abs(foundDb - setting.getValue()) > ROUNDED_DB) {
        wrong.add(mismatch(setting.getKey(), setting.getValue(), foundDb));
      }
    }
    return wrong;
  }

  /** The message for a setting that comes back different. */
  static String mismatch(int channel, double setDb, double foundDb) {
    return "channel %s was set to %s and reads %s: another host or the front panel has changed it, unless max= or step= is wrong"
        .formatted(channel, Quantity.LEVEL.format(setDb), Quantity.LEVEL.format(foundDb));
  }

  private String assumedRange() {
    return "that the unit goes to " + Quantity.LEVEL.format(steps().maxDb());
  }

  private AttenuatorSteps steps() {
    return new AttenuatorSteps(
        statedMaxDb.orElse(unit.maxDb()),
        statedStepDb.orElse(unit.stepDb()),
        statedMaxDb.isEmpty() && unit.identity().isEmpty());
  }

  private double sustainedHz(RunSetup run) {
    return settingsPerSecond / run.paths().size();
  }

  /**
   * Commands per second, from the median round trip, so that one stall of the host does not distort
   * it.
   */
  private double measureRate(Dialogue line) throws DeviceException {
    List<Long> timesNs = new ArrayList<>();
    long endNs = context.clock().nowNs() + TIMING_NS;
    while (timesNs.size() < 3
        || (timesNs.size() < TIMED_QUERIES && context.clock().nowNs() < endNs)) {
      long startNs = context.clock().nowNs();
      read(line, 1);
      timesNs.add(context.clock().nowNs() - startNs);
    }
    Collections.sort(timesNs);
    return 1e9 / Math.max(1, timesNs.get(timesNs.size() / 2));
  }
}
