package io.fadectl.iq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.cli.Main;
import io.fadectl.time.Times;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What emulate shares with run: live changes, recordings, reports and the user's command. */
class EmulationJobTest {
  private static final String FLAT = Profiles.gridText(1, 0, 1, 0, "fading: none");

  private final HttpClient client = HttpClient.newHttpClient();
  private final StringWriter printed = new StringWriter();
  @TempDir Path folder;
  private SendingPeer sender;
  private String url;
  private long sent;

  @AfterEach
  void closeSockets() {
    Optional.ofNullable(sender).ifPresent(SendingPeer::close);
  }

  @Test
  void aRecordingWithTooFewFramesForItsDopplerIsNamed() throws IOException {
    Path fast =
        Files.writeString(
            folder.resolve("fast.yaml"),
            "nodes: [{name: a, role: tx}, {name: b, role: rx}]\ndefaults: {condition: ETU300}");
    Path in = Iq.write(folder.resolve("in.cf32"), Iq.random(1000, 1));
    Function<String, String> logAtRate =
        rate ->
            Cli.run(
                    "emulate",
                    fast,
                    "--rate",
                    rate,
                    "--sample-rate=1MHz",
                    "--in",
                    in,
                    "--out",
                    folder.resolve("out.cf32"),
                    "--record",
                    folder.resolve(rate + ".fadectl"))
                .expect(0)
                .err();

    assertThat(logAtRate.apply("1kHz")).contains("in the recording", "at least 1200 Hz");
    assertThat(logAtRate.apply("2kHz")).doesNotContain("in the recording");
  }

  @Test
  void aLiveChangeHoldsFromTheFirstSampleOfItsFrame() throws Exception {
    var exitCode = serve(profile(FLAT), "--paused", "--report=" + folder.resolve("report.json"));
    assertThat(request("status", null).get("phase").asText()).isEqualTo("waiting");
    request("start", "{}");
    send(Iq.constant(4500, 1));
    int frame = request("change", "{\"link\": \"*\", \"loss\": \"20 dB\"}").get("frame").asInt();
    send(Iq.constant(4500, 1));
    request("stop", "{}");

    assertThat(exitCode.join()).as(printed.toString()).isZero();
    float[] y = Iq.read(folder.resolve("live.cf32"));
    assertThat(frame).isBetween(5, 6);
    for (int n = 0; n < 9000; n++) {
      assertThat(y[2 * n]).as("sample " + n).isCloseTo(n < 1000 * frame ? 1 : 0.1f, within(1e-6f));
    }
    JsonNode report = Cli.json(folder.resolve("report.json"));
    assertThat(report.get("result").asText()).isEqualTo("clean");
    assertThat(report.get("frames_applied").asInt()).isEqualTo(9);
    assertThat(report.at("/changes/0/frame").asInt()).isEqualTo(frame);
    assertThat(report.at("/radios/1/samples_received").asInt()).isEqualTo(9000);
  }

  @Test
  void theSnrFollowsLiveChanges() throws Exception {
    var exitCode = serve(profile(FLAT), "--snr=25");
    send(Iq.constant(4500, 1));
    request("change", "{\"link\": \"*\", \"loss\": \"20 dB\"}");
    send(Iq.constant(4500, 1));

    JsonNode receiver = request("status", null).at("/radios/1");
    assertThat(receiver.get("snr_db").asDouble()).isEqualTo(5);
    assertThat(receiver.get("snr_without_changes_db").asDouble()).isEqualTo(25);
    Outside.await(() -> printed.toString().contains("is now 5.0 dB"));
    request("change", "{\"link\": \"*\", \"block\": true}");
    send(Iq.constant(4500, 1));
    assertThat(request("status", null).at("/radios/1/snr_db").isNull()).isTrue();
    request("stop", "{}");
    assertThat(exitCode.join()).as(printed.toString()).isZero();
  }

