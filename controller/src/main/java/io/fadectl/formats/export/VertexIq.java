package io.fadectl.formats.export;

import static java.util.stream.Collectors.joining;

import io.fadectl.device.FrameShape;
import io.fadectl.device.Limits;
import io.fadectl.device.Quantiser;
import io.fadectl.device.RunSetup;
import io.fadectl.device.Wiring;
import io.fadectl.instruments.vertex.Vertex;
import io.fadectl.instruments.vertex.VertexLink;
import io.fadectl.instruments.vertex.VertexWiring;
import io.fadectl.time.Times;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Spirent's IQ playback file: all links in one, with delays in microseconds. */
record VertexIq(Optional<String> baseStation) implements ExportFormat {
  private static final int DECIMALS = 4;

  @Override
  public Limits limits() {
    return Vertex.LIMITS;
  }

  @Override
  public Quantiser quantiser() {
    return Vertex.NUMBERS;
  }

  @Override
  public Wiring wiring() {
    return new VertexWiring(baseStation);
  }

  @Override
  public List<String> warnings(RunSetup setup) {
    if (setup.frames().count() >= Vertex.LEAST_SAMPLES) {
      return List.of();
    }
    long leastS = Math.floorDiv(setup.period().timeNs(Vertex.LEAST_SAMPLES - 1), Times.SECOND) + 1;
    return List.of(
        "a Vertex wants more than "
            + (Vertex.LEAST_SAMPLES - 1)
            + " samples, and this file has "
            + setup.frames().count()
            + "; export with --duration "
            + leastS
            + "s or more, of which a run may play less");
  }

  @Override
  public Sink open(RunSetup setup, ExportFiles files) {
    List<RunSetup.Path> paths = ExportFormat.byChannel(setup);
    int[] rows = paths.stream().mapToInt(setup.paths()::indexOf).toArray();
    String configuration =
        paths.stream()
            .map(
                path ->
                    VertexLink.of(path)
                        + IntStream.rangeClosed(1, path.delaysNs().size())
                            .mapToObj(Integer::toString)
                            .collect(joining(",", ":", "")))
            .collect(joining(";"));
    ExportFiles.Text text = files.text(Vertex.FILE_NAME);
    text.append(
        "[Spirent IQ Playback File]\nVersion = 1.0.0\nConfiguration = "
            + configuration
            + "\nUpsample Factor = 1\n[Fading Sample Data]\n");
    return (index, frames, at) -> {
      String separator = "";
      for (int row : rows) {
        RunSetup.Path path = setup.paths().get(row);
        int from = at + FrameShape.of(setup).offset(row, 0);
        for (int tap = 0; tap < path.delaysNs().size(); tap++) {
          text.append(separator).fixed(path.delaysNs().get(tap) / 1000, DECIMALS);
          text.append("\t")
              .fixed(frames[from + 2 * tap], DECIMALS)
              .append("\t")
              .fixed(frames[from + 2 * tap + 1], DECIMALS);
          separator = "\t";
        }
      }
      text.append("\n");
    };
  }

  @Override
  public String instructions(RunSetup setup) {
    String option =
        baseStation
            .map(
                node ->
                    "?"
                        + Wiring.BASE_STATION
                        + "="
                        + URLEncoder.encode(node, StandardCharsets.UTF_8).replace("+", "%20"))
            .orElse("");
    return """
    This is %s.
      1. Copy %s to %s on the Vertex.
      2. Choose a connection with the links below, and set its ports' frequencies and levels.
      3. fadectl run PROFILE --device 'vertex://HOST%s', with the same seed, start, rate and links.
    The run sets CON:RLCM to UNCOMPensated, since by default the unit evens out the links' losses.
    Whether that acts on an IQ file is not documented: check one weak link.

    """
            .formatted(Vertex.CAVEAT, Vertex.FILE_NAME, Vertex.FOLDER, option)
        + ExportFormat.byChannel(setup).stream()
            .map(path -> VertexLink.of(path) + "  " + path.link() + "\n")
            .collect(joining());
  }
}
