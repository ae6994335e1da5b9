package io.fadectl.formats.rays;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.device.LinkId;
import io.fadectl.formats.Signature;
import io.fadectl.notation.FileErrors;
import io.fadectl.notation.Numbers;
import io.fadectl.text.TextFile;
import io.fadectl.time.Period;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The output of NIST's Q-D ray tracer: one of its files, or the folder QdFiles that has them. */
final class QdRays {
  /** Where a scenario has its settings, seen from Output/Ns3/QdFiles. */
  private static final String SETTINGS = "../../../Input/paraCfgCurrent.txt";

  private final Path path;
  private final List<QdLink> links = new ArrayList<>();
  private final Path settingsFile;
  private final String settings;

  private QdRays(Path path) throws IOException {
    this.path = path;
    for (Path file : files(path)) {
      links.addAll(
          Signature.QD_JSON.matches(file) ? QdJson.read(file) : List.of(QdText.read(file)));
    }
    links.sort(
        Comparator.comparingInt(QdLink::sender)
            .thenComparingInt(QdLink::receiver)
            .thenComparingInt(QdLink::senderArray)
            .thenComparingInt(QdLink::receiverArray));
    Path folder = Files.isDirectory(path) ? path : path.resolveSibling("");
    settingsFile = folder.resolve(SETTINGS).normalize();
    settings =
        Files.isRegularFile(settingsFile) ? TextFile.read(settingsFile, any -> {}).text() : "";
  }

  static boolean recognises(Path path) {
    try {
      if (Files.isDirectory(path)) {
        return !files(path).isEmpty();
      }
      return Files.isRegularFile(path)
          && (isTextName(path)
              || Signature.QD_JSON.matches(path)
              || Signature.QD_TEXT.matches(path));
    } catch (IOException e) {
      throw FileErrors.unreadable(path, e);
    }
  }

  /** What the user gives counts before the scenario's settings. */
  static RayTrace read(Path path, Optional<Period> period, Optional<Double> carrierHz) {
    try {
      return new QdRays(path).trace(period, carrierHz);
    } catch (IOException e) {
      throw FileErrors.unreadable(path, e);
    }
  }

  private RayTrace trace(Optional<Period> period, Optional<Double> givenHz) {
    int steps = links.isEmpty() ? 0 : links.get(0).steps().size();
    if (steps == 0 || links.stream().anyMatch(link -> link.steps().size() != steps)) {
      throw error(
          Message.of("its links must all have the same number of time steps, and at least one"));
    }
    List<LinkId> names = names();
    if (Set.copyOf(names).size() < names.size()) {
      throw error(Message.of("it has a link twice"));
    }
    double carrierHz =
        givenHz
            .or(() -> setting("carrierFrequency", 1e6, 1e12))
            .orElseThrow(
                () ->
                    error(
                        Message.of(
                                "the phases of Q-D paths depend on the carrier, which the file does"
                                    + " not give")
                            .remedy("add, say, %s", Setting.CARRIER.to("60GHz"))));
    boolean needsSettings = givenHz.isEmpty() || period.isEmpty();
    return new RayTrace(
        "NIST Q-D paths"
            + (needsSettings && !settings.isEmpty() ? " (with " + settingsFile + ")" : ""),
        names,
        steps,
        period.or(() -> period(steps)),
        Optional.of(carrierHz),
        /* holds= */ false,
        (frame, link) -> links.get(link).steps().get(frame).rays(carrierHz));
  }

  private Optional<Period> period(int steps) {
    Optional<Double> divisions = setting("numberOfTimeDivisions", 1, 1e9);
    if (divisions.isPresent() && divisions.get() != steps) {
      throw error(
          Message.of(
                  "it has %s time steps, and %s says %s",
                  steps, settingsFile, divisions.get().longValue())
              .remedy(
                  "if those are another run's settings, give %s and %s",
                  Setting.RATE, Setting.CARRIER));
    }
    return divisions
        .filter(count -> count > 1)
        .flatMap(count -> setting("totalTimeDuration", 1e-9, 1e9).map(seconds -> count / seconds))
        .map(RayTrace::periodOf);
  }

  private Optional<Double> setting(String name, double least, double most) {
    Matcher line = Pattern.compile("(?m)^" + name + "[ \\t,]+(\\S+)").matcher(settings);
    try {
      return line.find()
          ? Optional.of(Numbers.parse(line.group(1), least, most))
          : Optional.empty();
    } catch (InputException e) {
      throw e.at(settingsFile + ": " + name);
    }
  }

  /** A node's antenna arrays are named as antennas, from 1, if it has several. */
  private List<LinkId> names() {
    Set<Integer> several = new HashSet<>();
    links.stream()
        .filter(link -> link.senderArray() > 0)
        .forEach(link -> several.add(link.sender()));
    links.stream()
        .filter(link -> link.receiverArray() > 0)
        .forEach(link -> several.add(link.receiver()));
    return links.stream()
        .map(
            link ->
                new LinkId(
                    "node" + link.sender(),
                    several.contains(link.sender()) ? link.senderArray() + 1 : 0,
                    "node" + link.receiver(),
                    several.contains(link.receiver()) ? link.receiverArray() + 1 : 0))
        .toList();
  }

  private static List<Path> files(Path path) throws IOException {
    if (!Files.isDirectory(path)) {
      return List.of(path);
    }
    if (Files.isRegularFile(path.resolve(QdJson.NAME))) {
      return List.of(path.resolve(QdJson.NAME));
    }
    try (Stream<Path> all = Files.list(path)) {
      return all.filter(QdRays::isTextName).sorted().toList();
    }
  }

  private static boolean isTextName(Path file) {
    return QdText.NAME.matcher(file.getFileName().toString()).matches();
  }

  private InputException error(Message cause) {
    return new InputException(cause).at(path.toString());
  }
}
