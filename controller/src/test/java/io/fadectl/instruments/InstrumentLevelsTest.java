package io.fadectl.instruments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.Witness;
import io.fadectl.cli.Cli;
import io.fadectl.control.Emulation;
import io.fadectl.control.Scenario;
import io.fadectl.run.schedule.LiveRun;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The gains and the noise that a PROPSIM and the Sionna kit are set to, by their simulations' logs.
 */
@Tag("slow")
class InstrumentLevelsTest {
  private static final String LINK =
      """
      version: 2
      duration: 50 ms
      nodes: [{name: a, role: tx}, {name: b, role: rx}]
      defaults: {fading: none, path_loss: 30 dB}
      """;

  private static final String JAMMED =
      LINK.replace("{name: b,", "{name: jam, role: tx}, {name: b,")
          + "links: [{from: jam, to: b, path_loss: 23 dB}]";

  private static final String PROPSIM = "propsim://:0";

  @TempDir Path folder;

  private final Witness witness = new Witness();

  @Test
  void aPropsimGetsBackTheLossThatItsImportDrops() throws Exception {
    assertThat(play("run", LINK, PROPSIM, "").expect(0).err()).doesNotContain("warning");

    assertThat(witness.notes).containsSubsequence("output 1 at -30 dB", "running");
  }

  /** The files' second half is 10 dB weaker, so their mean is 2.6 dB below the run's. */
  @Test
  void thatIsTheLevelOfItsWholeFilesAndNotOfThePartThatIsPlayed() throws Exception {
    String stepped = LINK + "timeline: [{at: 1 s, link: 'a:b', loss: 10 dB}]";

    play("run", stepped, PROPSIM + "?responses=2000", "", "--snr=20").expect(0);

    assertThat(witness.notes)
        .contains(
            "output 1 at -32.6 dB", "noise at output 1, 17.4 dB below all its channels, in 40 MHz");
  }

  @Test
  void aLevelThatCannotBeKnownIsRefusedOrWarnedOf() throws Exception {
    String stepped = LINK + "timeline: [{at: 1 s, link: 'a:b', loss: 10 dB}]";
    assertThat(play("run", stepped, PROPSIM, "").expect(0).err())
        .contains("right only if they end where the run does");

    Path taps = folder.resolve("taps.sigmf-data");
    Cli.run("generate", folder.resolve("p.yaml"), "--duration=2s", "-o", taps).expect(0);
    try (var unit = LiveRun.simulate(PROPSIM + "?responses=2000", witness)) {
      String part = "--duration=50ms";
      String stated = unit.uri() + "?gain=-32.6dB";
      assertThat(Cli.run("run", taps, part, "--device", unit.uri()).expect(2).err())
          .contains("give the gain= that the export names");
      assertThat(Cli.run("run", taps, part, "--device", stated, "--snr=20").expect(2).err())
          .contains("export only this part");
      assertThat(Cli.run("run", taps, part, "--device", stated, "--max-skew=10s").expect(0).err())
          .doesNotContain("warning");
    }
  }

  @Test
  void aLossBeyondItsGainIsRefusedUnlessTheUserStatesTheGain() throws Exception {
    String weak = LINK.replace("30 dB", "60 dB");

    assertThat(play("run", weak, PROPSIM, "").expect(2).err())
        .contains("-60 dB", "fixed attenuator");
    assertThat(witness.notes).isEmpty();
    assertThat(play("run", weak, PROPSIM, "?gain=-40dB").expect(0).err())
        .contains("warning", "20.0 dB stronger than planned");
  }

  @Test
  void aPropsimIsSweptInLossAndSnrFromTheStartOfItsFiles() throws Exception {
    assertThat(
            sweep(
                    LINK,
                    PROPSIM,
                    "--loss=0dB..10dB",
                    "--snr=20",
                    "--snr-bandwidth=80MHz",
                    "--safe-state=hold")
                .expect(0)
                .out())
        .contains("down to an SNR of 13.0 dB on a:b");

    assertThat(witness.notes)
        .containsSubsequence(
            "output 1 at -30 dB",
            "running",
            "noise at output 1, 20 dB below all its channels, in 80 MHz",
            "rewound",
            "output 1 at -35 dB",
            "running",
            "noise at output 1, 15 dB below all its channels, in 80 MHz",
            "rewound",
            "output 1 at -40 dB",
            "running",
            "noise at output 1, 10 dB below all its channels, in 80 MHz");
    assertThat(witness.notes).filteredOn(note -> note.startsWith("noise")).hasSize(3);
  }

