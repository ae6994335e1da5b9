package io.fadectl.formats.measurements;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fadectl.InputException;
import io.fadectl.text.FileClaims;
import io.fadectl.text.Json;
import io.fadectl.text.OutputFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * A sounding's metadata, stored beside it as NAME.json.
 *
 * @param timesS the channel time of each sample: the mean over its links and its burst
 * @param scanS the longest time from a scan's first link to its last; 0 if the file does not say
 * @param backOffDb by how much mapping attenuated the played channel
 * @param complete false if the sounding ended early
 * @param turns present if antenna pairs were played one at a time
 */
public record SoundingSidecar(
    int version,
    List<String> links,
    List<Double> frequenciesHz,
    List<Double> timesS,
    int burst,
    double scanS,
    double backOffDb,
    boolean complete,
    String sounder,
    @JsonIgnore Optional<Turns> turns) {
  public static final int VERSION = 1;

  /**
   * One link's antenna pairs.
   *
   * @param rows those of the sounding, counted from 0
   * @param leftOut how many of the link's pairs were neither played nor sounded
   */
  public record Pairs(String link, List<Integer> rows, int leftOut) {}

  /**
   * In turn t, of a link's n pairs only the one at t modulo n was on.
   *
   * @param ofSamples the turn of each sample
   */
  public record Turns(List<Pairs> links, List<Integer> ofSamples) {
    /** In place of the turn of a sample during which the turn may have changed. */
    public static final int BETWEEN = -1;

    private static Turns read(JsonNode json) {
      return new Turns(
          json.path("links")
              .valueStream()
              .map(
                  link ->
                      new Pairs(
                          link.path("link").asText(),
                          wholeNumbers(link.path("rows")),
                          link.path("left_out").asInt()))
              .toList(),
          wholeNumbers(json.path("of_samples")));
    }

    private static List<Integer> wholeNumbers(JsonNode list) {
      return list.valueStream().map(number -> number.asInt(BETWEEN)).toList();
    }

    private boolean fits(long samples, int rows) {
      List<Integer> listed = links.stream().flatMap(link -> link.rows().stream()).toList();
      return ofSamples.size() == samples
          && links.stream().noneMatch(link -> link.rows().isEmpty())
          && listed.stream().filter(row -> row >= 0 && row < rows).distinct().count()
              == listed.size();
    }
  }

  /** The file's JSON. */
  public String text() {
    var json = (ObjectNode) Json.tree(this);
    turns.ifPresent(present -> json.set("turns", Json.tree(present)));
    return Json.text(json);
  }

  public static Path of(Path sounding) {
    return OutputFile.beside(sounding, ".json");
  }

  /** Claims the sidecar of a sounding to come. It may replace only another sounding's sidecar. */
  public static void claim(Path sounding) {
    if (OutputFile.isStream(sounding)) {
      return;
    }
    Path path = of(sounding);
    FileClaims.output(path);
    if (Files.isRegularFile(path) && !Json.readUnclaimed(path).has("frequencies_hz")) {
      throw new InputException(
          path + " would be replaced by the sidecar of " + sounding + "; choose another name");
    }
  }

  /** The sidecar of an array, if it has one. */
  public static Optional<SoundingSidecar> read(MeasuredArray array) {
    Path path = of(array.path());
    JsonNode json = Files.isRegularFile(path) ? Json.read(path) : Json.object();
    if (!json.has("frequencies_hz")) {
      return Optional.empty();
    }
    if (json.path("version").asInt() > VERSION) {
      throw new InputException(
          path + ": this fadectl reads versions up to " + VERSION + "; use a newer release");
    }
    var sidecar =
        new SoundingSidecar(
            VERSION,
            json.path("links").valueStream().map(JsonNode::asText).toList(),
            json.path("frequencies_hz").valueStream().map(JsonNode::asDouble).toList(),
            json.path("times_s").valueStream().map(JsonNode::asDouble).toList(),
            json.path("burst").asInt(1),
            json.path("scan_s").asDouble(),
            json.path("back_off_db").asDouble(),
            json.path("complete").asBoolean(true),
            json.path("sounder").asText(),
            Optional.ofNullable(json.get("turns")).map(Turns::read));
    if (sidecar.timesS().size() != array.rows()
        || sidecar.links().size() != array.links()
        || sidecar.frequenciesHz().size() != array.columns()
        || !sidecar.turns().map(turns -> turns.fits(array.rows(), array.links())).orElse(true)) {
      throw new InputException(
          path
              + ": its times, links and frequencies do not match the shape of "
              + array.path()
              + "; correct or remove it");
    }
    return Optional.of(sidecar);
  }

  /** The mean spacing of the samples, if there are two. */
  public OptionalDouble intervalS() {
    int last = timesS.size() - 1;
    return last < 1
        ? OptionalDouble.empty()
        : OptionalDouble.of((timesS.get(last) - timesS.get(0)) / last);
  }
}
