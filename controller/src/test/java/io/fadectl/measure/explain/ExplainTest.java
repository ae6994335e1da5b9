package io.fadectl.measure.explain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fadectl.Profiles;
import io.fadectl.Tones;
import io.fadectl.cli.Cli;
import io.fadectl.device.FrameRange;
import io.fadectl.device.FrameShape;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.live.ActionLog;
import io.fadectl.frames.live.Loop;
import io.fadectl.model.fading.Tap;
import io.fadectl.notation.Numbers;
import io.fadectl.profile.Profile;
import io.fadectl.run.recording.Recordings;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Logs are made from a known radio and the profile's own taps, and explained from a recording. */
class ExplainTest {
  private static final String NODES =
      "nodes: [{name: a, role: tx, speed: 1 m/s}, {name: b, role: rx}, {name: c, role: rx}]\n";
  private static final double ZERO_S = Recordings.TIME_ZERO.toEpochMilli() / 1e3;

  @TempDir Path folder;
  private Profile profile;
  private float[] taps;
  private Path recording;
  private final List<String> rows = new ArrayList<>();
  private final List<Double> plantedS = new ArrayList<>();

  /** A radio, and the clock of its log. */
  private static final class Radio {
    int link;
    double packetsPerS = 200;
    double thresholdDb = -42;
    double scaleDb;
    double offsetS;
    double drift;
    double jitterS;
    double airtimeS;
    double delayS;
    double resolutionS = 1e-6;
    int planted = 5;

    /** 0 for the carrier, and infinite for the power of all taps. */
    double bandwidthHz = Double.POSITIVE_INFINITY;
  }

  @ParameterizedTest
  @CsvSource({
    // packets a second, threshold, scale of a soft threshold, offset, tolerances of both
    "200, -42, 0, 0.7312, 0.001, 0.2",
    "20, -36, 0, -25200.4, 0.005, 0.5",
    "2000, -50, 0, 3600, 0.001, 0.2",
    "200, -45, 1, -1772373000, 0.002, 0.5"
  })
  void theOffsetTheThresholdAndFivePlantedLossesAreFound(
      double rate,
      double thresholdDb,
      double scaleDb,
      double offsetS,
      double withinS,
      double withinDb)
      throws IOException {
    record("duration: 20 s\ndefaults: {path_loss: 30 dB}");
    var radio = new Radio();
    radio.packetsPerS = rate;
    radio.thresholdDb = thresholdDb;
    radio.scaleDb = scaleDb;
    radio.offsetS = offsetS;
    send(radio, 1);
    JsonNode found = explain(0);
    assertThat(found.get("offset_s").asDouble()).isCloseTo(offsetS, within(withinS));
    assertThat(found.get("threshold_db").asDouble()).isCloseTo(thresholdDb, within(withinDb));
    assertThat(found.get("width_db").asDouble()).isCloseTo(4.39 * scaleDb, within(1.0));
    assertThat(found.get("drift_ppm").asDouble()).isZero();
    assertPlanted(found);
    Loop.Span span =
        Loop.Span.parse(
            found
                .at("/unexplained/0/command")
                .asText()
                .replaceFirst("fadectl replay .* --loop ", ""));
    assertThat(span.toNs() - span.fromNs()).isEqualTo(1_000_000_000);
    assertThat(1e9 * (plantedS.get(0) - offsetS - ZERO_S))
        .isBetween((double) span.fromNs(), (double) span.toNs());
  }

  @Test
  void aRadiosOwnBurstsOfLossesAreNotPutDownToNearbyFades() throws IOException {
    record("duration: 20 s\ndefaults: {path_loss: 30 dB}");
    var radio = new Radio();
    for (int seed = 0; seed < 20; seed++) {
      unrelated(new Random(seed), radio.packetsPerS, 0.004, 0.04);
      int lostWhileGood = 0;
      for (int i = 0; i < rows.size(); i++) {
        double marginDb = gainDb(radio, 5 * i) - radio.thresholdDb;
        lostWhileGood += marginDb > 1 && rows.get(i).contains(",0,") ? 1 : 0;
        rows.set(i, marginDb < 0 ? rows.get(i).replace(",1,", ",0,") : rows.get(i));
      }

      assertThat(explain(0, "--offset=-0.0005s").get("unexplained").size())
          .as("seed %d", seed)
          .isBetween(9 * lostWhileGood / 10, lostWhileGood + 2);
    }
  }

