package io.fadectl.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fadectl.Witness;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceUri;
import io.fadectl.frames.FrameSequence;
import io.fadectl.profile.Profile;
import io.fadectl.run.Job;
import io.fadectl.run.JobOptions;
import io.fadectl.run.bench.Bench;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.schedule.LiveRun;
import io.fadectl.run.schedule.StartTrigger;
import io.fadectl.sim.Simulator;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** A job with its HTTP server, waiting for start, on a simulated device whose frames are kept. */
final class Served implements AutoCloseable {
  record Answer(int status, String body) {
    void isRefused(int wanted, String... cause) {
      assertThat(status).as(body).isEqualTo(wanted);
      assertThat(body).contains(cause);
    }

    JsonNode json() throws IOException {
      assertThat(status).as(body).isEqualTo(200);
      return new ObjectMapper().readTree(body);
    }
  }

  final Witness witness = new Witness();
  final Job job;
  final WebServer server;
  final CompletableFuture<RunReport> report;
  private final String deviceUri;
  private Simulator.Simulation device;

  Served(Profile profile, Optional<String> token) throws IOException {
    this(FrameSequence.of(profile), token);
  }

  Served(FrameSequence sequence, Optional<String> token) throws IOException {
    device = LiveRun.simulate("tcp://:0", witness);
    deviceUri = device.uri();
    job =
        Job.onDevices(
            sequence,
            Bench.of(DeviceUri.parse(deviceUri), sequence, DeviceContext.system()),
            LiveRun.PATIENT,
            new JobOptions(
                "test",
                Optional.empty(),
                true,
                StartTrigger.When.RELEASED,
                Optional.empty(),
                false,
                Optional.empty(),
                Optional.empty()),
            NanoClock.system(),
            text -> {});
    server = new WebServer(job, "0", token);
    report = CompletableFuture.supplyAsync(job::play, work -> Times.startDaemon("test-run", work));
  }

  void switchDeviceOff() {
    device.close();
  }

  void switchDeviceOn() throws IOException {
    device = LiveRun.simulate(deviceUri, witness);
  }

  Socket connect() throws IOException {
    return connect(server);
  }

  private static Socket connect(WebServer server) throws IOException {
    var socket = new Socket(InetAddress.getLoopbackAddress(), URI.create(server.url()).getPort());
    socket.setSoTimeout(20_000);
    return socket;
  }

  /** Sends a line such as "GET /", with a Host header unless the headers have one. */
  Socket send(String line, String body, String... headers) throws IOException {
    return send(server, line, body, headers);
  }

  private static Socket send(WebServer server, String line, String body, String... headers)
      throws IOException {
    String head = Stream.of(headers).map(header -> header + "\r\n").collect(joining());
    Socket socket = connect(server);
    socket
        .getOutputStream()
        .write(
            (line
                    + " HTTP/1.1\r\n"
                    + (head.contains("Host:") ? "" : "Host: localhost:1\r\n")
                    + head
                    + "Content-Length: "
                    + body.getBytes(UTF_8).length
                    + "\r\n\r\n"
                    + body)
                .getBytes(UTF_8));
    return socket;
  }

  Answer ask(String line, String body, String... headers) throws IOException {
    return ask(server, line, body, headers);
  }

  static Answer ask(WebServer server, String line, String body, String... headers)
      throws IOException {
    try (Socket socket = send(server, line, body, headers)) {
      socket.setSoTimeout(20_000);
      InputStream in = new BufferedInputStream(socket.getInputStream());
      var head = new StringBuilder();
      while (head.indexOf("\r\n\r\n") < 0) {
        int next = in.read();
        assertThat(next).as("after %s", head).isNotNegative();
        head.append((char) next);
      }
      int length =
          Integer.parseInt(head.toString().replaceFirst("(?s).*content-length: (\\d+).*", "$1"));
      return new Answer(
          Integer.parseInt(head.substring(9, 12)), new String(in.readNBytes(length), UTF_8));
    }
  }

  @Override
  public void close() {
    job.finish();
    report.join();
    server.close();
    device.close();
  }
}