  @Test
  void aSteeredRunGivesTheSameSamplesFromItsRecording() throws Exception {
    Path recording = folder.resolve("run.rec");
    String yaml = Profiles.gridText(1, 30, 1, 0, "taps: eva, path_loss: 6 dB");
    var exitCode =
        serve(profile(yaml), "--start=2s", "--rate=3kHz", "--snr=15", "--record=" + recording);
    String[][] requests = {
      {"change", "{\"link\": \"*\", \"loss\": 9}"},
      {"pause", "{}"},
      {"step", "{\"frames\": 7}"},
      {"change", "{\"node\": \"t0\", \"fading\": \"double-rayleigh\"}"},
      {"resume", "{}"},
      {"seek", "{\"time_s\": 0.5}"},
      {"change", "{\"link\": \"*\", \"block\": true}"},
      {"change", "{\"link\": \"*\", \"block\": false}"},
      {"seek", "{\"time_s\": 5000}"}
    };
    int block = 3217;
    float[] x = Iq.random(block * (requests.length + 1), 4);
    for (int i = 0; i <= requests.length; i++) {
      send(Arrays.copyOfRange(x, 2 * i * block, 2 * (i + 1) * block));
      request(
          i < requests.length ? requests[i][0] : "stop",
          i < requests.length ? requests[i][1] : "{}");
    }
    assertThat(exitCode.join()).as(printed.toString()).isZero();
    float[] live = Iq.read(folder.resolve("live.cf32"));
    Iq.write(folder.resolve("x.cf32"), x);

    onFiles(recording, "--snr=15", "--latency=keep").expect(0);
    assertThat(Iq.read(folder.resolve("y.cf32"))).hasSameSizeAs(x).isEqualTo(live);
    assertThat(Cli.run("verify", recording).expect(0).out()).contains("played on emulate");

    onFiles(folder.resolve("p.yaml"), "--start=2s", "--snr=15", "--latency=keep").expect(0);
    assertThat(Arrays.mismatch(Iq.read(folder.resolve("y.cf32")), live))
        .as("the first value that the steering changed")
        .isBetween(2 * (block - 600), 2 * (block + 600));
  }

  @Test
  void storedFramesAreSteeredAndRecordedAndEndWhereASeekPutsTheirEnd() throws Exception {
    Path taps = folder.resolve("taps.npy");
    Cli.run("generate", profile(FLAT), "--duration=1s", "-o", taps).expect(0);
    Path recording = folder.resolve("run.rec");
    var exitCode = serve(taps, "--rate=1kHz", "--record=" + recording);
    send(Iq.constant(4500, 1));
    int lossFrame = request("change", "{\"link\": \"*\", \"loss\": 20}").get("frame").asInt();
    int seekFrame = request("seek", "{\"time_s\": 0.95}").get("frame").asInt();
    assertThat(request("links", null).at("/0/state").asText()).isEqualTo("stored");
    sender.reply(Iq.constant(200_000, 1));
    assertThat(exitCode.join()).as(printed.toString()).isZero();

    float[] y = Iq.read(folder.resolve("live.cf32"));
    assertThat(y).hasSize(2 * 1000 * (seekFrame + 50));
    for (int n = 0; n < y.length / 2; n++) {
      assertThat(y[2 * n])
          .as("sample " + n)
          .isCloseTo(n < 1000 * lossFrame ? 1 : 0.1f, within(1e-6f));
    }
    Iq.write(folder.resolve("x.cf32"), Iq.constant(y.length / 2, 1));
    onFiles(recording).expect(0);
    assertThat(Iq.read(folder.resolve("y.cf32"))).isEqualTo(y);
    assertThat(onFiles(profile(FLAT), "--record", recording).expect(2).err()).contains("--force");
  }

  @Test
  void aCommandOnFilesFindsThemWrittenAndDecidesTheResult() throws IOException {
    Path x = Iq.write(folder.resolve("x.cf32"), Iq.random(5000, 1));
    String cmp = Outside.program("cmp");
    Path xml = folder.resolve("junit.xml");

    onFiles(profile(FLAT), "--", cmp, "-s", x, folder.resolve("y.cf32")).expect(0);
    assertThat(
            onFiles(
                    profile(FLAT),
                    "--snr=3",
                    "--junit-xml",
                    xml,
                    "--",
                    cmp,
                    "-s",
                    x,
                    folder.resolve("y.cf32"))
                .expect(1)
                .err())
        .contains("failed with exit code 1");
    assertThat(xml).content().contains("failures=\"1\"");
  }

