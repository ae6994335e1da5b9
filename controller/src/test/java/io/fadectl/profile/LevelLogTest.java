package io.fadectl.profile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.InputException;
import io.fadectl.Profiles;
import io.fadectl.formats.Damage;
import io.fadectl.text.TextFile;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A link whose path loss follows a log. */
class LevelLogTest {
  private static final String LOG = "time_s,rssi_dbm\n100,-50\n101,-60\n102,-56\n";
  private static final String SENT = "transmit_power: 4 dBm";

  private final List<String> warnings = new ArrayList<>();

  @Test
  void withoutFadingEachRowIsPlayedExactlyAndTheLogSetsTheDuration() {
    assertThat(gainsDb(profile(LOG, SENT, "none")))
        .containsExactly(new double[] {-54, -59, -64, -62, -60}, within(1e-4));
    assertThat(warnings).isEmpty();
    assertThat(gainsDb(profile("t (ms);Path loss (dB)\n0;80,5\n500;90\n", "", "none")))
        .containsExactly(new double[] {-80.5, -90}, within(1e-4));
  }

  @Test
  void fadingOnTopIsTheSameAsOnAConstantLoss() {
    double[] fadingDb =
        gainsDb(profile("time_s,rssi_dbm\n0,4\n2,4\n", SENT + ", average: 0 s", "rayleigh"));
    assertThat(warnings).isEmpty();
    assertThat(MathArrays.ebeSubtract(gainsDb(profile(LOG, SENT, "rayleigh")), fadingDb))
        .containsExactly(new double[] {-54, -59, -64, -62, -60}, within(1e-3));
    assertThat(warnings).singleElement().asString().contains("more fading on top");
  }

  @Test
  void anAverageIsOfThePower() {
    double meanDb = 10 * Math.log10((1e-5 + 1e-6 + Math.pow(10, -5.6)) / 3) - 4;
    assertThat(gainsDb(profile(LOG, SENT + ", average: 2 s", "none"))[2])
        .isCloseTo(meanDb, within(1e-4));
  }

  @Test
  void aGapHoldsOrIsAnOutageAndEitherIsSaid() {
    String log =
        IntStream.range(0, 20)
            .mapToObj(i -> i < 10 ? i + ",-50\n" : i + 30 + ",-70\n")
            .collect(Collectors.joining("", "time_s,rssi\n", ""));
    assertThat(Arrays.copyOfRange(gainsDb(profile(log, SENT, "none")), 78, 81))
        .containsExactly(new double[] {-54, -54, -74}, within(1e-4));
    double[] outageDb = gainsDb(profile(log, SENT + ", gap_loss: 120 dB", "none"));
    assertThat(new double[] {outageDb[19], outageDb[20], outageDb[79], outageDb[80]})
        .containsExactly(new double[] {-54, -120, -120, -74}, within(1e-4));
    assertThat(warnings).hasSize(2).allMatch(text -> text.contains("a gap of 31 s, from 9 s on"));
    assertThat(String.join("", warnings)).contains("holds through it", "a loss of 120 dB");
  }

