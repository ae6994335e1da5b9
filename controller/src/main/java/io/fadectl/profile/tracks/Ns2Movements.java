package io.fadectl.profile.tracks;

import io.fadectl.InputException;
import io.fadectl.model.motion.Track;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.text.TextFile;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the movements of ns-2. As in that simulator, "setdest" sends a node from where it then is
 * towards a place, at a speed and in its plane. It stops there, unless it is sent elsewhere first.
 */
final class Ns2Movements {
  private static final String NODE = "\\$node_?\\((?<node>\\d{1,9})\\)";
  private static final Pattern ANY_NODE = Pattern.compile(NODE);
  private static final Pattern START =
      Pattern.compile(NODE + " set (?<axis>[XYZ])_ (?<metres>\\S+)");
  private static final Pattern MOVE =
      Pattern.compile(
          "\\$ns_? at (?<time>\\S+) \" ?"
              + NODE
              + " setdest (?<x>\\S+) (?<y>\\S+) (?<speed>[^\\s\"]+) ?\"");

  /** The generator of ns-2 also writes the hops between nodes, which are no movement. */
  private static final Pattern IGNORED = Pattern.compile("|#.*|(\\$ns_? at \\S+ \" ?)?\\$god_ .*");

  private record Move(double timeS, double x, double y, double metresPerSecond, int line) {}

  /** What the file says of one node. */
  private static final class Script {
    final Map<String, Double> start = new HashMap<>();
    final List<Move> moves = new ArrayList<>();
    final int line;

    Script(int line) {
      this.line = line;
    }
  }

  private Ns2Movements() {}

  static boolean recognises(TextFile file) {
    return ANY_NODE.matcher(file.text()).find();
  }

  /** The positions of each node, by its number. */
  static Map<String, List<TimedPosition>> read(TextFile file) {
    Map<String, Script> scripts = new LinkedHashMap<>();
    List<String> lines = file.text().lines().toList();
    for (int number = 1; number <= lines.size(); number++) {
      try {
        readLine(
            Numbers.plain(lines.get(number - 1))
                .replaceAll("\\s+", " ")
                .replaceFirst(" ?;( ?#.*)?$", ""),
            number,
            scripts);
      } catch (InputException e) {
        throw e.at(file.name() + ":" + number);
      }
    }
    Map<String, List<TimedPosition>> nodes = new LinkedHashMap<>();
    scripts.forEach((node, script) -> nodes.put(node, positions(file, node, script)));
    return nodes;
  }

  private static void readLine(String line, int number, Map<String, Script> scripts) {
    Matcher start = START.matcher(line);
    Matcher move = MOVE.matcher(line);
    if (start.matches()) {
      Script script = scripts.computeIfAbsent(start.group("node"), node -> new Script(number));
      if (script.start.put(start.group("axis"), metres(start.group("metres"))) != null) {
        throw new InputException(
            "this node's " + start.group("axis") + "_ is set twice; remove one");
      }
    } else if (move.matches()) {
      scripts
          .computeIfAbsent(move.group("node"), node -> new Script(number))
          .moves
          .add(
              new Move(
                  Numbers.parse(move.group("time"), 0, 1e8),
                  metres(move.group("x")),
                  metres(move.group("y")),
                  Numbers.parse(move.group("speed"), 0, 1e4),
                  number));
    } else if (!IGNORED.matcher(line).matches()) {
      throw new InputException(
          Words.quote(line)
              + " is neither '$node_(N) set X_ METRES' nor '$ns_ at TIME \"$node_(N) setdest X Y"
              + " SPEED\"'");
    }
  }

  private static double metres(String text) {
    return Numbers.parse(text, -1e15, 1e15);
  }

  private static List<TimedPosition> positions(TextFile file, String node, Script script) {
    Double x = script.start.get("X");
    Double y = script.start.get("Y");
    if (x == null || y == null) {
      throw new InputException("node " + node + " has no start; set its X_ and Y_")
          .at(file.name() + ":" + script.line);
    }
    var here = new Track.Point(x, y, script.start.getOrDefault("Z", 0.0));
    List<TimedPosition> positions =
        new ArrayList<>(List.of(new TimedPosition(0, here, script.line)));
    List<Move> moves =
        script.moves.stream().sorted(Comparator.comparingDouble(Move::timeS)).toList();
    for (int i = 0; i < moves.size(); i++) {
      Move move = moves.get(i);
      var goal = new Track.Point(move.x(), move.y(), here.z());
      double neededS = here.distanceTo(goal) / move.metresPerSecond();
      double nextS = i + 1 < moves.size() ? moves.get(i + 1).timeS() : Double.POSITIVE_INFINITY;
      if (neededS > 0 && Double.isFinite(neededS) && nextS > move.timeS()) {
        positions.add(new TimedPosition(move.timeS(), here, move.line()));
        double endS = Math.min(move.timeS() + neededS, nextS);
        here = endS < nextS ? goal : here.towards(goal, (nextS - move.timeS()) / neededS);
        positions.add(new TimedPosition(endS, here, move.line()));
      }
    }
    return positions;
  }
}
