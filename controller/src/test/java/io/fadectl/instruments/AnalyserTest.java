package io.fadectl.instruments;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.device.DeviceUri;
import io.fadectl.formats.measurements.MeasuredArray;
import io.fadectl.formats.measurements.MeasurementFile;
import io.fadectl.instruments.parts.Simulations;
import io.fadectl.sim.DeviceObserver;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Network analysers that someone else has used, and will use again. */
class AnalyserTest {
  private static final String SETTINGS =
      "CALC1:PAR:CAT?;CALC1:PAR:SEL?;SENS1:FREQ:STAR?;SENS1:FREQ:STOP?;SENS1:SWE:POIN?;SENS1:BAND?;SOUR:POW?;SENS1:SWE:TYPE?;SENS1:AVER:STAT?;OUTP?;TRIG:SOUR?;FORM?;FORM:BORD?;";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"pna, SENS1:SWE:MODE?", "znb, INIT:CONT?"})
  void measuresWhateverWasLeftSetAndPutsItBack(String scheme, String sweepMode) throws Exception {
    try (var rack = new Simulations()) {
      String uri = rack.start(DeviceUri.parse(scheme + "://:0"), DeviceObserver.NONE);
      String before = ask(uri, SETTINGS + sweepMode);
      assertThat(sound(uri + "?power=-20dBm", "3.8 GHz").expect(0).err())
          .doesNotContain("not confirmed");
      MeasuredArray measured = MeasurementFile.readSounding(folder.resolve("h.npy"));
      assertThat(Math.hypot(measured.real(0, 0, 0), measured.imaginary(0, 0, 0)))
          .as("the cables' gain")
          .isBetween(0.4999, 0.5001);
      assertThat(ask(uri, SETTINGS + sweepMode)).isEqualTo(before).contains("Trc1", "LOG");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "pna://:0?overload=3 | binary | 3.8 GHz | tone 3 is not a number",
        "znb://:0?overload=3 | text | 3.8 GHz | tone 3 is not a number",
        "pna://:0 | binary | 28 GHz | reads back '26500000000'"
      })
  void whatIsNoMeasurementIsNotStored(
      String listen, String transfer, String carrier, String message) throws Exception {
    try (var rack = new Simulations()) {
      String uri = rack.start(DeviceUri.parse(listen), DeviceObserver.NONE);
      assertThat(sound(uri + "?transfer=" + transfer, carrier).expect(3).err()).contains(message);
    }
  }

  private Cli.Result sound(String uri, String carrier) throws IOException {
    Path profile =
        Files.writeString(
            folder.resolve("p.yaml"),
            "carrier: "
                + carrier
                + "\nduration: 1 ms\n"
                + Profiles.gridText(1, 0, 1, 0, "fading: none"));
    Path bench = Files.writeString(folder.resolve("b.yaml"), "sounder: {analyser: '" + uri + "'}");
    return Cli.run("sound", profile, "--bench", bench, "--guard=0", "-o", folder.resolve("h.npy"));
  }

  /**
   * The unit takes one connection at a time, and may not yet have noticed that the last has ended.
   */
  private static String ask(String uri, String queries) throws Exception {
    var reply = new AtomicReference<String>();
    Outside.await(
        () -> {
          try (var socket =
              new Socket(InetAddress.getLoopbackAddress(), URI.create(uri).getPort())) {
            socket.getOutputStream().write((queries + "\n").getBytes(StandardCharsets.US_ASCII));
            reply.set(
                new BufferedReader(
                        new InputStreamReader(socket.getInputStream(), StandardCharsets.US_ASCII))
                    .readLine());
            return reply.get() != null;
          } catch (IOException busy) {
            return false;
          }
        });
    return reply.get();
  }
}
