package io.fadectl.measure.sounding;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Offsets from a network analyser's file. */
class TouchstoneCalibrationTest {
  /** S31 is 0.5, S42 0.25 and S13 0.1. S41 leaks. */
  private static final String FOUR_PORTS =
      """
      # MHz S MA R 50
      3800 0 0 0 0 0.1 0 0 0
      0 0 0 0 0 0 0 0
      0.5 90 0.005 0 0 0 0 0
      %s 0 0.25 -45 0 0 0 0
      """;

  /** S21 falls from -3 dB to -9 dB while its phase turns round, and S12 stays at -20 dB. */
  private static final String CABLE =
      "# GHz S DB\n"
          + "2 -30 0 -3 0 -20 0 -30 0\n"
          + "3 -30 0 -3 180 -20 0 -30 0\n"
          + "6 -30 0 -9 0 -20 0 -30 0\n";

  @TempDir Path folder;

  @Test
  void eachLinkGetsTheLossOfItsParameter() throws IOException {
    Cli.Result result =
        calibrate(
                "b.s4p",
                FOUR_PORTS.formatted(0.005),
                "--link=a:b=S31 --link=c:d=s4,2 --link=b:a=S13")
            .expect(0);

    assertThat(result.out()).isEqualTo("link,offset_db\na:b,6.02\nc:d,12.04\nb:a,20.00\n");
    assertThat(result.err()).doesNotContain("leaks");
  }

  @Test
  void aStrongLeakIsNamed() throws IOException {
    assertThat(
            calibrate("b.s4p", FOUR_PORTS.formatted(0.1), "--link=a:b=S31 --link=c:d=S42")
                .expect(0)
                .err())
        .contains("S41, at -20.0 dB, leaks into link c:d");
  }

  @ParameterizedTest
  @CsvSource({"S21 --carrier=2.5GHz, 3.00", "S21 --carrier=6000MHz, 9.00", "S12, 20.00"})
  void theLevelIsTakenAtTheCarrier(String options, String offsetDb) throws IOException {
    assertThat(calibrate("c.s2p", CABLE, "--link=a:b=" + options).expect(0).out())
        .endsWith("a:b," + offsetDb + "\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
              --min-isolation=20 | a Touchstone file of 2 ports; say which
              --link=a:b=S21 | give --carrier
              --link=a:b=S21 --carrier=900MHz | it covers 2 GHz to 6 GHz
              --link=a:b=S21 --carrier=7GHz | it covers 2 GHz to 6 GHz
              --link=a:b=S21 --carrier=4GHz | no point between 3 GHz and 6 GHz
          --link=a:b=S11 | S11 is no path
              --link=a:b=S31 | S31 is no path
              --link=a=S21 | is not SENDER:RECEIVER=Sij
              --link=a:b=S12 --link=a:b=S12 | is repeated
          """)
  void whatWouldNeedAGuessIsRefused(String options, String message) throws IOException {
    assertThat(calibrate("c.s2p", CABLE, options).expect(2).err()).contains(message);
  }

  @Test
  void aDeadPathIsRefused() throws IOException {
    assertThat(calibrate("b.s4p", FOUR_PORTS.formatted(0), "--link=a:b=S41").expect(2).err())
        .contains("S41 is dead");
  }

  @ParameterizedTest
  @CsvSource({"# GHz S DB, -200, S21 is dead", "! GHz S DB, -10, c.s2p:2: a magnitude is negative"})
  void aLevelThatWasNotMeasuredSoIsRefused(String options, int levelDb, String message)
      throws IOException {
    assertThat(
            calibrate("c.s2p", options + "\n2 0 0 " + levelDb + " 0 0 0 0 0\n", "--link=a:b=S21")
                .expect(2)
                .err())
        .contains(message);
  }

  @Test
  void oneParameterForTwoLinksGetsAWarning() throws IOException {
    assertThat(calibrate("c.s2p", CABLE, "--link=a:b=S12 --link=b:a=S12").expect(0).err())
        .contains("S12 is given for several links");
  }

  private Cli.Result calibrate(String name, String text, String options) throws IOException {
    Path file = Files.writeString(folder.resolve(name), text);
    return Cli.run(
        Stream.concat(Stream.of("calibrate", file), Stream.of(options.split(" ", -1))).toArray());
  }
}
