package io.fadectl.profile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.InputException;
import io.fadectl.Profiles;
import io.fadectl.formats.Damage;
import io.fadectl.model.motion.Track;
import io.fadectl.profile.tracks.Origin;
import io.fadectl.profile.tracks.TrackFiles;
import io.fadectl.text.TextFile;
import io.fadectl.text.YamlMapping;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Waypoints from CSV, ns-2 and GPX files. */
class WaypointFilesTest {
  private static final String CSV = "time_s,x_m,y_m\n0,3,4\n30,30,40\n40,30,40\n80,6,8\n";
  private static final String NS2 =
      """
      # one walker
      $node_(0) set X_ 3.0
      $node_(0) set Y_ 4.0
      $god_ set-dist 0 1 1
      $ns_ at 40.0 "$node_(0) setdest 6.0 8.0 1.0"
      $ns_ at 0.0 "$node_(0) setdest 30.0 40.0 1.5"
      """;
  private static final String GPX =
      """
      <?xml version="1.0" encoding="UTF-8"?>
      <gpx xmlns="http://www.topografix.com/GPX/1/1"><metadata><time>2020-01-01T00:00:00Z</time></metadata>
      <trk><trkseg><trkpt lat="45" lon="179.9995"><ele>100</ele><time>2026-03-01T12:00:00Z</time></trkpt>
      <trkpt lat="45.001" lon="179.9995"><ele>140</ele><time>2026-03-01T14:00:50.1+02:00</time></trkpt>
      </trkseg><trkseg><trkpt lat="45" lon="-179.9995"><ele>100</ele><time>2026-03-01T12:02:00Z</time>
      <extensions><time>9</time></extensions></trkpt></trkseg></trk></gpx>
      """;

  private final List<String> warnings = new ArrayList<>();

  static Stream<String> theSameWalk() {
    return Stream.of(
        CSV,
        NS2,
        "Time (ms);X (cm);Y [km]\n0;300;0,004\n30000;3000;0,04\n40000;3000;0,04\n80000;600;0,008\n",
        "y,x,timestamp\n"
            + "4,3,2026-03-01 23:59:50\n"
            + "40,30,2026-03-02 00:00:20\n"
            + "40,30,2026-03-02 00:00:30\n"
            + "8,6,2026-03-02 00:01:10\n",
        "t,x,y\n1772373909250,3,4\n1772373939250,30,40\n1772373949250,30,40\n1772373989250,6,8\n");
  }

  @ParameterizedTest
  @MethodSource("theSameWalk")
  void aFilePlaysAsItsWaypointsDoWhenTheyAreWrittenOut(String file) {
    String listed =
        "position: [3 m, 4 m], waypoints: [{at: 30 s, position: [30 m, 40 m], pause: 10 s}, {at: 80"
            + " s, position: [6 m, 8 m]}]";
    Profile profile = profile("waypoints: walk.txt", file);

    assertThat(Profiles.frames(profile)).isEqualTo(Profiles.frames(profile(listed, "")));
    assertThat(profile.sources().files()).containsEntry("walk.txt", file);
  }

  @Test
  void aNewDestinationEndsTheMoveBeforeItAndASpeedOfZeroStops() {
    Track track =
        track(
            "{file: a.txt, track: 7}",
            """
            $node_(1) set X_ 9
            $node_(1) set Y_ 9
            $node_(7) set X_ 0
            $node_(7) set Y_ 0
            $node_(7) set Z_ 1.5
            $ns_ at 2 "$node_(7) setdest 100 0 2"
            $ns_ at 7 "$node_(7) setdest 10 100 1"
            $ns_ at 10 "$node_(7) setdest 50 50 0"
            """,
            "");

    assertAt(track, 2, 0, 0, 1.5);
    assertAt(track, 7, 10, 0, 1.5);
    assertAt(track, 500, 10, 3, 1.5);
  }

  @Test
  void theTracksOfOneTableKeepTheirTiming() {
    Track track =
        track(
            "{file: a.txt, track: bo}",
            "time,node,x,y\n1700000000,al,0,0\n1700000005,bo,1,1\n1700000007,bo,3,1\n",
            "");

    assertAt(track, 6, 2, 1, 0);
  }

  /** At 45°, a degree of latitude is 111.132 km on WGS 84, and one of longitude 78.847 km. */
  @Test
  void aGpxTrackBeginsAtZeroAndCrossesTheDateLine() {
    Track track = track("a.txt", GPX, "");

    assertAt(track, 0, 0, 0, 0);
    assertAt(track, 50.1, 0, 111.132, 0);
    assertAt(track, 120, 78.847, 0, 0);
    assertThat(warnings).singleElement().asString().contains("elevations span 40 m");
  }

  @Test
  void anOriginPlacesAGpxTrackAndItsElevationGivesHeights() {
    assertAt(track("a.txt", GPX, "origin: [45.001 deg, 179.9995 deg, 90 m]"), 0, 0, -111.132, 10);
    assertThat(warnings).isEmpty();
    assertThatThrownBy(() -> track("a.txt", GPX, "origin: [4 deg, 45 deg]"))
        .hasMessageContainingAll("a.txt:3", "swapped");
  }

