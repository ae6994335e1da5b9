package io.fadectl.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.profile.Profile;
import io.fadectl.run.Job;
import io.fadectl.run.report.Verdict;
import io.fadectl.text.Json;
import io.fadectl.time.Period;
import io.fadectl.time.Times;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

class ApiTest {
  private static final Profile ODD_NAMES =
      Profiles.parse(
          "nodes: [{name: 'a\"\\ <b>', role: tx, speed: 1 m/s}, {name: Büro 2, role: rx}]");

  private static Served idle;

  @BeforeAll
  static void serve() throws IOException {
    idle = new Served(ODD_NAMES, Optional.empty());
  }

  @AfterAll
  static void close() {
    idle.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          POST /api/change | {"link": "*", "los": 3}                       | 400 | did you mean 'loss'
          POST /api/change | {"link": "*", "loss": "3 s"}                  | 400 | loss:
          POST /api/change | {"link": "*", "loss": 3, "loss_db": 3}        | 400 | either loss or loss_db
          POST /api/change | {"link": "*", "fading": {"k_factor": 6}}      | 400 | with its unit
          POST /api/change | {"link": "*", "loss_db": "3"}                 | 400 | must be a number
          POST /api/change | {"link": "*", "loss_db": 1e999}               | 400 | must be a number
          POST /api/change | {"link": "*", "blocked": true, "loss_db": 999}| 400 | out of range
          POST /api/change | {"link": "x:y", "blocked": true}              | 400 | unknown link 'x:y'
          POST /api/change | {"link": "*", "fading": {"a": 0.7, "b": 0.7}} | 400 | a + b
          POST /api/change | {"link": "*", "link": "*", "blocked": true}   | 400 | not valid JSON
          POST /api/change | {"blocked": true}                             | 400 | either link
          POST /api/seek   | {"time_s": 113}                               | 400 | ends at 113 s
          POST /api/seek   | {"time_s": -1}                                | 400 | outside the channel
          POST /api/step   | {"frames": 1.5}                               | 400 | whole number
          POST /api/pause  | [                                             | 400 | not valid JSON
          POST /api/stop   | 7                                             | 400 | JSON object
          GET /api/stop    | ``                                            | 405 | takes POST
          GET /../pom.xml  | ``                                            | 404 | nothing at
          GET /%zz         | ``                                            | 400 | percent-escape
          GET /api/link?name=x | ``                                        | 404 | no link 'x'
          """)
  void aBadRequestGetsItsCauseAndChangesNothing(String line, String body, int status, String cause)
      throws IOException {
    assertRefused(idle.ask(line, body), status, cause);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Origin: http://other.example",
        "Origin: null",
        "Origin: http://localhost:2",
        "Host: other.example",
        "Host: 127.0.0.1.other.example",
        "Sec-Fetch-Site: cross-site"
      })
  void anotherSiteCannotControlTheRun(String header) throws IOException {
    assertRefused(idle.ask("POST /api/start", "", header), 403, "");
  }

  @Test
  void bodiesAndClientsAreLimited() throws Exception {
    assertRefused(idle.ask("POST /api/start", " ".repeat(200_000)), 413, "16384 bytes");
    assertRefused(
        idle.ask("POST /api/start", " ".repeat(20_000), "Expect: 100-continue"),
        413,
        "16384 bytes");
    List<Socket> held = new ArrayList<>();
    try {
      while (held.size() < 32) {
        held.add(idle.send("GET /api/events", ""));
        assertThat(held.get(held.size() - 1).getInputStream().readNBytes(12))
            .asString()
            .endsWith("200");
      }
      assertRefused(idle.ask("GET /api/events", ""), 429, "32 event streams");
      while (held.size() < 64) {
        held.add(idle.connect());
      }
      assertRefused(idle.ask("POST /api/start", ""), 429, "64 clients");
    } finally {
      for (Socket socket : held) {
        socket.close();
      }
    }
    Outside.await(() -> idle.ask("GET /api/status", "").status() == 200);
  }

  @Test
  void theProfilesOwnWordsAreTaken() throws IOException {
    Profile profile =
        Profiles.parse(
            Profiles.gridText(1, 1, 1, 0, "path_loss: 30 dB")
                + "timeline: [{at: 0 s, link: '*', loss: 5 dB}, {at: 9 s, link: '*', loss: 40"
                + " dB}]");
    try (var run = new Served(profile, Optional.empty())) {
      JsonNode scale = run.ask("GET /api/status", "").json().get("gain_scale");
      assertThat(scale.toString()).isEqualTo("{\"low_db\":-90.0,\"high_db\":-30.0}");
      String change =
          "{'link': '*', 'loss': '20 dB', 'block': true, 'fading': {'k_factor': '6 dB'}}";
      run.ask("POST /api/change", change.replace('\'', '"')).json();
      JsonNode link = run.ask("GET /api/links", "").json().get(0);
      assertThat(link.get("total_loss_db").asDouble()).isEqualTo(55);
      assertThat(link.get("timeline_loss_db").asDouble()).isEqualTo(5);
      assertThat(link.get("blocked").asBoolean()).isTrue();
      // K = 3.98 puts K / (1 + K) of the power in the line of sight.
      assertThat(link.get("b").asDouble()).isEqualTo(0.799);
      assertThat(run.ask("GET /api/status", "").json().get("gain_scale")).isEqualTo(scale);
    }
  }

  @Test
  void namesStayTextInMetrics() throws IOException {
    assertThat(idle.ask("GET /metrics", "").body().lines())
        .anyMatch(line -> line.startsWith("fadectl_link_gain_db{link=\"a\\\"\\\\ <b>:Büro 2\"} "))
        .contains("fadectl_phase{phase=\"waiting\"} 1")
        .allMatch(
            line ->
                line.matches("# (HELP|TYPE) .*|\\w+(\\{\\w+=\"([^\"\\\\]|\\\\.)*\"})? [-\\d.E]+"));
  }

  @Test
  void theOpenApiFileIsTrue() throws IOException {
    JsonNode api =
        Json.tree(
            new Load(LoadSettings.builder().build())
                .loadFromString(idle.ask("GET /openapi.yaml", "").body()));
    assertThat(api.get("paths")).hasSize(21);
    for (Map.Entry<String, JsonNode> path : api.get("paths").properties()) {
      String method = path.getValue().fieldNames().next().toUpperCase(Locale.ROOT);
      assertRefused(idle.ask("PUT " + path.getKey(), ""), 405, "takes " + method);
    }
    String name = URLEncoder.encode(ODD_NAMES.links().get(0).name(), UTF_8);
    Map.of(
            "Status", idle.ask("GET /api/status", "").json(),
            "Link", idle.ask("GET /api/links", "").json().get(0),
            "LinkDetail", idle.ask("GET /api/link?name=" + name, "").json())
        .forEach(
            (schema, answer) ->
                assertThat(api.at("/components/schemas/" + schema + "/required"))
                    .isNotEmpty()
                    .allMatch(key -> answer.has(key.asText())));
  }

  @Test
  void anyAddressButLoopbackNeedsAToken() throws IOException {
    assertThat(Cli.run("run", "relay", "--http", "0.0.0.0:0").expect(2).err()).contains("token");
    try (var guarded = new Served(ODD_NAMES, Optional.of("0123456789"))) {
      assertThat(guarded.ask("GET /", "").status()).isEqualTo(200);
      assertThat(guarded.ask("GET /metrics", "").status()).isEqualTo(401);
      assertThat(guarded.ask("POST /api/start", "", "Authorization: Bearer 012345678").status())
          .isEqualTo(401);
      assertThat(
              guarded
                  .ask("GET /api/status", "", "Authorization: Bearer 0123456789", "Host: bench7:80")
                  .json()
                  .get("phase")
                  .asText())
          .isEqualTo("waiting");
    }
  }

  @Test
  @Tag("slow")
  void aClientThatDoesNotReadHoldsUpNobodyAndStopIsExact() throws Exception {
    try (var run =
            new Served(
                Profiles.grid(32, 1, 32, 1, "fading: rayleigh")
                    .withTimes(0, 100 * Times.SECOND, Period.ofHz(125)),
                Optional.empty());
        Socket stuck = run.send("GET /api/events", "");
        Socket reading = run.send("GET /api/events?link=t1:r1", "")) {
      stuck.setReceiveBufferSize(1024);
      run.ask("POST /api/start", "").json();
      assertThat(run.ask("POST /api/start", "").status()).isEqualTo(409);
      assertThat(
              new BufferedReader(new InputStreamReader(reading.getInputStream(), UTF_8))
                  .lines()
                  .takeWhile(line -> !run.report.isDone())
                  .anyMatch(line -> line.matches(".*\"cdf_samples\":\\d{2,}.*")))
          .isTrue();
      long end = run.ask("POST /api/stop", "").json().get("frame").asLong();
      assertThat(run.report.join().result()).isEqualTo(Verdict.CLEAN);
      assertThat(run.witness.frames).hasSize((int) end);
      assertThat(run.ask("POST /api/pause", "").status()).isEqualTo(409);
    }
  }

  private static void assertRefused(Served.Answer answer, int status, String cause) {
    assertThat(answer.status()).as(answer.body()).isEqualTo(status);
    assertThat(answer.body()).contains("{\"error\":", cause);
    assertThat(idle.job.reportWithChanges().changes()).isEmpty();
    assertThat(idle.job.phase()).isEqualTo(Job.Phase.WAITING);
  }
}
