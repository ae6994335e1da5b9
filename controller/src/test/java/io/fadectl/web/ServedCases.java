package io.fadectl.web;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.Outside;
import io.fadectl.Setting;
import io.fadectl.Wording;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceException;
import io.fadectl.run.serve.CaseFolder;
import io.fadectl.run.serve.CaseServer;
import io.fadectl.run.serve.ServedProfiles;
import io.fadectl.run.serve.ServerOptions;
import io.fadectl.run.setup.BenchSetup;
import io.fadectl.run.setup.UserSettings;
import io.fadectl.time.Times;
import io.fadectl.time.VirtualClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** A server of cases with its HTTP server, whose leases run on a clock that the test moves. */
final class ServedCases implements AutoCloseable {
  /** The lead outlasts any stall of a busy machine. */
  static final UserSettings PATIENT = new UserSettings(Wording.FLAGS).with(Setting.LEAD, "500ms");

  static final String PAIR =
      """
      update_rate: 50 Hz
      duration: 60 s
      nodes: [{name: a, role: tx, speed: 0.1 m/s}, {name: b, role: rx}]
      defaults: {fading: rayleigh}
      """;

  final Path profiles;
  final Path cases;
  final List<String> log = new CopyOnWriteArrayList<>();
  final CaseServer server;
  final WebServer web;
  private final VirtualClock clock = new VirtualClock();
  private boolean isClosed;

  ServedCases(Path folder, UserSettings settings) throws IOException, DeviceException {
    this(folder, settings, 100, 1L << 30);
  }

  ServedCases(Path folder, UserSettings settings, int mostCases, long mostBytes)
      throws IOException, DeviceException {
    profiles = Files.createDirectories(folder.resolve("profiles"));
    cases = folder.resolve("cases");
    Files.writeString(profiles.resolve("pair.yaml"), PAIR);
    var options =
        new ServerOptions(
            new BenchSetup(settings, Optional.empty(), log::add),
            DeviceContext.system(),
            new ServedProfiles(Optional.of(profiles)),
            new CaseFolder(cases, mostCases, mostBytes));
    server = new CaseServer(options, clock, log::add);
    try {
      server.open(() -> false);
    } catch (DeviceException | RuntimeException e) {
      server.close();
      throw e;
    }
    web = new WebServer(server, "0", Optional.empty());
  }

  /** On a device that holds its last frame between cases. */
  static ServedCases holding(Path folder, Object deviceUri) throws IOException, DeviceException {
    return new ServedCases(
        folder, PATIENT.with(Setting.DEVICE, deviceUri).with(Setting.SAFE_STATE, "hold"));
  }

  void pass(int seconds) {
    clock.sleepUntil(clock.nowNs() + seconds * Times.SECOND);
  }

  /** The body has single quotes for double ones. */
  Served.Answer post(String name, String body, String... lease) throws IOException {
    return Served.ask(web, "POST /api/" + name, body.replace('\'', '"'), headers(lease));
  }

  Served.Answer get(String name, String... lease) throws IOException {
    return Served.ask(web, "GET /api/" + name, "", headers(lease));
  }

  String acquire(String client, int ttlS) throws IOException {
    return post("acquire", "{'client': '%s', 'ttl': %s}".formatted(client, ttlS))
        .json()
        .get("lease")
        .asText();
  }

  /** Returns once it is on the air. */
  void play(String load, String... lease) throws Exception {
    post("load", load, lease).json();
    post("start", "", lease).json();
    Outside.await(() -> get("wait?frame=0").json().get("reached").asBoolean() || hasEnded());
  }

  /** The status at the end. */
  JsonNode awaitEnd() throws Exception {
    Outside.await(this::hasEnded);
    return get("status").json();
  }

  JsonNode stop(String... lease) throws Exception {
    post("stop", "{'now': true}", lease).json();
    return awaitEnd();
  }

  void awaitOutput(String output) throws Exception {
    Outside.await(() -> get("server").json().at("/devices/0/output").asText().equals(output));
  }

  @Override
  public void close() {
    shutDown();
  }

  void shutDown() {
    if (!isClosed) {
      isClosed = true;
      server.close();
      web.close();
    }
  }

  private boolean hasEnded() throws IOException {
    return get("status").json().get("phase").asText().equals("ended");
  }

  private static String[] headers(String... lease) {
    return Stream.of(lease).map(id -> "Fadectl-Lease: " + id).toArray(String[]::new);
  }
}
