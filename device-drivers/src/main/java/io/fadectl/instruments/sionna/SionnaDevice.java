package io.fadectl.instruments.sionna;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.device.Bidirectional;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceException;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.ImmediateDevice;
import io.fadectl.device.Limits;
import io.fadectl.device.Noise;
import io.fadectl.device.Quantiser;
import io.fadectl.device.RunSetup;
import io.fadectl.device.SafeState;
import io.fadectl.instruments.DelayLine;
import io.fadectl.instruments.Dialogue;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.transport.zmtp.RequestSocket;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Sends each frame as the response of all symbols of a slot, and waits for the acknowledgement.
 *
 * <p>The kit applies taps as they are given, and adds noise of min(sigma_scaling / norm,
 * sigma_max). By default the taps go as they are, with a norm of 1 and the run's noise, if it has
 * any. With sigma-scaling they follow the kit's convention of a unit norm, so that fading changes
 * the noise and not the level.
 */
final class SionnaDevice implements ImmediateDevice, Bidirectional {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** The longest float is like "-1.17549435E-38,". */
  private static final int FLOAT_CHARS = 16;

  private static final double CARRIER_TOLERANCE = 0.01;

  /**
   * The kit cuts its output to 16-bit integers. Below these deviations the rounding adds to the
   * noise, and above them the noise overflows.
   */
  private static final double LEAST_SIGMA = 4;

  private static final double GREATEST_SIGMA = 8000;

  private record Config(
      int taps, int symbols, DelayLine delayLine, double slotRateHz, double carrierHz) {}

  private final DeviceUri uri;
  private final Consumer<String> transcript;
  private final Optional<Double> sigmaScaling;
  private final double sigmaMax;

  /** Of the radios' samples, where one of magnitude 1 has 0 dB. */
  private final Optional<Double> inputPowerDb;

  private @Nullable RequestSocket socket;
  private @Nullable Config config;
  private @Nullable RunSetup setup;
  private String indices = "";

  SionnaDevice(DeviceUri uri, DeviceContext context) {
    uri.allowOnly(List.of("input-power", "sigma-scaling", "sigma-max"));
    uri.address(OptionalInt.of(Sionna.PORT));
    this.uri = uri;
    transcript = context.transcript();
    inputPowerDb = uri.option("input-power", text -> Quantity.LEVEL.parse(text, 0, 93));
    sigmaScaling = uri.option("sigma-scaling", text -> Numbers.parse(text, 0, 1e9));
    sigmaMax =
        uri.option("sigma-max", text -> Numbers.parse(text, 0, 1e9))
            .orElse(sigmaScaling.isPresent() ? 1e9 : 0);
  }

  @Override
  public Limits limits() {
    return config == null
        ? new Limits(
            1, Sionna.DELAY_LINE_LENGTH, Double.POSITIVE_INFINITY, 0, Double.POSITIVE_INFINITY)
        : config.delayLine().limits(1, config.taps(), config.slotRateHz());
  }

  @Override
  public Quantiser accept(RunSetup run) {
    if (config != null) {
      int perSymbol =
          FLOAT_CHARS + run.tapsPerLink() * 2 * FLOAT_CHARS + config.taps() * "0,0,255,".length();
      if (200 + (long) config.symbols() * perSymbol > Sionna.MAX_REQUEST_BYTES) {
        throw new InputException(
            "a request could be longer than the kit's "
                + Sionna.MAX_REQUEST_BYTES
                + " bytes; use fewer taps");
      }
    }
    run.noise().forEach(this::checkNoise);
    return Quantiser.EXACT;
  }

  @Override
  public boolean makesNoise() {
    return true;
  }

