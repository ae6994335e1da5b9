package io.fadectl.run.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import io.fadectl.InputException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Figures from output as programs really print it. */
class FigureReaderTest {
  private static final FigureReader PLAIN = new FigureReader(Map.of(), Map.of());

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"x\": 2}",
        "starting {now}\n{\"x\": 1}\r\nresult: {\"x\": 2e0, \"note\": \"}{\"} ok\n",
        "{\"x\":1}{\"x\":2}",
        "[{\"x\": 1}, {\"x\": 2}]",
        "{\n  \"x\": 2,\n  \"detail\": {\"x\": 3},\n  \"y\": NaN,\n  \"z\": null\n}\n",
        "{\"x\": oops}\n{\"x\": 2}",
        "\u001b[1mgrün\u001b[0m {\"x\": 1}\n\n{\"x\": 2}"
      })
  void takesTheLastObject(String output) {
    assertThat(PLAIN.read(output)).containsExactly(entry("x", 2.0));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "{'x': 2}",
        "{\"x\": 1}\n{}",
        "{\"x\": 1}\n{\"x\": 2",
        "{\"x\": 1}\n{\"y\": oops, \"detail\": {\"x\": 3}}",
        "{\n  \"detail\": {\"x\": 3},\n  \"more\": [\n    {\"x\": 4}",
        "{\"x\": 1e999}"
      })
  void takesNothingInPlaceOfALastObjectThatHasNoFigure(String output) {
    assertThatThrownBy(() -> PLAIN.read(output)).isInstanceOf(InputException.class);
  }

  @Test
  void pointersAndPatternsPickTheirFigures() {
    var reader =
        new FigureReader(
            Map.of("ok", FigureReader.pointer("/runs/1/ok"), "rate", FigureReader.pointer("/rate")),
            Map.of("lost", new FigurePattern("([0-9.]+)% packet loss")));
    String json = "{\"runs\": [{}, {\"ok\": true}], \"rate\": \"5.5\"}\n";

    assertThat(reader.read(json + "0% packet loss\n3 received, 33.3333% packet loss, time 2003ms"))
        .isEqualTo(Map.of("ok", 1.0, "rate", 5.5, "lost", 33.3333));
    assertThatThrownBy(() -> reader.read(json)).hasMessageContaining("no number that matches");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ([0-9.]+)% loss   | 10 received, 37,5% loss | 37,5
          ([0-9]+)% loss    | 37.5% loss              | 37.5
          .*([0-9]+)% loss  | 37% loss                | 37
          rssi\\D+(\\d+)     | rssi: -70 dBm           | -70
          ([0-9.]+) dBm     | rssi –71.5 dBm          | –71.5
          rate ([0-9.,]+)   | rate 1’234 kbit/s       | 1’234
          ber ([0-9.]+)     | ber 1.5e-3              | 1.5e-3
          (\\d+) errors      | 1e-3 errors             | 1e-3
          rate (\\d+)        | rate 1,200.5 kbit/s     | 1,200.5
          (\\d+) s           | took .5 s               | .5
          """)
  void aPartOfANumberIsNoFigure(String pattern, String output, String number) {
    assertThatThrownBy(() -> read(pattern, output))
        .hasMessageContainingAll("printed '" + number, "takes only");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ([0-9.,]+)% loss  | 10 received, 37,5% loss | 37.5
          ,(\\d+)$           | 20260301,5001,94371840  | 94371840
          ^(\\d+),           | 12,34                   | 12
          RSSI -(\\d+)       | RSSI -70                | 70
          ([0-9.]+) sec     | 0.00-10.00 sec          | 10
          sent (\\d+)        | sent 20, then 3.        | 20
          (\\d+) lost        | ....7 lost              | 7
          (-?[0-9.]+) dBm   | level=-70.5 dBm         | -70.5
          """)
  void aNumberBesideOthersIs(String pattern, String output, double figure) {
    assertThat(read(pattern, output)).isEqualTo(figure);
  }

  @Test
  void matchingIsBoundedAndTheManualsPatternNeedsNoBound() {
    String flood =
        ".".repeat(100_000) + "\n100000 packets transmitted, 0 received, 100% packet loss\n";

    assertThat(read(" ([0-9.,]+)% packet loss", flood)).isEqualTo(100);
    assertThatThrownBy(() -> read("([0-9.]+)% packet loss", flood))
        .hasMessageContaining("takes too long");
    assertThatThrownBy(() -> read("(?:.|\\n)* ([0-9.]+)% packet loss", flood))
        .hasMessageContaining("repeats a group");
  }

  private static double read(String pattern, String output) {
    return new FigureReader(Map.of(), Map.of("x", new FigurePattern(pattern)))
        .read(output)
        .get("x");
  }
}