  @Test
  void theLinksOfOneLogStayInStep() {
    String log =
        IntStream.range(0, 200)
            .mapToObj(
                i -> i / 2.0 + "," + (i % 2 == 0 ? "near,-40\n" : "far," + (-60 - i / 10.0) + "\n"))
            .collect(Collectors.joining("", "time_s,who,rssi\n", ""));
    assertThatThrownBy(() -> profile(log, SENT, "none")).hasMessageContaining("group_by: who");
    assertThatThrownBy(() -> profile(log, SENT + ", group_by: who", "none"))
        .hasMessageContaining("near, far; name one with 'link'");
    assertThat(gainsDb(profile(log, SENT + ", group_by: who, link: far", "none"))[51])
        .isCloseTo(-69.1, within(1e-4));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "time_s,rssi_dbm;0,-50;1,-60 | | transmit_power: 4 dBm",
        "time_s,rssi_dbm;0,-50;1,-60 | transmit_power: 4 dB | use dBm",
        "time_s,rssi;0,50;1,60 | transmit_power: 4 dBm | would be -46 dB at 0 s",
        "time_s,snr_db;0,-5;1,-6 | transmit_power: 4 dBm | no heading such as rssi_dbm",
        "time_s,level_dbw;0,-50;1,-60 | transmit_power: 4 dBm | converted to dBm",
        "time_s,power_mw;0,0.1;1,0.2 | transmit_power: 4 dBm | must have levels in dBm",
        "time,rssi;0,-50;1,-60 | transmit_power: 4 dBm | such as time_s",
        "time_s,rssi_a,rssi_b;0,-50,-51;1,-60,-61 | transmit_power: 4 dBm | name it with 'column'",
        "time_s,node,rssi;0,door,-62;1,hall,-40;2,door,-63;3,hall,-40 | transmit_power: 4 dBm |"
            + " name one with 'link'",
        "time_s,node,rssi;0,7,-62;1,9,-40;2,7,-63;3,9,-40 | transmit_power: 4 dBm | name one with"
            + " 'link'",
        "time_s,rssi;50,-50;51,-60;52,-60;0,-50 | transmit_power: 4 dBm | goes back",
        "time_s,path_loss_db;0,50;1,60 | transmit_power: 4 dBm | leave it out",
        "time_s,rssi;0,-50;1,-60 | exponent: 2 | exponent"
      })
  void whatALogLeavesOpenIsRefused(String log, String keys, String cause) {
    assertThatThrownBy(() -> profile(log.replace(';', '\n'), keys == null ? "" : keys, "none"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("p.yaml:")
        .hasMessageContaining(cause);
  }

  @Test
  @Tag("slow")
  void aDamagedLogIsReadOrRefused() {
    byte[] whole =
        IntStream.range(0, 60)
            .mapToObj(i -> "2026-03-01T12:00:%02d,n%d,%d\n".formatted(i, i % 2, -50 - i))
            .collect(Collectors.joining("", "time,node,rssi\n", ""))
            .getBytes(UTF_8);
    var random = new Random(28);
    int read = 0;
    for (int round = 0; round < 300; round++) {
      try {
        Profile profile =
            profile(
                new String(Damage.of(whole, random), UTF_8),
                SENT + ", link: n1, average: 3 s",
                "none");
        assertThat(gainsDb(Profiles.lasting(profile, 60, 1))).doesNotContain(Double.NaN);
        read++;
      } catch (InputException refusal) {
        assertThat(refusal).hasMessageContaining("p.yaml");
      }
    }
    assertThat(read).isBetween(30, 290);
  }

  @Test
  void theTextsThatARecordingKeepsPlayTheSame() {
    Profile profile = profile(LOG, SENT, "none");
    assertThat(gainsDb(profile.sources().read())).isEqualTo(gainsDb(profile));
    assertThat(Profiles.lasting(profile, 60, 2).unplayedEvents())
        .singleElement()
        .asString()
        .contains("ends at 2 s, and its last level holds");
  }

  @Test
  void aColumnOfDatesCountsBesideTimesOfDay() {
    String log = "date,time,rssi_dbm\n2026-12-31,23:59:59,-50\n2027-01-01,00:00:00,-60\n";
    assertThat(gainsDb(profile(log, SENT, "none")))
        .containsExactly(new double[] {-54, -59, -64}, within(1e-4));
    assertThatThrownBy(
            () ->
                profile(
                    log.replace("2026-12-31", "31/12/2026").replace("2027-01-01", "01/01/2027"),
                    SENT,
                    "none"))
        .hasMessageContaining("write its dates as in 2026-12-31");
  }

  private Profile profile(String log, String keys, String fading) {
    String yaml =
        "update_rate: 2 Hz\nnodes: [{name: a, role: tx}, {name: b, role: rx}]\ndefaults: {fading: %s, path_loss: {log: site.csv, %s}}"
            .formatted(fading, keys);
    return Profile.read(
        new TextFile("p.yaml", yaml),
        new ProfileFolder() {
          @Override
          public Optional<TextFile> find(String name) {
            return Optional.of(new TextFile(name, log));
          }

          @Override
          public void warn(String text) {
            warnings.add(text);
          }
        });
  }

  private static double[] gainsDb(Profile profile) {
    float[] frames = Profiles.frames(profile);
    return IntStream.range(0, frames.length / 2)
        .mapToDouble(i -> 20 * Math.log10(Math.hypot(frames[2 * i], frames[2 * i + 1])))
        .toArray();
  }
}
