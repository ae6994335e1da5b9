package io.fadectl.instruments.vrtsim;

import static java.util.Objects.requireNonNull;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.device.DeviceException;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.FrameShape;
import io.fadectl.device.ImmediateDevice;
import io.fadectl.device.Limits;
import io.fadectl.device.Quantiser;
import io.fadectl.device.RunSetup;
import io.fadectl.device.SafeState;
import io.fadectl.device.Wiring;
import io.fadectl.instruments.DelayLine;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import io.fadectl.transport.Connection;
import io.fadectl.transport.Endpoint;
import io.fadectl.transport.NettyEndpoint;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Publishes a message for each id that has a link. Nothing comes back, so nothing is confirmed. */
final class VrtsimDevice implements ImmediateDevice, Wiring {
  /** A block is usually a slot, and this is their rate at a subcarrier spacing of 30 kHz. */
  private static final double USUAL_BLOCK_RATE_HZ = 2000;

  private static final int MAX_SUBSCRIBERS = 16;
  private static final String GONE = "vrtsim has gone, or has stopped reading";

  /** How long the mute waits on a new connection, to which vrtsim has yet to subscribe. */
  private static final long RESUBSCRIBE_NS = 700 * Times.MS;

  private final NanoClock clock;
  private final Endpoint endpoint;
  private final DelayLine delayLine;
  private final VrtsimWiring wiring;
  private final Optional<Double> blockRateHz;
  private final long waitNs;

  /** Filled by the transport's thread. */
  private final BlockingQueue<Connection> newConnections =
      new ArrayBlockingQueue<>(MAX_SUBSCRIBERS);

  private final List<Subscriber> subscribers = new ArrayList<>();
  private final Map<Integer, TapsMessage> messages = new TreeMap<>();
  private final List<LinkSlot> slots = new ArrayList<>();
  private Endpoint.@Nullable Listener listener;
  private @Nullable RunSetup setup;
  private boolean published;

  /** The URI's, or else those of the links that were placed last. */
  private volatile Vrtsim.Antennas antennas;

  private volatile List<String> unconfirmed = List.of();

  /** Where one link's taps go. */
  private static final class LinkSlot {
    final TapsMessage message;
    final int pair;
    final int[] taps;

    LinkSlot(TapsMessage message, int pair, int[] taps) {
      this.message = message;
      this.pair = pair;
      this.taps = taps;
    }
  }

  VrtsimDevice(DeviceUri uri, NanoClock clock) {
    uri.allowOnly(Stream.concat(Vrtsim.OPTIONS.stream(), Stream.of("wait", BASE_STATION)).toList());
    this.clock = clock;
    endpoint = NettyEndpoint.tcp(uri.address(OptionalInt.empty()));
    double rateHz =
        uri.option(DelayLine.OPTION, DelayLine::parseRateHz)
            .orElseThrow(
                () ->
                    uri.error(
                        "its taps are one radio sample apart; add, say, ?sample-rate=61.44MHz"));
    delayLine = new DelayLine(rateHz, Vrtsim.maxTaps(uri));
    wiring = new VrtsimWiring(Vrtsim.Antennas.of(uri), uri.option(BASE_STATION, text -> text));
    antennas = wiring.stated().orElse(Vrtsim.Antennas.SINGLE);
    blockRateHz = Vrtsim.blockRateHz(uri);
    waitNs =
        uri.option("wait", text -> Quantity.parseNs(text, 0, 1L << 50)).orElse(5 * Times.SECOND);
  }

  @Override
  public Limits limits() {
    return delayLine.limits(
        Vrtsim.IDS * antennas.pairs(),
        delayLine.length(),
        blockRateHz.orElse(Double.POSITIVE_INFINITY));
  }

  @Override
  public List<Integer> place(Request request) {
    List<Integer> channels = wiring.place(request);
    antennas = wiring.antennas(request.links());
    return channels;
  }

  @Override
  public Quantiser accept(RunSetup run) {
    if (blockRateHz.isEmpty() && run.period().hz() > USUAL_BLOCK_RATE_HZ) {
      throw new InputException(
          Message.of(
                  "vrtsim takes one frame for each block that it sends, and a higher update rate"
                      + " would slow the fading")
              .remedy("use at most %s", Setting.RATE.to(Numbers.format(USUAL_BLOCK_RATE_HZ) + "Hz"))
              .remedy("give its block-rate in the URI"));
    }
    return Quantiser.EXACT;
  }

  @Override
  public List<String> notes(RunSetup run) {
    Map<Integer, List<String>> ids = new TreeMap<>();
    for (RunSetup.Path path : run.paths()) {
      ids.computeIfAbsent(antennas.id(path.channel()), id -> new ArrayList<>()).add(path.link());
    }
    return ids.entrySet().stream().map(id -> note(id.getKey(), id.getValue())).toList();
  }

  private String note(int id, List<String> links) {
    int silent = antennas.pairs() - links.size();
    return "id %s plays %s%s"
        .formatted(
            id,
            String.join(", ", links),
            silent == 0
                ? ""
                : "; of its %s antennas, that leaves %s silent"
                    .formatted(antennas, Words.count(silent, "pair")));
  }

  @Override
  public List<String> unconfirmed() {
    return unconfirmed;
  }

  @Override
  public String connect(long timeoutNs) throws DeviceException {
    try {
      listener =
          endpoint.listen(
              connection -> {
                if (!newConnections.offer(connection)) {
                  connection.close();
                }
              });
      return "nanomsg publisher on tcp://" + listener.address();
    } catch (IOException e) {
      throw new DeviceException(e);
    }
  }