  private void checkNoise(Noise noise) {
    if (sigmaScaling.isPresent() || sigmaMax > 0) {
      throw new InputException(
          Message.of(
              "%s sets the kit's noise; leave sigma-scaling and sigma-max out", Setting.SNR));
    }
    if (inputPowerDb.isEmpty()) {
      throw new InputException(
          "the kit does not measure its input, so an SNR needs the mean power of the radios' 16-bit"
              + " samples; add input-power= to the URI, such as 54dB for an RMS magnitude of 500");
    }
    if (config == null) {
      return;
    }
    double sampleRateHz = config.delayLine().sampleRateHz();
    if (noise.bandwidthHz().orElse(0.0) > sampleRateHz) {
      throw new InputException(
          Message.of("the kit's noise is only %s wide", Quantity.FREQUENCY.format(sampleRateHz))
              .remedy("use no more as %s", Setting.SNR_BANDWIDTH));
    }
    double sigma = sigma(noise);
    if (sigma < LEAST_SIGMA || sigma > GREATEST_SIGMA) {
      throw new InputException(
          Message.of(
                  "the noise would have an RMS magnitude of %s, and the kit's 16-bit samples carry"
                      + " %s to %s",
                  Numbers.format(sigma, 3),
                  Numbers.format(LEAST_SIGMA),
                  Numbers.format(GREATEST_SIGMA))
              .remedy(sigma < LEAST_SIGMA ? "lower %s" : "raise %s", Setting.SNR)
              .remedy(sigma < LEAST_SIGMA ? "give the link less loss" : "give the link more loss"));
    }
  }

  /** The RMS magnitude of the complex noise samples. */
  private double sigma(Noise noise) {
    double sampleRateHz = requireNonNull(config).delayLine().sampleRateHz();
    double powerInBand = StrictMath.pow(10, (inputPowerDb.orElseThrow() + noise.powerDb()) / 10);
    return Math.sqrt(powerInBand * sampleRateHz / noise.bandwidthHz().orElse(sampleRateHz));
  }

  @Override
  public List<String> notes(RunSetup run) {
    String bothWays =
        "it applies the taps of "
            + run.paths().get(0).link()
            + (run.noise().isEmpty() ? "" : ", and the same noise,")
            + " in both directions";
    if (config == null
        || config.carrierHz() <= 0
        || Math.abs(config.carrierHz() / run.carrierHz() - 1) <= CARRIER_TOLERANCE) {
      return List.of(bothWays);
    }
    return List.of(
        bothWays,
        "the kit's carrier is "
            + Quantity.FREQUENCY.format(config.carrierHz())
            + ", but the Doppler is that of "
            + Quantity.FREQUENCY.format(run.carrierHz()));
  }

  @Override
  public String connect(long timeoutNs) throws DeviceException {
    try {
      socket = new RequestSocket(Sionna.address(uri), Sionna.MAX_MESSAGE_BYTES);
    } catch (IOException e) {
      throw new DeviceException(e);
    }
    JsonNode reply = askConfig();
    int taps = reply.path("num_taps").asInt();
    int symbols = reply.path("num_ofdm_symbols_per_slot").asInt();
    double spacingHz = reply.path("subcarrier_spacing").asDouble();
    double sampleRateHz = spacingHz * reply.path("fft_size").asDouble();
    if (taps < 1
        || taps > Sionna.DELAY_LINE_LENGTH
        || symbols < 1
        || symbols > 1000
        || spacingHz < 1000
        || sampleRateHz < 1000) {
      throw DeviceException.refusal(
          "'config_req': the reply makes no sense: " + Words.quote(reply.toString()));
    }
    // A slot lasts 1 ms at 15 kHz, and shrinks as the spacing grows.
    config =
        new Config(
            taps,
            symbols,
            new DelayLine(sampleRateHz, Sionna.DELAY_LINE_LENGTH),
            spacingHz / 15,
            reply.path("frequency").asDouble());
    return "Sionna Research Kit at " + Quantity.FREQUENCY.format(sampleRateHz);
  }