  @Test
  void aLongBurstOfLossesHidesNoLaterOne() throws IOException {
    record("duration: 10 s\ndefaults: {path_loss: 30 dB, fading: none}");
    for (int i = 0; i < 10_000; i++) {
      String time = Numbers.fixed(ZERO_S + i / 1e3, 3);
      rows.add(time + (i % 3000 >= 2400 ? ",0" : ",1") + ",a:b");
      rows.add(time + (i == 2500 ? ",0" : ",1") + ",a:c");
    }
    Path page = folder.resolve("losses.html");

    Cli.Result result =
        Cli.run("explain", recording, writeLog(), "--offset", "0s", "-o", page).expect(1);

    assertThat(result.out().lines().filter(line -> line.contains("--loop")))
        .map(line -> line.replaceAll(" +[\\d.]+  (.*)  fadectl replay .* --loop", "$1:"))
        .containsExactly(
            "a:b at -30.0 dB or above, 600 packets in 0.599 s: 1.9s..2.9s",
            "a:c at -30.0 dB: 2s..3s",
            "a:b at -30.0 dB or above, 600 packets in 0.599 s: 4.9s..5.9s",
            "a:b at -30.0 dB or above, 600 packets in 0.599 s: 7.9s..8.9s");
    assertThat(Files.readString(page)).contains("--loop 7.9s..8.9s");
  }

  @Test
  void aRadiosThresholdIsFoundWithinItsBand() throws IOException {
    record("duration: 10 s\ndefaults: {path_loss: 30 dB, taps: epa, signal_bandwidth: 5 MHz}");
    var radio = new Radio();
    radio.bandwidthHz = 5e6;
    radio.thresholdDb = -37;
    send(radio, 3);

    JsonNode found = explain(0);

    assertThat(found.get("gain").asText()).isEqualTo("in-band");
    assertThat(found.get("threshold_db").asDouble()).isCloseTo(-37, within(0.2));
    assertThat(found.get("width_db").asDouble()).isLessThan(0.5);
  }

  @Test
  void aLogWithoutLinksFindsItsLinkAndANarrowRadioItsGain() throws IOException {
    record("duration: 15 s\ndefaults: {path_loss: 30 dB, taps: epa}");
    var radio = new Radio();
    radio.link = 1;
    radio.bandwidthHz = 0;
    send(radio, 2);
    Path log =
        Files.write(
            folder.resolve("log.csv"),
            Stream.concat(Stream.of("Time;OK"), rows.stream().map(ExplainTest::asSpreadsheet))
                .toList());
    Path page = folder.resolve("page.html");
    JsonNode found = json(Cli.run("explain", recording, log, "--json", "-o", page).expect(0));
    assertThat(found.at("/links/0/link").asText()).isEqualTo("a:c");
    assertThat(found.get("narrowband").asBoolean()).isTrue();
    assertThat(found.get("offset_s").asDouble()).isCloseTo(0, within(0.001));
    assertPlanted(found);
    assertThat(Files.readString(page))
        .contains("lost in a good channel", "--loop")
        .doesNotContain("NaN");
  }

