package io.fadectl.instruments;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.Witness;
import io.fadectl.cli.Cli;
import io.fadectl.run.schedule.LiveRun;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VrtsimTest {
  private static final String URI = "vrtsim://127.0.0.1:1?sample-rate=10MHz";

  @TempDir Path folder;

  @Test
  void aPairPlaysBothWaysOnASocketEach() throws Exception {
    var downlink = new Witness();
    var uplink = new Witness();
    Path profile =
        write(
            "p.yaml",
            "nodes: [{name: gnb}, {name: ue}]\n"
                + "defaults: {fading: none}\n"
                + "links: [{from: ue, to: gnb, reciprocal: false, path_loss: 20 dB}]");
    Cli.Result run;
    try (var gnb = LiveRun.simulate(URI.replace(":1?", ":" + Outside.freePort() + "?"), downlink);
        var ue = LiveRun.simulate(URI.replace(":1?", ":" + Outside.freePort() + "?"), uplink)) {
      Path bench =
          write(
              "b.yaml",
              "devices: [{name: dl, uri: '%s', links: ['gnb:*']}, {name: ul, uri: '%s'}]"
                  .formatted(gnb.uri(), ue.uri()));
      run = Cli.run("run", profile, "--duration=0.3s", "--rate=200Hz", "--bench", bench);
      assertThat(run.exitCode()).as(run.err()).isIn(0, 1);
      Outside.await(() -> !downlink.frames.isEmpty() && !uplink.frames.isEmpty());
    }
    assertThat(downlink.frames.values())
        .allMatch(frame -> Math.abs(Math.hypot(frame[0], frame[1]) - 1) < 1e-6);
    assertThat(uplink.frames.values())
        .allMatch(frame -> Math.abs(Math.hypot(frame[0], frame[1]) - 0.1) < 1e-6);
    assertThat(run.out()).contains("not confirmed: that vrtsim sends at least 200 blocks a second");
  }

  @Test
  void anIdThatNobodyReadsFreezesItWhichTheReportWarnsOf() throws Exception {
    var witness = new Witness();
    Path profile = write("p.yaml", Profiles.gridText(1, 0, 2, 0, "fading: none"));
    try (var gnb = LiveRun.simulate(URI.replace(":1?", ":" + Outside.freePort() + "?"), witness)) {
      assertThat(
              Cli.run("run", profile, "--duration=0.4s", "--rate=500Hz", "--device", gnb.uri())
                  .out())
          .contains("not confirmed: that vrtsim is a gNB with 2 UEs");
      Outside.await(() -> witness.notes.contains("frozen: messages for id 1 fill the buffers"));
    }
    assertThat(witness.frames).hasSize(15);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "nodes: [{name: a}, {name: b}] | | 1kHz | a socket takes one direction",
        "nodes: [{name: a, role: tx}, {name: b, role: tx}, {name: c, role: rx}] | | 1kHz | --links"
            + " 'a:*'",
        "nodes: [{name: a, role: tx}, {name: b, role: rx}] | | 4kHz | block-rate",
        "nodes: [{name: a, role: tx}, {name: b, role: rx}] | &block-rate=1kHz | 2kHz | --rate"
            + " 1000Hz",
        "{nodes: [{name: a, role: tx}, {name: b, role: rx}], defaults: {taps: [{delay: 9900 ns,"
            + " power: 0 dB}]}} | &max-taps=100 | 1kHz | 9.8 us"
      })
  void whatWouldFreezeSlowOrAbortItIsRefused(
      String profile, String options, String rate, String message) throws IOException {
    assertThat(
            Cli.run(
                    "check",
                    write("p.yaml", profile),
                    "--offline",
                    "--rate",
                    rate,
                    "--device",
                    URI + Objects.toString(options, ""))
                .expect(2)
                .err())
        .contains(message);
  }

  @Test
  void onlyTheBaseStationHasSeveralIds() throws IOException {
    Path profile = write("p.yaml", "nodes: [{name: a}, {name: b}, {name: c}]");
    String bench = "{unplayed: ['a:*', 'c:*'], devices: [{name: v, uri: '" + URI + "%s'}]}";
    assertThat(
            Cli.run("check", profile, "--offline", "--bench", write("b.yaml", bench.formatted("")))
                .expect(2)
                .err())
        .contains("a UE reads only id 0", "base-station=b");
    assertThat(
            Cli.run(
                    "check",
                    profile,
                    "--offline",
                    "--bench",
                    write("b.yaml", bench.formatted("&base-station=b")))
                .expect(0)
                .out())
        .contains("id 0 plays b:a", "id 1 plays b:c");
  }

  @Test
  void antennasGroupLinksByTheirEndsAndNotByTheirOrder() throws IOException {
    Path profile = write("p.yaml", Profiles.gridText(2, 0, 4, 0, ""));
    assertThat(
            Cli.run("check", profile, "--offline", "--device", URI + "&antennas=2x2")
                .expect(0)
                .out())
        .contains("id 0 plays t0:r0, t0:r1, t1:r0, t1:r1", "id 1 plays t0:r2, t0:r3, t1:r2, t1:r3");
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }
}