  @Override
  public void configure(RunSetup run) {
    setup = run;
    Config kit = requireNonNull(config);
    int[] delays = Arrays.copyOf(kit.delayLine().indices(run.paths().get(0)), kit.taps());
    indices = forEachSymbol(IntStream.of(delays).mapToObj(Integer::toString).collect(joining(",")));
  }

  @Override
  public void apply(float[] frame) throws DeviceException {
    send(frame, requireNonNull(setup).noise().stream().findFirst().map(this::sigma));
  }

  private void send(float[] frame, Optional<Double> sigma) throws DeviceException {
    double power = 0;
    for (float part : frame) {
      power += (double) part * part;
    }
    float norm =
        sigmaScaling.isPresent() && (float) Math.sqrt(power) > 0 ? (float) Math.sqrt(power) : 1;
    var taps = new StringJoiner(",");
    for (int i = 0; i < 2 * requireNonNull(config).taps(); i++) {
      taps.add(i < frame.length ? Float.toString(frame[i] / norm) : "0");
    }
    call(
        "cir",
        ",\"sigma_scaling\":"
            + sigma.or(() -> sigmaScaling).orElse(0.0)
            + ",\"sigma_max\":"
            + sigma.orElse(sigmaMax)
            + ",\"norms\":"
            + forEachSymbol(Float.toString(norm))
            + ",\"taps\":"
            + forEachSymbol(taps.toString())
            + ",\"tap_indices\":"
            + indices,
        "cir_ack");
  }

  @Override
  public boolean confirms() {
    return true;
  }

  @Override
  public boolean enterSafeState() throws DeviceException {
    if (requireNonNull(setup).safeState() == SafeState.MUTE) {
      send(new float[setup.floatsPerFrame()], Optional.empty());
    }
    return true;
  }

  @Override
  public void disconnect() {
    if (socket != null) {
      socket.close();
      socket = null;
    }
  }

  private JsonNode askConfig() throws DeviceException {
    try {
      return call("config_req", "", "config_res");
    } catch (DeviceException e) {
      if (uri.address(OptionalInt.of(Sionna.PORT)).getPort() != Sionna.PORT) {
        throw e;
      }
      String cause =
          e.getMessage()
              + "; under Docker the channel server is on port 5556, and 5555 is another service";
      throw e.isRefusal() ? DeviceException.refusal(cause) : new DeviceException(cause);
    }
  }

  private String forEachSymbol(String values) {
    return "["
        + String.join(",", Collections.nCopies(requireNonNull(config).symbols(), values))
        + "]";
  }

  private String exchange(String type, String request) throws DeviceException {
    RequestSocket kit = requireNonNull(socket);
    String subject = "'" + type + "': ";
    if (kit.hasOpenRequest()) {
      throw new DeviceException(subject + "the reply to an earlier request is still outstanding");
    }
    kit.send(request.getBytes(UTF_8));
    ByteBuffer reply;
    try {
      reply = kit.receive(Dialogue.REPLY_NS);
    } catch (IOException e) {
      throw new DeviceException(subject + Words.reason(e));
    }
    if (reply == null) {
      throw new DeviceException(
          subject + "no reply within " + Quantity.formatNs(Dialogue.REPLY_NS));
    }
    return UTF_8.decode(reply).toString();
  }

  private JsonNode call(String type, String fields, String expected) throws DeviceException {
    String request = "{\"msg_type\":\"" + type + "\"" + fields + "}";
    transcript.accept(uri + " > " + request);
    String text = exchange(type, request);
    transcript.accept(uri + " < " + Words.printable(text));
    try {
      JsonNode reply = JSON.readTree(text);
      if (!reply.path("msg_type").asText().equals(expected)) {
        throw DeviceException.refusal(
            "'"
                + type
                + "': the kit reports "
                + Words.quote(reply.path("error").asText(text))
                + " "
                + Words.printable(reply.path("details").asText()));
      }
      return reply;
    } catch (IOException e) {
      throw new DeviceException("'" + type + "': the reply is not JSON: " + Words.quote(text));
    }
  }
}