  /** The station stays with a until that link has been dead for 0.4 s, and then goes to c. */
  @ParameterizedTest
  @ValueSource(strings = {"none", "rayleigh"})
  void aRoamingLogGetsItsGapsAndIsPinnedOnNoLink(String fading) throws IOException {
    profile =
        Profiles.parse(
            """
            duration: 20 s
            nodes: [{name: a, role: tx}, {name: c, role: tx}, {name: sta, role: rx, speed: 1 m/s}]
            defaults: {fading: %s}
            timeline:
              - {at: 0 s, link: 'c:sta', loss: 60 dB}
              - {at: 0 s, link: 'a:sta', loss: 80 dB, over: 20 s}
              - {at: 1 ms, link: 'c:sta', loss: 0 dB, over: 14 s}
            """
                .formatted(fading));
    taps = Profiles.frames(profile);
    recording = Recordings.write(folder.resolve("night.fadectl"), profile);
    var radio = new Radio();
    List<String> lines = new ArrayList<>(List.of("time,ok"));
    int deadSince = -1;
    for (int frame = 0; frame < 20_000; frame += 5) {
      boolean ok = gainDb(radio, frame) > -42;
      if (radio.link == 0) {
        deadSince = ok ? -1 : deadSince < 0 ? frame : deadSince;
        radio.link = deadSince >= 0 && frame - deadSince >= 400 ? 1 : 0;
      }
      lines.add(Numbers.fixed(ZERO_S + frame / 1e3, 4) + (ok ? ",1" : ",0"));
    }
    Path log = Files.write(folder.resolve("log.csv"), lines);

    JsonNode found = json(Cli.run("explain", recording, log, "--json", "--offset=0s").expect(1));
    assertThat(found.get("result").asText()).isEqualTo("several-links");
    assertThat(found.get("threshold_db").isNull()).isTrue();
    assertThat(found.get("links")).isEmpty();
    JsonNode gap = found.at("/gaps/0");
    assertThat(gap.get("time_s").asDouble()).isCloseTo(deadSince / 1e3, within(1e-3));
    assertThat(gap.get("duration_s").asDouble()).isCloseTo(0.41, within(0.02));
    assertThat(gap.get("links").findValuesAsText("link")).containsExactly("c:sta", "a:sta");
    assertThat(gap.at("/links/0/gain_db").asDouble())
        .isCloseTo(gainDb(radio, deadSince), within(0.01));
    assertThat(Cli.run("explain", recording, log).expect(1).out())
        .contains("longest gaps")
        .doesNotContain("The threshold is");
  }

  @Test
  void eachLinkMayHaveItsOwnThresholdUnderRampsAndBlocking() throws IOException {
    record(
        """
        duration: 20 s
        defaults: {path_loss: 30 dB}
        timeline:
          - {at: 2 s, link: '*', loss: 15 dB, over: 6 s}
          - {at: 9 s, link: '*', block: true}
          - {at: 14 s, link: '*', block: false, loss: 0 dB}
        """);
    var radio = new Radio();
    radio.offsetS = 12.5;
    send(radio, 3);
    radio.link = 1;
    radio.thresholdDb = -48;
    send(radio, 4);
    JsonNode found = explain(0);
    assertThat(found.at("/links/0/threshold_db").asDouble()).isCloseTo(-42, within(0.2));
    assertThat(found.at("/links/1/threshold_db").asDouble()).isCloseTo(-48, within(0.2));
    assertPlanted(found);
  }

  @Test
  void lossesInFramesThatWereNotPlayedAreNotHeldAgainstTheRadio() throws IOException {
    record("duration: 10 s\ndefaults: {path_loss: 30 dB}");
    var actionLog = new ActionLog(FrameSequence.of(profile), Optional.empty(), false);
    Recordings.write(recording, actionLog, 10_000, List.of(new FrameRange(4000, 500)));
    Arrays.fill(taps, 4000 * 4, 4500 * 4, 0);
    send(new Radio(), 5);
    rows.add("0,0,a:b");
    JsonNode found = explain(0);
    assertThat(found.get("not_played").asInt()).isCloseTo(100, within(2));
    assertThat(found.get("outside_recording").asInt()).isEqualTo(1);
    assertPlanted(found);
  }

  @Test
  void noOffsetIsInventedForNoLossesOrUnrelatedOnes() throws IOException {
    record("duration: 10 s");
    unrelated(new Random(1), 200, 0, 1);
    assertThat(explain(0).toString())
        .contains("no-losses", "\"offset_s\":null", "\"threshold_db\":null");
    unrelated(new Random(1), 200, 0.01, 0.1);
    assertThat(explain(1).toString())
        .contains("no-match", "\"offset_s\":null", "\"threshold_db\":null");
    JsonNode given = explain(1, "--offset=0s");
    assertThat(given.get("result").asText()).isEqualTo("no-threshold");
    assertThat(given.get("unexplained")).hasSize(given.get("lost").asInt());
  }

