package io.fadectl.run.bench;

import io.fadectl.device.Bidirectional;
import io.fadectl.device.Device;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.Drivers;
import io.fadectl.device.SafeState;
import io.fadectl.device.TimedDevice;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.mapping.Route;
import io.fadectl.instruments.parts.SounderParts;
import io.fadectl.notation.Words;
import io.fadectl.profile.LinkPattern;
import io.fadectl.profile.Profile;
import io.fadectl.sounder.Analyser;
import io.fadectl.sounder.Sounder;
import io.fadectl.sounder.SounderPart;
import io.fadectl.sounder.Switch;
import io.fadectl.sounder.SwitchedAnalyser;
import io.fadectl.text.FileClaims;
import io.fadectl.text.TextFile;
import io.fadectl.text.YamlMapping;
import io.fadectl.text.YamlValue;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads a bench file, which docs/benches.md describes. It touches no hardware. */
public final class BenchFile {
  private static final int VERSION = 1;
  private static final int MAX_DEVICES = 256;
  private static final String HOST_CLOCK = "host";
  private static final String RECIPROCAL = "reciprocal";

  /** The top-level keys. */
  public static final List<String> KEYS =
      List.of(
          "clock",
          "max_skew",
          "safe_state",
          "devices",
          "unplayed",
          "sounder",
          "sample_rate",
          "radios");

  private final List<String> linkNames;
  private final LinkPattern patterns;
  private final DeviceContext context;

  /** Where the files that a URI names are looked for. */
  private final Path folder;

  /**
   * For each link that has been assigned to a device or listed as unplayed, the line that did so.
   */
  private final Map<Integer, Integer> assignedOnLine = new HashMap<>();

  private BenchFile(TextFile file, FrameSequence sequence, DeviceContext context) {
    folder = folderOf(file);
    linkNames = sequence.linkNames();
    patterns = new LinkPattern(linkNames);
    this.context = context;
  }

  public static Bench read(TextFile file, FrameSequence sequence, DeviceContext context) {
    return new BenchFile(file, sequence, context).read(open(file));
  }

  /**
   * Reads only which links each device plays, and on which channels. A device needs no URI for
   * that, since a file format may have no driver.
   */
  public static List<ChannelMap> channelMaps(TextFile file, FrameSequence sequence) {
    var reader = new BenchFile(file, sequence, DeviceContext.system());
    YamlMapping top = open(file);
    top.items("unplayed").forEach(reader::assign);
    return reader.devices(top.require("devices"), reader::channelMap);
  }

  /** Reads only where each device is, by its name. That needs no channel. */
  public static Map<String, DeviceUri> uris(TextFile file) {
    Map<String, DeviceUri> uris = new LinkedHashMap<>();
    for (YamlMapping entry : entries(open(file).require("devices"))) {
      uris.put(
          Words.printable(entry.require("name").text()),
          entry.require("uri").as(text -> DeviceUri.parse(text, folderOf(file))));
    }
    return uris;
  }

  /** Reads only the safe state that the file asks for, if it does. */
  public static Optional<SafeState> safeState(TextFile file) {
    return safeState(open(file));
  }

  /** Opens the file's top level, so that other readers can take the keys about radios from it. */
  public static YamlMapping open(TextFile file) {
    return YamlMapping.ofFile(file, VERSION, KEYS);
  }

  private Bench read(YamlMapping top) {
    if (top.find("radios").isPresent() && top.find("devices").isEmpty()) {
      throw top.error("this bench has radios but no devices; give it to 'emulate' or 'sim'");
    }
    top.items("unplayed").forEach(this::assign);
    boolean onlySounds = top.find("sounder").isPresent() && top.find("devices").isEmpty();
    List<BenchDevice> devices =
        onlySounds ? List.of() : devices(top.require("devices"), this::benchDevice);
    return new Bench(
        devices,
        top.find("clock").map(name -> master(name, devices)).orElse(Bench.of(devices).master()),
        top.find("max_skew")
            .map(v -> v.timeNs(0, Profile.MAX_TIME_NS))
            .orElse(Bench.DEFAULT_MAX_SKEW_NS),
        safeState(top),
        top.find("sounder").map(v -> sounder(v, devices)).or(Bench.of(devices)::sounder));
  }

  private Sounder sounder(YamlValue section, List<BenchDevice> devices) {
    YamlMapping parts = section.mapping("device", "analyser", "sender_switch", "receiver_switch");
    Optional<YamlValue> device = parts.find("device");
    if (device.isEmpty()) {
      Optional<String> senders = parts.find("sender_switch").map(YamlValue::text);
      Optional<YamlValue> receivers = parts.find("receiver_switch");
      if (receivers.isPresent() && senders.equals(receivers.map(YamlValue::text))) {
        throw receivers.get().error("that is the sender's switch; name another, as with switch=B");
      }
      return new SwitchedAnalyser(
          part(parts.require("analyser"), Analyser.class),
          parts.find("sender_switch").map(uri -> part(uri, Switch.class)),
          parts.find("receiver_switch").map(uri -> part(uri, Switch.class)),
          context.clock());
    }
    if (parts.keys().size() > 1) {
      throw section.error("give either a device, or an analyser with its switches");
    }
    String name = device.get().text();
    String problem = " is not a device of this bench that speaks fadectl's protocol";
    return devices.stream()
        .filter(benchDevice -> benchDevice.name().equals(name))
        .flatMap(benchDevice -> benchDevice.sounder().stream())
        .findFirst()
        .orElseThrow(() -> device.get().error(Words.quote(name) + problem));
  }

