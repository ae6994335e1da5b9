package io.fadectl.formats.measurements;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.InputException;
import io.fadectl.text.table.Unit;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One Rayleigh series, in the tables that people's tools write. */
class MeasuredTableTest {
  private static final int ROWS = 200;

  private final Random random = new Random(1);
  private final List<Complex> series =
      Stream.generate(() -> new Complex(random.nextGaussian(), random.nextGaussian()))
          .limit(ROWS)
          .toList();
  private final List<String> warnings = new ArrayList<>();

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          seq,rssi_dbm                 | {n},{dbm}                | rssi_dbm: a level in dB; seq: left out
          RSSI (dBm);Packet No         | {dbm};{n}                | a level in dB; packet_no: left out
          rssiDbm,snr,sf               | {dbm},{other},7          | snr, sf: left out
          rssi                         | {dbm}                    | taken for a level in dB
          level                        | {dbm} dBm                | a level in dB
          snr_db                       | {snr}                    | snr_db: a level in dB
          path_loss_db                 | {loss}                   | a loss in dB
          power_mw                     | {mw}                     | power_mw: a linear power
          P [µW]                       | {mw}                     | a linear power
          Amplitude (V)                | {abs}                    | a magnitude
          time,level/s,dBm             | {s},{dbm}                | a level in dB; time_s: the time
          Room 12, east wall/n,mag     | {n},{abs}                | n: left out
          '# t_ms power_w'             | {n}00 {mw}               | a linear power; t_ms: the time
          ',timestamp,gain_db'         | {n},{epoch},{dbm}        | timestamp: the time
          date,rssi_dbm                | {clock},{dbm}            | date: the time
          I,Q                          | {re},{im}                | complex values
          h_real,h_imag                | {re},{im}                | complex values
          time_s,h                     | {s},{re}{+im}i           | complex values
          h                            | ({re}{+im}j)             | complex values
          ''                           | {re} {+ im}i             | complex values
          ''                           | {abs}                    | taken for a magnitude
          ''                           | {dbm}                    | taken for a level in dB
          ''                           | {n} {abs}                | column_1: left out
          """)
  void everyFormGivesTheSameMagnitudes(String header, String row, String said) throws IOException {
    Measurement read = read(header, row, ReadOptions.NONE);
    assertThat(read.links()).hasSize(1);
    assertThat(read.reading()).contains(said);
    assertIsTheSeries(read, 0);
    if (read.reading().contains("the time")) {
      assertThat(read.intervalS().orElseThrow()).isCloseTo(0.1, within(1e-6));
    }
  }

  @Test
  void linksMayHaveColumnsOrRowsOfTheirOwn() throws IOException {
    Measurement columns = read("Up RSSI,Down RSSI", "{dbm},{dbm}", ReadOptions.NONE);
    Measurement rows = read("node,rssi", "A,{dbm}\nB,{dbm}", ReadOptions.NONE);
    assertThat(columns.links()).containsExactly("up_rssi", "down_rssi");
    assertThat(rows.links()).containsExactly("A", "B");
    assertIsTheSeries(columns, 1);
    assertIsTheSeries(rows, 1);
  }

  @Test
  void aRadiosMarkForNoReadingIsNoPeak() throws IOException {
    assertIsTheSeries(read("rssi_dbm", "{dbm}\n127", ReadOptions.NONE), 0);
    assertThat(warnings).singleElement().asString().contains("127 is taken to mark a missing");
  }

  @Test
  void optionsSettleWhatTheFileLeavesOpen() throws IOException {
    var options =
        new ReadOptions(
            List.of(), List.of(), List.of("2"), List.of(), Optional.of(Unit.parse("mW")), false);
    assertIsTheSeries(read("x,y", "{other},{mw}", options), 0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          signal         | {snr}           | may be in decibels or linear; give --unit
          seq,temp       | {n},{other}     | name one with --columns
          t,re           | {s},{re}        | needs a column im
          power_mw/err   | {mw}            | m.csv:2
          mag/1.5/1..5   | {abs}           | m.csv:3
          ''             | 0,{n}           | may be one number or two
          ''             | words           | no columns of numbers
          """)
  void whatIsAmbiguousOrWrongIsRefused(String header, String row, String cause) {
    assertThatThrownBy(() -> read(header, row, ReadOptions.NONE))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  /** The reference level does not matter. */
  private void assertIsTheSeries(Measurement read, int link) {
    float[] found = read.loader().magnitudes(link);
    double scale = series.get(0).abs() / found[0];
    assertThat(IntStream.range(0, found.length).mapToDouble(n -> scale * found[n]).toArray())
        .containsExactly(series.stream().mapToDouble(Complex::abs).toArray(), within(1e-4));
  }

  /** A slash in the header starts a new line. */
  private Measurement read(String header, String row, ReadOptions options) throws IOException {
    Pattern field = Pattern.compile("\\{(.*?)}");
    String text =
        IntStream.range(0, ROWS)
            .mapToObj(n -> field.matcher(row).replaceAll(name -> cell(name.group(1), n)))
            .collect(joining("\n", header.replace('/', '\n') + "\n", "\n"));
    Path file = Files.writeString(folder.resolve("m.csv"), text);
    return Measurement.of(
        MeasurementFile.read(file, options, warnings::add), options, warnings::add);
  }

  private String cell(String name, int n) {
    Complex h = series.get(n);
    double db = 20 * Math.log10(h.abs());
    return switch (name) {
      case "n" -> Integer.toString(n);
      case "s" -> Double.toString(n / 10.0);
      case "epoch" -> Long.toString(1_700_000_000_000L + 100L * n);
      case "clock" -> String.format(Locale.ROOT, "2024-03-01 12:00:%04.1f", n / 10.0);
      case "re" -> Double.toString(h.getReal());
      case "im" -> Double.toString(h.getImaginary());
      case "+im" -> String.format(Locale.ROOT, "%+.8e", h.getImaginary());
      case "+ im" -> (h.getImaginary() < 0 ? "- " : "+ ") + Math.abs(h.getImaginary());
      case "abs" -> Double.toString(h.abs());
      case "mw" -> Double.toString(1e-8 * h.abs() * h.abs());
      case "dbm" -> Double.toString(db - 80);
      case "snr" -> Double.toString(db + 40);
      case "loss" -> Double.toString(90 - db);
      case "other" -> Double.toString(random.nextDouble());
      default -> throw new IllegalArgumentException(name);
    };
  }
}