  @Test
  void aRampWithoutFadingNeedsItsOffsetGiven() throws IOException {
    record(
        "duration: 10 s\n"
            + "defaults: {fading: none}\n"
            + "timeline: [{at: 0 s, link: '*', loss: 60 dB, over: 10 s}]");
    send(new Radio(), 6);
    assertThat(explain(1).get("offset_s").isNull()).isTrue();
    JsonNode found = explain(0, "--offset=0s");
    assertThat(found.get("threshold_db").asDouble()).isCloseTo(-42, within(0.1));
    assertPlanted(found);
    assertThat(
            Cli.run("explain", recording, folder.resolve("log.csv"), "--offset=1h").expect(2).err())
        .contains("no packet falls");
  }

  @Test
  void aLinkWithSeveralAntennasHasTheMeanPowerOfItsPairs() throws IOException {
    profile =
        Profiles.parse(
            "version: 2\n"
                + "duration: 10 s\n"
                + "nodes: [{name: a, role: tx, speed: 1 m/s}, {name: b, role: rx, antennas: 2}]");
    taps = Profiles.frames(profile);
    recording = Recordings.write(folder.resolve("night.fadectl"), profile);
    for (int frame = 0; frame < 10_000; frame += 3) {
      double power =
          IntStream.range(4 * frame, 4 * frame + 4)
              .mapToDouble(i -> (double) taps[i] * taps[i])
              .sum();
      rows.add(
          Numbers.fixed(ZERO_S + 7 + frame / 1e3, 6) + (power / 2 > 0.25 ? ",1,a:b" : ",0,a:b"));
    }
    JsonNode found = explain(0, "-o=" + folder.resolve("page.html"));
    assertThat(found.at("/links/0/link").asText()).isEqualTo("a:b");
    assertThat(found.get("threshold_db").asDouble()).isCloseTo(-6.02, within(0.2));
    assertThat(found.get("unexplained")).isEmpty();
  }

  @Test
  void aPacketMeetsTheGainOfItsArrival() throws IOException {
    record(
        "duration: 10 s\ndefaults: {path_loss: 30 dB}\nlinks: [{from: a, to: c, delay: 120 ms}]");
    var radio = new Radio();
    send(radio, 1);
    radio.link = 1;
    radio.delayS = 0.12;
    send(radio, 2);
    for (JsonNode found : List.of(explain(0), explain(0, "--offset=0s"))) {
      assertThat(found.get("offset_s").asDouble()).isCloseTo(0, within(0.001));
      assertThat(found.at("/links/1/threshold_db").asDouble()).isCloseTo(-42, within(0.2));
      assertPlanted(found);
    }
  }

  @Test
  void anEmulationCountsTimeFromItsFirstSample() throws IOException {
    Path file = Files.writeString(folder.resolve("p.yaml"), NODES + "defaults: {path_loss: 30 dB}");
    Path in = Files.write(folder.resolve("in.cf32"), new byte[8 * 10_000]);
    recording = folder.resolve("cell.fadectl");
    String out = "--out=" + folder.resolve("out.cf32");
    Object[] emulate = {
      "emulate",
      file,
      "--link=a:b",
      "--start=50s",
      "--sample-rate=1kHz",
      "--in",
      in,
      out,
      "--record",
      recording
    };
    Cli.run(emulate).expect(0);
    profile = Profiles.parse(Files.readString(file));
    profile = profile.withTimes(50_000_000_000L, 10_000_000_000L, profile.period());
    taps = Profiles.frames(profile);
    var radio = new Radio();
    radio.offsetS = 3 - ZERO_S;
    send(radio, 1);

    for (JsonNode found : List.of(explain(0), explain(0, "--offset=3s"))) {
      assertThat(found.get("clock").asText()).isEqualTo("samples");
      assertThat(found.get("offset_s").asDouble()).isCloseTo(3, within(0.001));
      assertPlanted(found);
      assertThat(found.at("/unexplained/4/command").asText())
          .matches("fadectl emulate .* --start 5\\d(\\.\\d)?s --duration 1s");
    }
    assertThat(explain(0, "--start=52s").get("offset_s").asDouble()).isCloseTo(3, within(0.001));
  }

  @Test
  void aLongPacketIsHeldAgainstTheLowestGainOfItsAirtime() throws IOException {
    record("duration: 20 s\ndefaults: {path_loss: 30 dB}");
    var radio = new Radio();
    radio.airtimeS = 0.025;
    radio.offsetS = 3;
    send(radio, 8);
    assertThat(explain(0).get("cautions").toString()).contains("blurred", "--airtime");
    JsonNode found = explain(0, "--airtime=25ms");
    assertThat(found.get("cautions")).isEmpty();
    assertThat(found.get("offset_s").asDouble()).isCloseTo(3, within(0.001));
    assertThat(found.get("threshold_db").asDouble()).isCloseTo(-42, within(0.2));
    assertPlanted(found);
  }

