package io.fadectl.run.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.cli.Cli;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Radios and tests of which a sweep once said the wrong thing. */
@Tag("slow")
class SweepVerdictTest {
  @TempDir Path folder;
  private SweptRadio radio;

  @BeforeEach
  void writeInputs() throws IOException {
    radio = new SweptRadio(folder);
  }

  @Test
  void aFirmwareThatIsDeadOnHalfTheSeedsIsUndecided() throws IOException {
    String points = "--seeds=1..10 --loss=5dB..35dB --loss-step=5dB --require=mbps>=10@15dB";
    radio.sweep("old", points, "0 0 1").expect(0);
    Cli.Result dead = radio.sweep("new", points + " --baseline=~/old", "0 5 1").expect(1);

    assertThat(dead.out()).contains("undecided: see");
    assertThat(dead.err())
        .contains("collapsed on 5 of 10 seeds: 1, 2, 3, 4, 5")
        .containsPattern("about \\d+ seeds");
    assertThat(radio.results("new").get("result").asText()).isEqualTo("undecided");
    assertThat(folder.resolve("new/junit.xml")).content().contains("failures=\"1\"", "undecided");
    assertThat(
            radio
                .sweep("new", "--resume " + points + " --baseline=~/old --margin=90%", "0 5 1")
                .expect(0)
                .out())
        .containsPattern("a regression of up to \\d+\\.\\d+ dB.* could still hide");
  }

  @Test
  void aBaselineOfAnotherTestIsNamedInTheSummaryAndOnThePage() throws IOException {
    String points = "--seeds=1..2 --loss=0dB,30dB --require=mbps>=1";
    radio.sweep("old", points, "0 0 1").expect(0);

    assertThat(
            radio
                .sweepWith("new", points + " --baseline=~/old", "echo", "{\"mbps\": 77}")
                .expect(0)
                .out())
        .contains("the baseline has another test command");
    assertThat(radio.results("new").at("/comparisons/0/shift_db").isNull()).isTrue();
    assertThat(folder.resolve("new/report.html")).content().contains("another test command");
  }

  @Test
  void anOverloadedReceiversShiftIsTakenWhereItsCurveFalls() throws IOException {
    String points = "--seeds=1..3 --loss=0dB..44dB --loss-step=4dB --require=mbps>=10@12dB";
    radio.sweep("old", points, "0 0 0.3").expect(0);

    assertThat(
            radio
                .sweep("new", points + " --baseline=~/old --margin=2dB", "1 0 0.3")
                .expect(0)
                .out())
        .contains("from 8 dB to 44 dB");
    assertThat(radio.results("new").at("/comparisons/0/shift_db/estimate").asDouble())
        .isCloseTo(-1, within(0.1));
  }

  @Test
  void aSearchFindsAMissAtTheLeastLoss() {
    Cli.Result result =
        radio
            .sweep("out", "--seeds=1..3 --loss=0dB..40dB --search --require=mbps>=10@15dB", "0 0 0")
            .expect(1);

    assertThat(result.err()).contains("is missed at 0 dB");
    assertThat(result.out()).contains("but not at 0 dB or less");
  }

  @Test
  void aDecimalCommaIsNeverReadInPartNorExcusedAsADeadLink() throws IOException {
    String[] ping = {"echo", "16 packets transmitted, 10 received, 37,5% packet loss"};
    String options = "--force --require=lost<=10 --pattern=lost=";

    assertThat(radio.sweepWith("out", options + "([0-9.]+)%", ping).expect(1).err())
        .contains("'37,5'", "takes only '5'");
    radio.sweepWith("out", "--failed-as=lost=0 " + options + "([0-9.]+)%", ping).expect(1);
    assertThat(radio.sweepWith("out", options + "([0-9.,]+)%", ping).expect(1).err())
        .contains("is missed at 0 dB: 37.5");
  }

  @Test
  void aPatternThatOverflowsTheStackFailsItsPointAndLeavesAReport() throws IOException {
    Cli.Result result =
        radio.sweepWith("out", "--pattern=lost=(?:.|\\n)*x([0-9]+)", "printf", "%50000s").expect(1);

    assertThat(result.err()).contains("repeats a group");
    assertThat(radio.results("out").get("result").asText()).isEqualTo("fail");
  }

  /** The receiver is overloaded at 0 dB, so the limit there is lower than the next. */
  @Test
  void eachLossOfAListHasItsOwnLimit() throws IOException {
    String plan = "--seeds=1..2 --require=mbps>=15@0dB,50@6dB,%s@21dB";

    assertThat(radio.sweep("out", plan.formatted(30), "0 0 0.3").expect(0).out())
        .contains("6 points", "mbps meets 3 of 3 limits")
        .doesNotContain("holds");
    Cli.Result missed =
        radio
            .sweep(
                "out",
                "--resume --loss=21dB,0dB..6dB --loss-step=3dB " + plan.formatted(45),
                "0 0 0.3")
            .expect(1);
    assertThat(missed.out()).contains("8 points", "meets 1 of 3");
    assertThat(missed.err())
        .contains("mbps >= 50 is missed at 3 dB", "mbps >= 45 is missed at 21 dB");
  }
}
