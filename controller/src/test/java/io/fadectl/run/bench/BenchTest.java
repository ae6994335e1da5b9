package io.fadectl.run.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.Profiles;
import io.fadectl.Witness;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.RunSetup;
import io.fadectl.frames.FrameSequence;
import io.fadectl.model.Link;
import io.fadectl.profile.Profile;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.report.Verdict;
import io.fadectl.run.schedule.LiveRun;
import io.fadectl.text.TextFile;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BenchTest {
  private final Profile profile = Profiles.lasting(Profiles.grid(2, 1, 2, 1, ""), 1.5, 1000);
  private final FrameSequence sequence = FrameSequence.of(profile);

  @Test
  @Tag("slow")
  void eachDevicePlaysItsLinksAtItsRateAndADeadOneDelaysNobody() throws Exception {
    var fast = new Witness();
    var slow = new Witness();
    try (var first = LiveRun.simulate("tcp://:0", fast);
        var second = LiveRun.simulate("tcp://:0", slow)) {
      Bench bench =
          read(
              """
              max_skew: 1 s
              devices:
                - {name: fast, uri: "%s", links: [{link: "t1:r1", channel: 7}, "t0:r0"]}
                - {name: slow, uri: "%s", update_rate: 200 Hz, links: [{link: "t0:r1", offset: -20 dB}]}
                - {name: dead, uri: "sim:?stall=1h@0.1s"}
              """
                  .formatted(first.uri(), second.uri()));
      RunReport report = new LiveRun(sequence, bench, LiveRun.PATIENT).finish();

      assertThat(report.result()).isEqualTo(Verdict.DEVICE_FAULT);
      assertThat(report.problems()).allMatch(problem -> problem.startsWith("dead: "));
      assertThat(report.devices().stream().limit(2).map(d -> d.frames().applied()))
          .containsExactly(1500L, 300L);
      assertThat(report.devices().stream().map(d -> d.timing().masterClock()))
          .containsExactly(true, false, false);
      assertThat(report.frames().planned()).isEqualTo(3300);
    }
    List<Link> links = profile.links();
    assertThat(fast.setup.paths().stream().map(RunSetup.Path::channel)).containsExactly(7, 8);
    fast.assertFramesAreAmong(
        Profiles.frames(profile.withLinks(List.of(links.get(3), links.get(0)))));
    float[] whole = Profiles.frames(profile);
    slow.frames.forEach(
        (n, frame) ->
            assertThat(frame)
                .containsExactly(
                    new float[] {
                      whole[40 * n.intValue() + 2] / 10, whole[40 * n.intValue() + 3] / 10
                    },
                    within(1e-7f)));
  }

  @Test
  void theDigestOfABenchIsThatOfTheWholeProfile() {
    Bench bench =
        read(
            "max_skew: 1 s\n"
                + "devices: [{name: a, uri: 'sim:', links: ['*:r0']}, {name: b, uri: 'sim:',"
                + " update_rate: 333 Hz}]");
    RunReport report = new LiveRun(sequence, bench, LiveRun.PATIENT).finish();
    assertThat(report.result()).isEqualTo(Verdict.CLEAN);
    assertThat(report.digests().digest()).isEqualTo(Profiles.sha256(Profiles.frames(profile)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "devices: [{name: a, uri: 'sim:', links: ['t0:*']}] | no device plays t1:r0 or t1:r1",
        "devices: [{name: a, uri: 'sim:', links: ['t0:r7']}] | unknown link 't0:r7'; did you mean"
            + " 't0:r0'?",
        "devices: [{name: a, uri: 'sim:', links: ['*', 't0:r0']}] | is already listed on line"
            + " 1",
        "devices: [{name: a, uri: 'sim:', links: ['t0:*', {link: 't1:*', channel: 2}]}] | channel 2"
            + " already has a link",
        "devices: [{name: a, uri: 'sim:'}, {name: a, uri: 'sim:'}] | the name 'a' is taken",
        "devices: [{name: a, uri: 'sim:'}, {name: b, uri: 'sim:'}] | no link is left",
        "devices: [{name: a, uri: 'sin:'}] | uri: sin:: unknown scheme",
        "{clock: b, devices: [{name: a, uri: 'sim:'}]} | use host or a"
      })
  void namesThePlaceAndCauseOfAMistake(String yaml, String message) {
    assertThatThrownBy(() -> read(yaml))
        .hasMessageStartingWith("bench.yaml:1: ")
        .hasMessageContaining(message);
  }

  private Bench read(String yaml) {
    return BenchFile.read(new TextFile("bench.yaml", yaml), sequence, DeviceContext.system());
  }
}