  /**
   * Such times hide the fades, but not the ramp. About twelve seconds lie near the threshold, each
   * with one gain that scatters by 7 dB, so the estimate has a standard error of 2 dB.
   */
  @Test
  void wholeSecondsGiveARoughThresholdAndACaution() throws IOException {
    record("duration: 60 s\ntimeline: [{at: 0 s, link: '*', loss: 70 dB, over: 60 s}]");
    var radio = new Radio();
    radio.packetsPerS = 50;
    radio.resolutionS = 1;
    send(radio, 9);
    JsonNode found = explain(0, "--offset=-0.5s");
    assertThat(found.get("cautions").toString()).contains("only whole seconds");
    assertThat(found.get("threshold_db").asDouble()).isCloseTo(-42, within(2 * 2.0));
  }

  @Test
  void aGivenOffsetThatBlursTheThresholdIsDoubted() throws IOException {
    record("duration: 20 s\ndefaults: {path_loss: 30 dB}");
    send(new Radio(), 1);

    assertThat(explain(0, "--offset=4ms").get("cautions").toString()).contains("A wrong --offset");
  }

  @Test
  void inexactTimesAreNotTakenForADrift() throws IOException {
    record("duration: 30 s\ntimeline: [{at: 0 s, link: '*', loss: 60 dB, over: 30 s}]");
    var radio = new Radio();
    radio.airtimeS = 0.01;
    radio.jitterS = 0.003;
    send(radio, 10);
    assertThat(explain(0).get("drift_ppm").toString()).isEqualTo("0.0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "772373909250,1,a:b | log.csv:2: time: '772373909250' is not in seconds",
        "2026-13-01T00:00:00Z,1,a:b | log.csv:2: time:",
        "1,2,a:b | log.csv:2: ok: '2'",
        "1,1,a:x | unknown link 'a:x'",
        "# nothing | lists no packets"
      })
  void aBadLogIsRefusedWithItsPlace(String row, String message) throws IOException {
    record("duration: 10 ms");
    Path log = Files.writeString(folder.resolve("log.csv"), "time,ok,link\n" + row);
    assertThat(Cli.run("explain", recording, log).expect(2).err()).contains(message);
  }

  @Test
  @Tag("slow")
  void aDriftingClockWithJitterIsFollowedForHalfAnHour() throws IOException {
    record("duration: 30 min\nupdate_rate: 500 Hz\ndefaults: {path_loss: 30 dB}");
    var radio = new Radio();
    radio.packetsPerS = 50;
    radio.offsetS = -7200;
    radio.drift = 60e-6;
    radio.jitterS = 0.002;
    send(radio, 7);
    JsonNode found = explain(0);
    assertThat(found.get("drift_ppm").asDouble()).isCloseTo(60, within(1.0));
    assertThat(found.get("offset_s").asDouble()).isCloseTo(-7200, within(0.002));
    assertThat(found.get("threshold_db").asDouble()).isCloseTo(-42, within(1.0));
    assertPlanted(found);
  }

  /** Single losses, bursts and outages, at three packet rates, on a steady link and on a ramp. */
  @Test
  @Tag("slow")
  void atMostOneInAHundredUnrelatedLogsGetsAnOffset() throws IOException {
    int matches = 0;
    for (String timeline :
        List.of("", "timeline: [{at: 3 s, link: '*', loss: 30 dB, over: 9 s}]")) {
      record("duration: 20 s\n" + timeline);
      for (int seed = 0; seed < 150; seed++) {
        var random = new Random(seed);
        double rate = List.of(10, 100, 1000).get(seed % 3);
        double meanLength = Math.pow(rate, random.nextDouble());
        unrelated(
            random, rate, Math.pow(0.003, random.nextDouble()) / 2 / meanLength, 1 / meanLength);
        matches +=
            json(Cli.run("explain", recording, writeLog(), "--json")).get("offset_s").isNull()
                ? 0
                : 1;
      }
    }

    assertThat(matches).isLessThanOrEqualTo(3);
  }

