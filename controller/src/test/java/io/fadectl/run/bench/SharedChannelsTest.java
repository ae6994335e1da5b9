package io.fadectl.run.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.InputException;
import io.fadectl.Profiles;
import io.fadectl.Witness;
import io.fadectl.cli.Cli;
import io.fadectl.device.DeviceContext;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.StoredFrames;
import io.fadectl.run.schedule.DevicePlan;
import io.fadectl.run.schedule.LiveRun;
import io.fadectl.text.TextFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Both directions of a link on one channel of an attenuator. */
class SharedChannelsTest {
  private static final String PAIR =
      """
      update_rate: 2 Hz
      duration: 1 s
      nodes: [{name: a}, {name: b}]
      defaults: {fading: none, path_loss: 20 dB}
      """;
  private static final String TRIANGLE = PAIR.replace("{name: b}", "{name: b}, {name: c}");
  private static final String UNEQUAL =
      PAIR + "links: [{from: b, to: a, reciprocal: false, path_loss: 30 dB}]";

  @TempDir Path folder;

  @ParameterizedTest
  @Tag("slow")
  @CsvSource({"minicircuits://:0", "adaura://:0?protocol=http", "jfw://:0", "weinschel://:0"})
  void twoRadiosPlayThroughOneAttenuatorAndTheReportSaysSo(String listen) throws Exception {
    Path profile = Files.writeString(folder.resolve("pair.yaml"), PAIR);
    Path report = folder.resolve("report.json");
    var witness = new Witness();
    try (var unit = LiveRun.simulate(listen, witness)) {
      Cli.run("run", profile, "--device", unit.uri(), "--report", report).expect(0);
    }

    assertThat(witness.frames.values())
        .containsExactly(new float[] {0.1f, 0}, new float[] {0.1f, 0});
    assertThat(witness.silent).isTrue();
    assertThat(Cli.json(report).at("/devices/0/notes/0").asText())
        .startsWith("channel 1 plays both directions of the reciprocal pair a:b and b:a, since");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "3 | | a:b@1 a:c@2 b:c@3 | channel 1 plays both",
        "6 | | a:b@1 a:c@2 b:a@3 b:c@4 c:a@5 c:b@6 | each direction has a channel of its own",
        "8 | reciprocal: true | a:b@1 a:c@2 b:c@3 | channel 1 plays both",
        "8 | reciprocal: true, links: [{link: 'c:b', channel: 5}, 'a:*'] | c:b@5 a:b@6 a:c@7 |"
            + " channel 5 plays both directions of the reciprocal pair c:b and b:c",
        "8 | links: [{link: 'a:b', channel: 2}, {link: 'b:a', channel: 2}, '*:c', 'c:*'] | a:b@2"
            + " a:c@3 b:c@4 c:a@5 c:b@6 | channel 2 plays both"
      })
  void pairsShareChannelsWhenTheBenchSaysSoOrThereAreTooFew(
      int channels, String keys, String placed, String note) {
    DevicePlan plan = plan(frames(TRIANGLE), "minicircuits://:1?channels=" + channels, keys);

    assertThat(plan.setup().paths())
        .map(path -> path.link() + "@" + path.channel())
        .containsExactly(placed.split(" "));
    assertThat(plan.notes().get(0)).startsWith(note);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "minicircuits://:1?channels=1 | reciprocal: false | there are 2 links and the device plays"
            + " 1",
        "sim: | reciprocal: true | this device's channels pass one direction",
        "sim: | links: [{link: 'a:b', channel: 1}, {link: 'b:a', channel: 1}] | channel 1 has two",
        "jfw://:1 | reciprocal: true, links: ['a:b', {link: 'b:a', channel: 2}] | is on channel 1",
        "jfw://:1 | reciprocal: true, links: [{link: 'a:b', offset: -3 dB}, 'b:a'] | 3 dB apart"
      })
  void whatCannotShareAChannelIsRefused(String uri, String keys, String message) {
    assertThatThrownBy(() -> plan(frames(PAIR), uri, keys))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void tooManyPairsAreRefusedWithTheChannelsThatTheyNeed() {
    assertThatThrownBy(() -> plan(frames(TRIANGLE), "jfw://:1?channels=2", ""))
        .hasMessageContaining("the 6 links need 3 channels");
  }

  @Test
  void directionsThatDifferNeverShareAChannelBeTheyComputedOrStored() {
    for (FrameSequence frames : List.of(frames(UNEQUAL), stored(UNEQUAL))) {
      assertThatThrownBy(() -> plan(frames, "jfw://:1?channels=1", ""))
          .hasMessageContainingAll("a:b and b:a", "not reciprocal", "'links'");
    }
    assertThat(plan(stored(PAIR), "jfw://:1?channels=1", "").setup().paths()).hasSize(1);
  }

  @Test
  void aSharedChannelHasTheMeanOfItsOffsets() {
    String links = "links: [{link: 'a:b', offset: -1.5 dB}, {link: 'b:a', offset: -2.5 dB}]";
    float[] frame = Profiles.mapped(plan(frames(PAIR), "jfw://:1?channels=1", links).mapping(), 1);

    assertThat(20 * Math.log10(frame[0])).isCloseTo(-22, within(1e-4));
  }

  private static FrameSequence frames(String profile) {
    return FrameSequence.of(Profiles.parse(profile));
  }

  private static FrameSequence stored(String profile) {
    FrameSequence computed = frames(profile);
    return new StoredFrames(
        "stored",
        Optional.empty(),
        computed.carrierHz(),
        computed.times(),
        computed.links(),
        computed.tapsPerLink(),
        computed::open);
  }

  private static DevicePlan plan(FrameSequence frames, String uri, String keys) {
    String text = "devices: [{name: unit, uri: '" + uri + "', " + Objects.toString(keys, "") + "}]";
    Bench bench = BenchFile.read(new TextFile("bench.yaml", text), frames, DeviceContext.system());
    return DevicePlan.of(frames, bench, RunOptions.DEFAULT).get(0);
  }
}