  private <T extends SounderPart> T part(YamlValue uri, Class<T> type) {
    return uri.as(text -> SounderParts.create(DeviceUri.parse(text, folder), type, context));
  }

  private static Path folderOf(TextFile file) {
    Path path = Path.of(file.name());
    return FileClaims.isStream(path) ? Path.of("") : path.resolveSibling("");
  }

  private static Optional<SafeState> safeState(YamlMapping top) {
    return top.find("safe_state").map(v -> v.choice(SafeState.class));
  }

  /** One for each device, and each with a name of its own. */
  private static List<YamlMapping> entries(YamlValue list) {
    if (list.items().isEmpty() || list.items().size() > MAX_DEVICES) {
      throw list.error("give between 1 and " + MAX_DEVICES + " devices");
    }
    List<YamlMapping> entries =
        list.items().stream()
            .map(item -> item.mapping("name", "uri", "update_rate", "links", RECIPROCAL))
            .toList();
    Set<String> names = new HashSet<>(Set.of(HOST_CLOCK));
    for (YamlMapping entry : entries) {
      YamlValue name = entry.require("name");
      if (!names.add(name.text())) {
        throw name.error("the name " + Words.quote(name.text()) + " is taken; choose another");
      }
    }
    return entries;
  }

  private <T> List<T> devices(YamlValue list, Function<YamlMapping, T> reader) {
    List<YamlMapping> entries = entries(list);
    // A device without a list takes what is left, so it is read after the others.
    Map<Integer, T> devices = new TreeMap<>();
    IntStream.range(0, entries.size())
        .boxed()
        .sorted(Comparator.comparing(i -> entries.get(i).find("links").isEmpty()))
        .forEach(i -> devices.put(i, reader.apply(entries.get(i))));
    List<Integer> left = unassigned();
    if (!left.isEmpty()) {
      throw list.error(
          "no device plays "
              + Words.either(left.stream().map(linkNames::get).toList())
              + "; give each link to a device, or list it under 'unplayed'");
    }
    return List.copyOf(devices.values());
  }

  private BenchDevice benchDevice(YamlMapping entry) {
    ChannelMap map = channelMap(entry);
    YamlValue uri = entry.require("uri");
    DeviceUri address = map.uri().orElseThrow();
    Device device = uri.as(text -> Drivers.device(address, context));
    // With 'reciprocal: false' the channels count as chosen, so no pair is moved onto one.
    boolean fixed = device instanceof Bidirectional && entry.find(RECIPROCAL).isPresent();
    if (!(device instanceof Bidirectional) && reciprocal(entry).orElse(false)) {
      throw entry
          .require(RECIPROCAL)
          .error("this device's channels pass one direction; take this key out");
    }
    List<Route> routes =
        map.routes().stream()
            .map(route -> new Route(route.channel(), route.offsetDb(), route.stated() || fixed))
            .toList();
    return new BenchDevice(
            map.name(), address.toString(), device, map.links(), routes, map.period())
        .madeFrom(address);
  }

  private ChannelMap channelMap(YamlMapping entry) {
    YamlValue name = entry.require("name");
    var list = new ChannelList(linkNames, reciprocal(entry));
    if (entry.find("links").isEmpty()) {
      claim(unassigned(), name).forEach(link -> list.add(link, 0, false, name));
    }
    entry.items("links").forEach(item -> list.addItem(item, this::assign));
    if (reciprocal(entry).orElse(false)) {
      claim(list.addReverses(), entry.require(RECIPROCAL));
    }
    if (list.links().isEmpty()) {
      throw name.error("no link is left for this device; list its links, or remove it");
    }
    return new ChannelMap(
        Words.printable(name.text()),
        entry.find("uri").map(uri -> uri.as(text -> DeviceUri.parse(text, folder))),
        list.links(),
        list.routes(),
        entry.find("update_rate").map(v -> v.as(Profile::parseRate)));
  }

  private static Optional<Boolean> reciprocal(YamlMapping entry) {
    return entry.find(RECIPROCAL).map(YamlValue::flag);
  }

  private List<Integer> assign(YamlValue pattern) {
    return claim(pattern.as(patterns::select), pattern);
  }

  private List<Integer> claim(List<Integer> links, YamlValue place) {
    for (int link : links) {
      Integer earlier = assignedOnLine.put(link, place.line());
      if (earlier != null) {
        throw place.error(
            "link %s is already listed on line %s; list it once"
                .formatted(linkNames.get(link), earlier));
      }
    }
    return links;
  }

  private List<Integer> unassigned() {
    return IntStream.range(0, linkNames.size())
        .boxed()
        .filter(link -> !assignedOnLine.containsKey(link))
        .toList();
  }

  private static Optional<BenchDevice> master(YamlValue name, List<BenchDevice> devices) {
    if (name.word().equals(HOST_CLOCK)) {
      return Optional.empty();
    }
    List<BenchDevice> timed =
        devices.stream().filter(d -> d.device() instanceof TimedDevice).toList();
    Optional<BenchDevice> named =
        timed.stream().filter(d -> d.name().equals(name.text())).findFirst();
    if (named.isEmpty()) {
      List<String> clocks =
          Stream.concat(Stream.of(HOST_CLOCK), timed.stream().map(BenchDevice::name)).toList();
      throw name.error(
          Words.quote(name.text())
              + " is not a device with a clock of its own; use "
              + Words.either(clocks));
    }
    return named;
  }
}
