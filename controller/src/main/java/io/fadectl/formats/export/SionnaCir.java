package io.fadectl.formats.export;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fadectl.InputException;
import io.fadectl.device.Limits;
import io.fadectl.device.RunSetup;
import io.fadectl.instruments.DelayLine;
import io.fadectl.instruments.sionna.Sionna;
import io.fadectl.text.Json;
import io.fadectl.text.OutputFile;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;

/** The Sionna Research Kit's folder of responses, one for each OFDM symbol. */
final class SionnaCir implements ExportFormat {
  private static final int SYMBOLS_PER_SLOT = 14;
  private static final List<Double> SYMBOL_RATES_HZ = List.of(14e3, 28e3, 56e3, 112e3);

  private final DelayLine delayLine;

  SionnaCir(double sampleRateHz) {
    delayLine = new DelayLine(sampleRateHz, Sionna.DELAY_LINE_LENGTH);
  }

  @Override
  public Limits limits() {
    return delayLine.limits(1, delayLine.length(), Double.POSITIVE_INFINITY);
  }

  @Override
  public void check(RunSetup setup) {
    if (!SYMBOL_RATES_HZ.contains(setup.period().hz())) {
      throw new InputException(
          "the kit plays a frame for each OFDM symbol, so any other rate would change the Doppler;"
              + " use --rate 28kHz for a subcarrier spacing of 30 kHz, or 14kHz for 15 kHz");
    }
    if (setup.frames().count() % SYMBOLS_PER_SLOT != 0) {
      throw new InputException(
          "the file must hold whole slots; use a duration in whole milliseconds");
    }
  }

  @Override
  public List<String> warnings(RunSetup setup) {
    return List.of(
        "the kit moves on in the file at each read, and reads both to receive and to send, so the"
            + " fading may be up to twice too fast; 'run --device sionna://HOST:5556' keeps time");
  }

  @Override
  public Sink open(RunSetup setup, ExportFiles files) {
    int taps = setup.tapsPerLink();
    ObjectNode config = Json.object();
    config
        .putObject("channel_emulation")
        .put("num_taps", taps)
        .put("num_cirs", setup.frames().count())
        .put("sigma_scaling", 0.0)
        .put("sigma_max", 0.0);
    files.text("config.json").append(Json.text(config));

    // A norm, the taps, their delays, and padding to a multiple of four bytes.
    ByteBuffer record =
        ByteBuffer.allocate(4 + 8 * taps + 2 * (taps + taps % 2)).order(LITTLE_ENDIAN);
    record.putFloat(1).position(4 + 8 * taps);
    IntStream.of(delayLine.indices(setup.paths().get(0)))
        .forEach(delay -> record.putShort((short) delay));
    OutputFile file = files.binary("cirs.bin");
    return (index, frames, at) -> {
      record.clear().asFloatBuffer().put(1, frames, at, 2 * taps);
      file.write(record);
    };
  }

  @Override
  public String instructions(RunSetup setup) {
    return """
    Start the kit with --cir-folder and this folder; it plays in a loop. The taps carry the
    link's level and every norm is 1, so noise that is set in config.json stays constant.
    The kit applies them in both directions.
    """;
  }
}
