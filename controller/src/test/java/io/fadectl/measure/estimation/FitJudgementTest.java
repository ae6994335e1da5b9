package io.fadectl.measure.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fadectl.cli.Cli;
import io.fadectl.formats.arrays.NpyWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What fit says of logs that hold several links, or no fading of the model's, or real radios'
 * faults.
 */
class FitJudgementTest {
  private static final List<String> ADDRESSES =
      List.of("000000000011", "000000000012", "000000000013", "a4c1380f22e9");

  @TempDir Path folder;
  private final Envelopes fading = new Envelopes(1);
  private final SplittableRandom random = fading.random();

  @Test
  void twoLevelsAreAPoorFitAndGiveNoTable() throws IOException {
    Path log =
        log(
            "rssi",
            row -> Math.round(fading.levelDb(0, 0.9) - (random.nextDouble() < 0.3 ? 72 : 32)));
    Cli.Result result = Cli.run("fit", log, "-o", folder.resolve("room.yaml")).expect(1);
    assertThat(result.err())
        .contains("no a and b describe", "two groups about 40 dB apart", "was not written");
    assertThat(result.out()).contains("poor fit");
    assertThat(folder.resolve("room.yaml")).doesNotExist();
  }

  @Test
  void aReceiverAtItsLimitOrAWrongUnitIsNamed() throws IOException {
    assertThat(
            fit(1, log("rssi", row -> Math.max(-92, Math.round(fading.levelDb(0, 0) - 90)))).err())
        .contains("noise floor");
    assertThat(
            fit(1, log("rssi", row -> Math.min(-22, Math.round(fading.levelDb(0, 0) - 20)))).err())
        .contains("overloaded");
    Path powers = log("x", row -> Math.pow(fading.sample(0.6, 0).abs(), 2));
    assertThat(fit(1, powers).err()).contains("--unit");
    assertThat(links(fit(0, powers, "--unit=power")).at("/0/a").asDouble())
        .isCloseTo(0.6, within(0.2));
  }

  @ParameterizedTest
  @CsvSource({"0, 0, 1", "1, 0, 2", "0, 0.8, 3", "0, 0.97, 1", "0, 0.999, 1", "0.5, 0.3, 0.5"})
  void roundingNoiseAndShadowingAreNoPoorFit(double a, double b, double stepDb) throws IOException {
    Path log =
        log(
            "time_s,rssi",
            row ->
                row * 0.4
                    + ","
                    + stepDb
                        * Math.round(
                            (fading.levelDb(a, b)
                                    + 0.5 * random.nextGaussian()
                                    + 6 * Math.sin(row / 90.0)
                                    - 70)
                                / stepDb));
    assertThat(links(fit(0, log)).at("/0/in_model").asBoolean()).isTrue();
  }

  @Test
  void tonesThatAGainControlHasScaledAreNamed() throws IOException {
    Path log =
        log(
            "rssi,csi",
            row -> {
              double[] parts = DoubleStream.generate(random::nextGaussian).limit(32).toArray();
              return Math.round(fading.levelDb(0, 0.6) - 60)
                  + ","
                  + Arrays.toString(MathArrays.scale(100 / MathArrays.safeNorm(parts), parts))
                      .replace(",", "");
            });
    assertThat(fit(0, log).err()).contains("a gain control may have taken out");
  }

  @Test
  void fadingThatChangesItsKindIsNoPoorFit() throws IOException {
    Path log =
        log(
            "rssi",
            row -> (row / 600 % 2 == 0 ? fading.levelDb(0, 0.99) : fading.levelDb(1, 0)) - 60);
    assertThat(fit(0, log, "--window=300").err()).contains("only the windows describe it");
  }

  @ParameterizedTest
  @ValueSource(strings = {"timestamp,MAC sensor,RSSI", ""})
  void aColumnThatExplainsTheLevelsStopsTheFit(String header) throws IOException {
    Path log =
        log(
            header,
            row ->
                (1_700_000_000 + row)
                    + ","
                    + ADDRESSES.get(row % 4)
                    + ","
                    + Math.round(fading.levelDb(0, 0.8) - 52 - 8 * (row % 4)));
    String column = header.isEmpty() ? "column_2" : "mac_sensor";
    assertThat(fit(2, log).err()).contains("--group-by " + column);
    JsonNode links = links(fit(0, log, "--columns=3", "--group-by=2"));
    assertThat(links.findValuesAsText("name")).isEqualTo(ADDRESSES);
    assertThat(links)
        .allSatisfy(link -> assertThat(link.get("b").asDouble()).isCloseTo(0.8, within(0.05)));
  }

