package io.fadectl.instruments.sionna;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fadectl.device.DeviceUri;
import io.fadectl.instruments.FrameLog;
import io.fadectl.instruments.SimulationThread;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.sim.DeviceObserver;
import io.fadectl.sim.Simulator;
import io.fadectl.time.Times;
import io.fadectl.transport.NettyEndpoint;
import io.fadectl.transport.zmtp.ReplySocket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.util.List;

/** The kit at 61.44 MS/s. Arrays must have their exact lengths, and too long a request stops it. */
final class SimulatedSionna {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final long POLL_NS = 20 * Times.MS;
  private static final int SYMBOLS = 14;
  private static final int FFT_SIZE = 2048;
  private static final int SPACING_HZ = 30_000;

  private final DeviceUri uri;
  private final DeviceObserver observer;
  private final int taps;
  private final FrameLog log;
  private double sigma;

  SimulatedSionna(DeviceUri uri, DeviceObserver observer) {
    uri.allowOnly(List.of("taps"));
    this.uri = uri;
    this.observer = observer;
    taps = uri.wholeOption("taps", 1, Sionna.DELAY_LINE_LENGTH).orElse(16);
    log = new FrameLog(observer, 1, Sionna.DELAY_LINE_LENGTH, 1e9 / FFT_SIZE / SPACING_HZ);
  }

  Simulator.Simulation start() throws IOException {
    InetSocketAddress address = Sionna.address(uri);
    ReplySocket socket;
    try {
      socket = new ReplySocket(address, Sionna.MAX_MESSAGE_BYTES);
    } catch (IOException e) {
      throw new IOException("the address is in use, or is not this machine's", e);
    }
    answer("{}".getBytes(UTF_8)); // loads the JSON classes before anyone is waiting
    return new SimulationThread(
        uri.scheme() + "://" + NettyEndpoint.describe(socket.address()),
        () -> {
          log.tick();
          serve(socket);
        },
        () -> {
          socket.close();
          log.end();
        },
        observer);
  }

  private void serve(ReplySocket socket) throws IOException {
    try {
      socket.await(
          () -> socket.clients().stream().anyMatch(each -> each.request() != null), POLL_NS);
    } catch (ProtocolException e) {
      observer.note("hung up: " + Words.reason(e));
    }
    for (ReplySocket.Client client : socket.clients()) {
      byte[] request = client.request();
      if (request != null) {
        byte[] reply = answer(request).toPrettyString().replace("  ", "\t").getBytes(UTF_8);
        client.reply(reply.length, body -> body.put(reply));
      }
    }
  }

  private ObjectNode answer(byte[] bytes) throws IOException {
    if (bytes.length > Sionna.MAX_REQUEST_BYTES) {
      throw new IOException("a request of " + bytes.length + " bytes has overrun the buffer");
    }
    JsonNode request;
    try {
      request = JSON.readTree(bytes);
    } catch (IOException e) {
      return reply("error").put("error", "invalid JSON");
    }
    return switch (request.path("msg_type").asText()) {
      case "config_req" ->
          reply("config_res")
              .put("num_taps", taps)
              .put("num_ofdm_symbols_per_slot", SYMBOLS)
              .put("fft_size", FFT_SIZE)
              .put("subcarrier_spacing", SPACING_HZ)
              .put("frequency", 3.8e9);
      case "cir" -> respond(request);
      case "nrx" -> reply("nrx_ack");
      default -> reply("error").put("error", "unknown msg_type");
    };
  }

  /** What is logged is the first symbol's taps, times its norm. */
  private ObjectNode respond(JsonNode request) {
    JsonNode values = request.path("taps");
    JsonNode delays = request.path("tap_indices");
    if (!request.path("sigma_scaling").isNumber()
        || !request.path("sigma_max").isNumber()
        || request.path("norms").size() != SYMBOLS
        || values.size() != 2 * SYMBOLS * taps
        || delays.size() != SYMBOLS * taps) {
      return reply("error")
          .put("error", "invalid cir")
          .put("details", "a field is missing, or an array has the wrong length");
    }
    float norm = request.path("norms").path(0).floatValue();
    float[] frame = new float[2 * Sionna.DELAY_LINE_LENGTH];
    for (int i = 0; i < 2 * taps; i++) {
      int delay = delays.path(i / 2).asInt();
      if (delay >= 0 && delay < Sionna.DELAY_LINE_LENGTH) {
        frame[2 * delay + i % 2] += norm * values.path(i).floatValue();
      }
    }
    noteNoise(request.path("sigma_scaling").doubleValue(), request.path("sigma_max").doubleValue());
    log.apply(frame);
    return reply("cir_ack");
  }

  /** As with the taps, what counts is the noise before the division by the norm. */
  private void noteNoise(double scaling, double most) {
    double now = most > 0 ? scaling : 0;
    if (now != sigma) {
      observer.note(
          now == 0 ? "noise off" : "noise with an RMS magnitude of " + Numbers.format(now, 6));
    }
    sigma = now;
  }

  private static ObjectNode reply(String type) {
    return JSON.createObjectNode().put("msg_type", type);
  }
}