  /** Waits for vrtsim, since what is published before it has subscribed is lost. */
  @Override
  public void configure(RunSetup run) throws DeviceException {
    setup = run;
    messages.clear();
    slots.clear();
    int length =
        1
            + run.paths().stream()
                .flatMapToInt(path -> IntStream.of(delayLine.indices(path)))
                .max()
                .orElse(0);
    for (RunSetup.Path path : run.paths()) {
      TapsMessage message =
          messages.computeIfAbsent(
              antennas.id(path.channel()), id -> new TapsMessage(id, antennas, length));
      slots.add(new LinkSlot(message, antennas.pair(path.channel()), delayLine.indices(path)));
    }
    unconfirmed = assumptions(run, length);
    if (!awaitSubscriber(waitNs)) {
      throw new DeviceException(
          "nothing subscribed within "
              + Quantity.formatNs(waitNs)
              + "; start vrtsim first, or add &wait=60s");
    }
  }

  @Override
  public void apply(float[] frame) throws DeviceException {
    int width = FrameShape.of(requireNonNull(setup)).floatsPerRow();
    for (int link = 0; link < slots.size(); link++) {
      LinkSlot slot = slots.get(link);
      for (int tap = 0; tap < slot.taps.length; tap++) {
        slot.message.set(
            slot.pair,
            slot.taps[tap],
            frame[link * width + 2 * tap],
            frame[link * width + 2 * tap + 1]);
      }
    }
    if (!updateSubscribers()) {
      throw new DeviceException(GONE);
    }
    published = true;
    subscribers.forEach(subscriber -> subscriber.send(messages.values()));
  }

  @Override
  public boolean confirms() {
    return false;
  }

  @Override
  public boolean enterSafeState() throws DeviceException {
    if (published && requireNonNull(setup).safeState() == SafeState.MUTE) {
      if (!awaitSubscriber(RESUBSCRIBE_NS)) {
        throw new DeviceException(GONE);
      }
      apply(new float[setup.floatsPerFrame()]);
    }
    return false;
  }

  @Override
  public void disconnect() {
    if (listener != null) {
      listener.close();
      listener = null;
    }
    newConnections.forEach(Connection::close);
    newConnections.clear();
    subscribers.forEach(subscriber -> subscriber.line.close());
    subscribers.clear();
  }

  private List<String> assumptions(RunSetup run, int length) {
    List<String> lines = new ArrayList<>();
    lines.add("that vrtsim has " + antennas + " antennas; it drops messages for others");
    if (blockRateHz.isEmpty()) {
      lines.add(
          "that vrtsim sends at least "
              + Numbers.format(run.period().hz())
              + " blocks a second; with fewer, the fading is slower than planned");
    }
    int ids = Collections.max(messages.keySet()) + 1;
    if (ids > 1) {
      lines.add(
          "that vrtsim is a gNB with "
              + ids
              + " UEs or more; an id that is not read freezes the others, and older versions mix"
              + " them up");
    }
    if (length >= Vrtsim.OLD_ABORT_TAPS) {
      lines.add("that vrtsim takes " + length + " taps; for older versions, add max-taps=99");
    }
    return List.copyOf(lines);
  }

  private boolean awaitSubscriber(long timeoutNs) throws DeviceException {
    long deadlineNs = clock.nowNs() + timeoutNs;
    while (!updateSubscribers()) {
      if (Thread.currentThread().isInterrupted()) {
        throw new DeviceException("interrupted while waiting for vrtsim to subscribe");
      }
      if (clock.nowNs() > deadlineNs) {
        return false;
      }
      clock.sleepUntil(clock.nowNs() + Times.MS);
    }
    return true;
  }

  /**
   * Accepts new connections and drops those that have failed. Says whether anyone is subscribed.
   */
  private boolean updateSubscribers() {
    while (subscribers.size() < MAX_SUBSCRIBERS && !newConnections.isEmpty()) {
      subscribers.add(new Subscriber(newConnections.remove()));
    }
    subscribers.removeIf(subscriber -> !subscriber.alive());
    return subscribers.stream().anyMatch(Subscriber::ready);
  }

  private static final class Subscriber {
    final Connection line;
    private final byte[] next = new byte[1];
    private boolean handshakeSent;
    private int matched;

    Subscriber(Connection line) {
      this.line = line;
    }

    boolean ready() {
      return matched == TapsMessage.SUBSCRIBER.length;
    }

    /**
     * Advances the handshake, and returns false if the connection has failed. A subscriber sends
     * nothing after the handshake.
     */
    boolean alive() {
      try {
        if (!handshakeSent) {
          handshakeSent = true;
          line.write(TapsMessage.PUBLISHER, TapsMessage.PUBLISHER.length);
        }
        while (line.read(next, 0) > 0) {
          if (ready() || next[0] != TapsMessage.SUBSCRIBER[matched++]) {
            throw new IOException("not a nanomsg subscriber");
          }
        }
        if (ready() && line.congested()) {
          throw new IOException("not reading");
        }
        return true;
      } catch (IOException e) {
        line.close();
        return false;
      }
    }

    void send(Collection<TapsMessage> batch) {
      try {
        for (TapsMessage message : ready() ? batch : List.<TapsMessage>of()) {
          line.write(message.bytes(), message.bytes().length);
        }
      } catch (IOException e) {
        line.close();
      }
    }
  }
}