  @Test
  void namesThatAreLongNumbersOrTurnUpLateStayApart() throws IOException {
    Path log =
        log(
            "node,rssi",
            row ->
                (row < 1800 ? "1234567890123456" + row % 2 : "gate")
                    + ","
                    + Math.round(fading.levelDb(0, 0.8) - 60));
    assertThat(links(fit(0, log)).findValuesAsText("name"))
        .containsExactly("12345678901234560", "12345678901234561", "gate");
  }

  @Test
  void aReadingOfTheLevelOrAnUnrelatedColumnIsNoLink() throws IOException {
    Path log =
        log(
            "q,tag,kind,lap,rssi",
            row -> {
              double levelDb = fading.levelDb(0, 0.3) - 50 - Math.floorDiv(row, 600) * 15;
              return Math.max(0, Math.round(150 + levelDb + random.nextGaussian()))
                  + ",x,"
                  + (random.nextBoolean() ? "data," : "ack,")
                  + row / 600
                  + ","
                  + Math.round(levelDb);
            });
    assertThat(fit(0, log).err())
        .contains("the mean level follows the column lap")
        .doesNotContain("column q", "column kind");
  }

  @ParameterizedTest
  @ValueSource(strings = {" ", ", "})
  void aColumnOfListsHasTheTones(String separator) throws IOException {
    IntFunction<Object> row =
        any ->
            Stream.generate(() -> fading.sample(0, 0.6).multiply(25))
                .limit(8)
                .map(
                    tone ->
                        Math.round(tone.getImaginary()) + separator + Math.round(tone.getReal()))
                .collect(Collectors.joining(separator, "-52,\"[", "]\""));
    Cli.Result result = fit(0, log("rssi,csi_data", row));
    assertThat(result.err()).contains("1 link by 8 tones", "rssi: left out");
    assertThat(links(result).at("/0/b").asDouble()).isCloseTo(0.6, within(0.03));
    assertThat(fit(2, log("rssi,csi_data", i -> i == 900 ? "-52,[1 2 3 4]" : row.apply(i))).err())
        .contains("log.csv:902", "4 numbers, and another has 16");
  }

  /** Six Rayleigh taps, and a constant on all 96, which is a spur 11 dB above the channel. */
  @Test
  void anImpulseResponseIsFittedByItsTonesWithoutTheSpur() throws IOException {
    Path file = folder.resolve("h.npy");
    try (var array = new NpyWriter(file, 200, 1, 96)) {
      for (int i = 0; i < 200 * 96; i++) {
        Complex tap =
            (i % 96 < 6 ? fading.gaussian().divide(Math.sqrt(6)) : Complex.ZERO).add(3.55 / 96);
        array.write(new float[] {(float) tap.getReal(), (float) tap.getImaginary()}, 2);
      }
      array.commit();
    }
    Cli.Result result = fit(0, file, "--taps");
    assertThat(result.err()).contains("1 tone with a spur or a notch, counted from 0: 48");
    assertThat(links(result).at("/0/a").asDouble() + links(result).at("/0/b").asDouble())
        .isLessThan(0.3);
  }

  @Test
  void aGapIsNamedAndDoesNotLengthenTheTablesStep() throws IOException {
    Path log =
        log(
            "time_s,rssi",
            row ->
                (row * 0.5 + (row < 1000 ? 0 : 3600))
                    + ","
                    + Math.round(fading.levelDb(0.5, 0) - 60));
    assertThat(fit(0, log, "-o", folder.resolve("room.yaml")).err())
        .contains("a gap of 3600.5 s, from 499.5 s on");
    assertThat(folder.resolve("room.yaml")).content().contains("state_step: 10 s");
  }

  @Test
  void linksThatStandAreNotPooledWithThoseThatMove() throws IOException {
    Cli.Result result =
        fit(
            0,
            log(
                "desk_dbm,walker_dbm",
                row -> (fading.levelDb(0, 0.92) - 50) + "," + (fading.levelDb(1, 0) - 60)),
            "--window=600");
    JsonNode json = new ObjectMapper().readTree(result.out());
    assertThat(json.findValuesAsText("in_model")).containsExactly("false", "true");
    assertThat(json.at("/model/states").findValuesAsText("state")).doesNotContain("ricean");
    assertThat(result.err()).contains("link desk_dbm: left out of the fading table");
  }

  private Path log(String header, IntFunction<Object> row) throws IOException {
    return Files.writeString(
        folder.resolve("log.csv"),
        IntStream.range(0, 2400)
            .mapToObj(i -> row.apply(i) + "\n")
            .collect(Collectors.joining("", header.isEmpty() ? "" : header + "\n", "")));
  }

  private static Cli.Result fit(int exitCode, Object... args) {
    return Cli.run(Stream.concat(Stream.of("fit", "--json"), Stream.of(args)).toArray())
        .expect(exitCode);
  }

  private static JsonNode links(Cli.Result result) throws IOException {
    return new ObjectMapper().readTree(result.out()).get("links");
  }
}