  @Test
  @Tag("slow")
  void aCommandOnZeroMqEndsTheEmulationAndMustHavePassedSamples() throws Exception {
    String in = "tcp://127.0.0.1:" + Outside.freePort();
    Object[] emulate = {
      "emulate",
      profile(FLAT),
      "--sample-rate=1MHz",
      "--in",
      in,
      "--out",
      folder.resolve("y"),
      "--http=0",
      "--report=" + folder.resolve("report.json"),
      "--"
    };
    var radio =
        Outside.python(
            "json, os, time, urllib.request, zmq",
            """
            urllib.request.build_opener(urllib.request.ProxyHandler({})).open(os.environ['FADECTL_URL'] + 'api/status')
            with zmq.Context() as context, context.socket(zmq.REP) as tx:
                tx.bind(sys.argv[1])
                tx.recv()
                tx.send(bytes(8 * 200000))
            while json.load(open(os.environ['FADECTL_PACE_FILE']))['channel_s'] < 0.2:
                time.sleep(0.01)
            time.sleep(0.3)
            """,
            in);

    assertThat(Cli.run(Stream.concat(Stream.of(emulate), radio.stream()).toArray()).expect(0).err())
        .contains("warning: while the test ran, the channel's time ran at 0.");
    JsonNode report = Cli.json(folder.resolve("report.json"));
    assertThat(report.at("/pace/channel_s").asDouble()).isEqualTo(0.2);
    assertThat(report.at("/devices/0/notes").toString()).contains("figures per second");
    assertThat(folder.resolve("y")).hasSize(8 * 200_000);
    assertThat(
            Cli.run(Stream.concat(Stream.of(emulate), Stream.of("true")).toArray()).expect(1).err())
        .contains("no sample passed through the channel");
  }

  private Path profile(String yaml) throws IOException {
    return Files.writeString(folder.resolve("p.yaml"), yaml);
  }

  private Cli.Result onFiles(Path channel, Object... flags) {
    Stream<Object> fixed =
        Stream.of(
            "emulate",
            channel,
            "--sample-rate=1MHz",
            "--in",
            folder.resolve("x.cf32"),
            "--out",
            folder.resolve("y.cf32"));
    return Cli.run(Stream.concat(fixed, Stream.of(flags)).toArray());
  }

  /** Starts an emulation from {@link #sender} into live.cf32. */
  private CompletableFuture<Integer> serve(Path channel, String... flags) throws Exception {
    sender = new SendingPeer(0);
    Stream<String> fixed =
        Stream.of(
            "emulate",
            "" + channel,
            "--sample-rate=1MHz",
            "--http=0",
            "--in=" + sender.address(),
            "--out=" + folder.resolve("live.cf32"));
    String[] args = Stream.concat(fixed, Stream.of(flags)).toArray(String[]::new);
    var lines = new PrintWriter(printed);
    var exitCode =
        CompletableFuture.supplyAsync(
            () -> Main.run(lines, lines, args), work -> Times.startDaemon("test-emulate", work));
    Matcher listening = Pattern.compile("listening on (\\S+)\\s").matcher("");
    Outside.await(() -> listening.reset(printed.toString()).find() || exitCode.isDone());
    assertThat(exitCode).as(printed.toString()).isNotDone();
    url = listening.group(1);
    return exitCode;
  }

  /** Returns once the samples have been received. */
  private void send(float[] samples) throws Exception {
    sender.reply(samples);
    sent += samples.length / 2;
    Outside.await(() -> request("status", null).at("/radios/1/samples_received").asLong() == sent);
  }

  /** Without a body it is a GET. */
  private JsonNode request(String path, String body) throws Exception {
    HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url + "api/" + path));
    if (body != null) {
      request.POST(HttpRequest.BodyPublishers.ofString(body));
    }
    HttpResponse<String> reply = client.send(request.build(), HttpResponse.BodyHandlers.ofString());
    assertThat(reply.statusCode()).as(reply.body()).isEqualTo(200);
    return new ObjectMapper().readTree(reply.body());
  }
}