  @ParameterizedTest
  @CsvSource({
    "--seeds=1..2, seed or fading",
    "--fadings=rayleigh, seed or fading",
    "--loss-links=a:b, links one by one",
    "--loss=0dB..25dB, That would be -48 dB"
  })
  void aSweepThatItsFilesCannotGiveIsRefused(String flag, String message) throws Exception {
    assertThat(sweep(JAMMED, PROPSIM + "?inputs=2", flag).expect(2).err()).contains(message);
    assertThat(witness.notes).isEmpty();
  }

  @Test
  void withAnInterfererItsNoiseRefersToTheFirstChannel() throws Exception {
    assertThat(
            play("run", JAMMED, PROPSIM + "?inputs=2", "", "--snr=20", "--wanted=jam")
                .expect(2)
                .err())
        .contains("list jam before the other senders");

    play("run", JAMMED, PROPSIM + "?inputs=2", "", "--snr=20", "--wanted=a").expect(0);

    assertThat(witness.notes)
        .contains(
            "output 1 at -23 dB", "noise at output 1, 20 dB below its first channel, in 40 MHz");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "propsim://:0?noise=none | '' | --snr=20 | may lack that option; combine",
        "propsim://:0 | '' | --snr=70 | of 70 dB, and the unit takes -40 to 60 dB",
        "propsim://:0 | '' | --snr=20 --snr-bandwidth=400MHz | of 400 MHz, and the unit takes 0.01"
            + " to 160 MHz",
        "sionna://:0 | '' | --snr=20 | add input-power=",
        "sionna://:0 | ?input-power=54dB | --snr=20 | an RMS magnitude of 1.58",
        "sionna://:0 | ?input-power=80dB | --snr=20 --snr-bandwidth=100MHz | only 61.44 MHz wide",
        "sionna://:0 | ?input-power=80dB&sigma-max=3 | --snr=20 | leave sigma-scaling and sigma-max"
            + " out"
      })
  void noiseThatAUnitCannotMakeIsRefusedBeforeAnyLevelIsSet(
      String listen, String options, String flags, String message) throws Exception {
    assertThat(play("run", LINK, listen, options, flags.split(" ", -1)).expect(2).err())
        .contains(message);

    assertThat(witness.notes).isSubsetOf("rewound");
    assertThat(witness.frames).isEmpty();
  }

  /** Samples of magnitude 10,000 arrive at 316. A quarter of the noise is 20 dB below that. */
  @Test
  void theSionnaKitGetsTheNoiseOfTheSnrUntilItIsMuted() throws Exception {
    Cli.Result run =
        play(
            "run",
            LINK,
            "sionna://:0",
            "?input-power=80dB",
            "--rate=2Hz",
            "--snr=20",
            "--snr-bandwidth=15.36MHz");

    assertThat(run.out()).contains("SNR of 20 dB on a:b");
    assertThat(witness.notes)
        .containsSubsequence("noise with an RMS magnitude of 63.2456", "noise off");
  }

  @Test
  void theJavaApiAsksForTheSameNoise() throws Exception {
    Path profile = Files.writeString(folder.resolve("p.yaml"), JAMMED);
    try (var unit = LiveRun.simulate("tcp://:0", witness);
        Emulation channel =
            Scenario.load(profile.toString())
                .onDevice(unit.uri())
                .withLead(Duration.ofSeconds(1))
                .withDuration(Duration.ofSeconds(60))
                .withSnrDb(20)
                .withSnrBandwidthHz(18e6)
                .withWantedSenders("a")
                .open()) {
      channel.play();
      var unused = channel.stop();
    }
    assertThat(witness.setup.noise())
        .singleElement()
        .satisfies(
            noise -> {
              assertThat(witness.setup.pathOf(noise).link()).isEqualTo("a:b");
              assertThat(noise.powerDb()).isCloseTo(-50, within(1e-9));
              assertThat(noise.bandwidthHz()).contains(18e6);
            });
  }

  private Cli.Result sweep(String yaml, String listen, String... flags) throws Exception {
    Stream<String> test =
        Stream.of(
            "--duration=20s",
            "-o",
            folder.resolve("sweep").toString(),
            "--require=x<=7@0dB",
            "--",
            "sh",
            "-c",
            "echo \"{\\\"x\\\": $FADECTL_LOSS_DB}\"");
    return play(
        "sweep", yaml, listen, "", Stream.concat(Stream.of(flags), test).toArray(String[]::new));
  }

  private Cli.Result play(
      String command, String yaml, String listen, String options, String... flags)
      throws Exception {
    Path profile = Files.writeString(folder.resolve("p.yaml"), yaml);
    try (var unit = LiveRun.simulate(listen, witness)) {
      Stream<Object> head =
          Stream.of(
              command, profile, "--lead=5ms", "--max-skew=10s", "--device", unit.uri() + options);
      return Cli.run(Stream.concat(head, Stream.of(flags)).toArray());
    }
  }
}
