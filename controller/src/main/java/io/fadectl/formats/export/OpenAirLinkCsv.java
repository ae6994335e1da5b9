package io.fadectl.formats.export;

import static java.util.stream.Collectors.joining;

import io.fadectl.device.FrameShape;
import io.fadectl.device.Limits;
import io.fadectl.device.Quantiser;
import io.fadectl.device.RunSetup;
import io.fadectl.device.Wiring;
import io.fadectl.instruments.DelayLine;
import io.fadectl.instruments.FixedPoint;
import java.util.List;

/** The script of OpenAirLink's sparse complex filter, in Northeastern University's fork. */
record OpenAirLinkCsv(Wiring wiring) implements ExportFormat {
  private static final String FILE = "chan_4chan_sparse_script.csv";
  private static final int CHANNELS = 2 * OpenAirLinkWiring.UES;
  private static final int TAPS = 16;
  private static final DelayLine DELAY_LINE = new DelayLine(245.76e6, 1024);

  @Override
  public Limits limits() {
    return DELAY_LINE.limits(CHANNELS, TAPS, 1000);
  }

  @Override
  public Quantiser quantiser() {
    return FixedPoint.Q15;
  }

  /** The shift stays 0: the emulator sets it apart from the taps, so a change would be a glitch. */
  @Override
  public Sink open(RunSetup setup, ExportFiles files) {
    ExportFiles.Text text = files.text(FILE);
    List<int[]> delays = setup.paths().stream().map(DELAY_LINE::indices).toList();
    List<Integer> channels = setup.paths().stream().map(RunSetup.Path::channel).toList();
    return (index, frames, at) -> {
      text.fixed(setup.period().timeNs(index) / 1e9, 6);
      for (int channel = 1; channel <= CHANNELS; channel++) {
        int link = channels.indexOf(channel);
        text.append(",");
        for (int tap = 0; tap < TAPS; tap++) {
          boolean used = link >= 0 && tap < delays.get(link).length;
          text.append(
              used
                  ? token(
                      delays.get(link)[tap], frames, at + FrameShape.of(setup).offset(link, tap))
                  : " 0:0");
        }
        text.append(", 0");
      }
      text.append(index == setup.frames().count() - 1 ? "\neos\n" : "\n");
    };
  }

  @Override
  public String instructions(RunSetup setup) {
    return "Copy "
        + FILE
        + " into channel_control, and start the emulator with --script --fast-script.\n"
        + "dlN runs from the base station to UE N, and ulN back. Links that are not listed are"
        + " silent.\n\n"
        + ExportFormat.byChannel(setup).stream()
            .map(path -> OpenAirLinkWiring.name(path.channel()) + "  " + path.link() + "\n")
            .collect(joining());
  }

  private static String token(int delay, float[] frames, int at) {
    int imaginary = FixedPoint.Q15.code(frames[at + 1]);
    return " "
        + delay
        + ":"
        + FixedPoint.Q15.code(frames[at])
        + (imaginary == 0 ? "" : (imaginary > 0 ? "+" : "") + imaginary + "j");
  }
}