  private void record(String settings) {
    profile = Profiles.parse(NODES + settings);
    taps = Profiles.frames(profile);
    recording = Recordings.write(folder.resolve("night.fadectl"), profile);
  }

  private void send(Radio radio, long seed) {
    var random = new Random(seed);
    int count = (int) (radio.packetsPerS * profile.durationNs() / 1e9);
    for (int i = 0, planted = 0; i < count; i++) {
      double timeS = (i + random.nextDouble()) / radio.packetsPerS;
      double marginDb = lowestGainDb(radio, timeS) - radio.thresholdDb;
      double u = random.nextDouble();
      boolean ok = marginDb > radio.scaleDb * Math.log(u / (1 - u));
      double logS =
          ZERO_S
              + radio.offsetS
              - radio.delayS
              + timeS * (1 + radio.drift)
              + radio.jitterS * random.nextGaussian();
      logS -= logS % radio.resolutionS;
      if (planted < radio.planted
          && i > count * planted / 9
          && marginDb > Math.min(14, -28 - radio.thresholdDb)) {
        ok = false;
        planted++;
        plantedS.add(logS);
      }
      rows.add(
          Numbers.fixed(logS, 6) + (ok ? ",1," : ",0,") + profile.links().get(radio.link).name());
    }
  }

  private double lowestGainDb(Radio radio, double timeS) {
    double rateHz = profile.period().hz();
    return IntStream.rangeClosed((int) (timeS * rateHz), (int) ((timeS + radio.airtimeS) * rateHz))
        .filter(frame -> frame < profile.times().count())
        .mapToDouble(frame -> gainDb(radio, frame))
        .min()
        .orElseThrow();
  }

  private double gainDb(Radio radio, int frame) {
    FrameShape shape = profile.channel().shape();
    int at = frame * shape.floats() + shape.offset(radio.link, 0);
    if (Double.isFinite(radio.bandwidthHz)) {
      List<Double> delaysNs =
          profile.links().get(radio.link).delays().taps().stream().map(Tap::delayNs).toList();
      return 10 * Math.log10(Tones.power(delaysNs, taps, at, radio.bandwidthHz));
    }
    return 10
        * Math.log10(
            IntStream.range(at, at + shape.floatsPerRow())
                .mapToDouble(i -> (double) taps[i] * taps[i])
                .sum());
  }

  /** Gilbert's bursts: the chances that one begins, and that it ends, at each packet. */
  private void unrelated(Random random, double rate, double begins, double ends) {
    rows.clear();
    boolean lost = false;
    for (int i = 0; i < rate * profile.durationNs() / 1e9; i++) {
      lost = lost ? random.nextDouble() > ends : random.nextDouble() < begins;
      rows.add(Numbers.fixed(ZERO_S + i / rate, 6) + (lost ? ",0,a:b" : ",1,a:b"));
    }
  }

  private static String asSpreadsheet(String row) {
    String[] cells = row.split(",", -1);
    Instant time = Instant.EPOCH.plusNanos(new BigDecimal(cells[0]).movePointRight(9).longValue());
    String local =
        time.atOffset(ZoneOffset.ofHours(2))
            .toString()
            .replace('T', ' ')
            .replace("+02:00", " +0200");
    return local + ";" + cells[1].equals("1");
  }

  private void assertPlanted(JsonNode found) {
    assertThat(plantedS.size() % 5).isZero();
    assertThat(found.get("unexplained").findValues("time"))
        .extracting(time -> Numbers.fixed(time.asDouble(), 6))
        .isNotEmpty()
        .containsExactlyElementsOf(
            plantedS.stream().sorted().map(s -> Numbers.fixed(s, 6)).toList());
  }

  private Path writeLog() throws IOException {
    return Files.writeString(folder.resolve("log.csv"), "time,ok,link\n" + String.join("\n", rows));
  }

  private JsonNode explain(int exitCode, String... options) throws IOException {
    Stream<Object> words = Stream.of("explain", recording, writeLog(), "--json");
    return json(Cli.run(Stream.concat(words, Stream.of(options)).toArray()).expect(exitCode));
  }

  private static JsonNode json(Cli.Result result) throws IOException {
    return new ObjectMapper().readTree(result.out());
  }
}