  @Test
  void whatIsLeftOutIsNamed() {
    track("a.txt", "time,tag_id,x,y,height\n0,1,0,0,0\n", "");
    Track track = track("a.txt", GPX.replace("<ele>140</ele>", "<fix>none</fix>"), "");

    assertAt(track, 60, 78.847 / 2, 0, 0);
    assertThat(String.join("\n", warnings))
        .contains("without tag_id, height;", "without 1 point that had no fix");
  }

  @Test
  void twoGpxFilesThatEachBeginAtZeroGetAWarning() {
    var files =
        new TrackFiles(
            name ->
                new TextFile(
                    name.text(),
                    name.text().equals("a") ? GPX : GPX.replace("12:00:00", "11:59:00")),
            Optional.empty(),
            warnings::add);
    yaml("waypoints: [a, b]").items("waypoints").forEach(files::waypoints);

    assertThat(String.join("\n", warnings)).contains("to keep their distance", "60 s apart");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          waypoints: walk.txt | time,x,y~0,0,0~0,5,5 | walk.txt:3: the position before
          waypoints: walk.txt | time,x,y~5,0,0~4,0,0 | times must rise
          waypoints: walk.txt | time,x,y~-1,0,0 | walk.txt:2: this time is
          waypoints: walk.txt | time,x,y~0,0,0~1,,5 | walk.txt:3: x
          waypoints: walk.txt | time,x_px,y_px~0,0,0 | unknown unit
          waypoints: walk.txt | time,x,y | lists no positions
          waypoints: walk.txt | time,lat,lon~0,1,1 | the columns time, x and y
          waypoints: walk.txt | time,x,y~0,0,0~1,1e6,0 | faster than 10 km/s
          waypoints: walk.txt | time,id,x,y~0,a,0,0~1,b,0,0 | has 2 tracks
          waypoints: {file: walk.txt, track: c} | time,id,x,y~0,a,0,0 | unknown track 'c'
          waypoints: walk.txt, speed: 1 m/s | time,x,y~0,0,0 | speed: the file decides
          waypoints: walk.txt, position: [0 m, 0 m] | time,x,y~0,0,0 | position: the file decides
          waypoints: other.csv | x | there is no file 'other.csv'
          waypoints: walk.txt | $node_(0) set X_ 1 | has no start
          waypoints: walk.txt | $ns_ at 3 "$node_(0) set X_ 1" | walk.txt:1:
          waypoints: walk.txt | <gpx><rte><rtept lat="1" lon="1"/></rte></gpx> | no <trkpt>
          waypoints: walk.txt | <gpx>~<trkpt lat="1" lon="1"/></gpx> | walk.txt:2: this point has no <time>
          waypoints: walk.txt | <!DOCTYPE g [<!ENTITY e SYSTEM "x.txt">]><g>&e;</g> | not valid XML
          """)
  void aBadFileIsRefusedWithItsPlace(String node, String file, String message) {
    assertThatThrownBy(() -> profile(node, file.replace('~', '\n')))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aDamagedFileIsReadOrRefused() {
    var random = new Random(28);
    int refused = 0;
    for (int i = 0; i < 900; i++) {
      byte[] bytes = Damage.of(List.of(CSV, NS2, GPX).get(i % 3).getBytes(UTF_8), random);
      try {
        profile("waypoints: walk.txt", TextFile.decode("walk.txt", bytes, warnings::add).text());
      } catch (InputException expected) {
        refused++;
      }
    }
    assertThat(refused).isBetween(300, 899);
  }

  private static Profile profile(String node, String file) {
    String text =
        """
        version: 2
        duration: 80 s
        update_rate: 200 Hz
        nodes: [{name: ap, role: tx, position: [0 m, 0 m]}, {name: sta, role: rx, %s}]
        defaults: {path_loss: {exponent: 3}}
        """
            .formatted(node);
    return new ProfileTexts(new TextFile("p.yaml", text), Map.of("walk.txt", file)).read();
  }

  private Track track(String waypoints, String file, String origin) {
    YamlMapping top = yaml("waypoints: " + waypoints + "\n" + origin);
    var files =
        new TrackFiles(
            name -> new TextFile(name.text(), file),
            top.find("origin").map(Origin::read),
            warnings::add);
    return new Track(files.waypoints(top.require("waypoints")));
  }

  private static YamlMapping yaml(String text) {
    return YamlMapping.ofFile(new TextFile("p.yaml", text), 1, List.of("waypoints", "origin"));
  }

  private static void assertAt(Track track, double timeS, double x, double y, double z) {
    Track.Point point = track.at(Math.round(1e9 * timeS));
    assertThat(point.distanceTo(new Track.Point(x, y, z))).as("%s", point).isLessThan(0.002);
  }
}
