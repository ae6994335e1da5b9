package io.fadectl.formats.rays;

import io.fadectl.InputException;
import io.fadectl.device.LinkId;
import io.fadectl.formats.arrays.ArrayContainer;
import io.fadectl.formats.arrays.NumericArray;
import io.fadectl.formats.arrays.Variable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The numbered channels in a file of QuaDRiGa's mat_save, or in an HDF5 file of quadriga-lib.
 * Neither says which channels share a node, so channel N joins txN to rxN.
 */
record SavedChannels(ArrayContainer file, Map<String, Variable> variables) {
  private static final Pattern MAT_GAINS = Pattern.compile("channel_(\\d{5})_Coeffs");
  private static final Pattern HDF5_GAINS =
      Pattern.compile("channel_(\\d{1,9})/(?:Snap_(\\d{1,9})/)?coeff_re");
  private static final String MAT = "QuaDRiGa's mat_save";
  private static final String HDF5 = "quadriga-lib's HDF5";

  static Optional<RayTrace> read(ArrayContainer file) {
    Map<String, Variable> variables = new HashMap<>();
    Map<Integer, String> saved = new TreeMap<>();
    Map<Integer, NavigableMap<Integer, String>> snapshots = new TreeMap<>();
    for (Variable variable : file.variables()) {
      variables.put(variable.name(), variable);
      Matcher mat = MAT_GAINS.matcher(variable.name());
      Matcher hdf5 = HDF5_GAINS.matcher(variable.name());
      if (mat.matches()) {
        saved.put(Integer.valueOf(mat.group(1)), variable.name().replace("Coeffs", ""));
      } else if (hdf5.matches() && variable.shape().size() == 3) {
        snapshots
            .computeIfAbsent(Integer.valueOf(hdf5.group(1)), any -> new TreeMap<>())
            .put(
                hdf5.group(2) == null ? 0 : Integer.parseInt(hdf5.group(2)),
                variable.name().replace("coeff_re", ""));
      }
    }
    var reader = new SavedChannels(file, variables);
    Map<Integer, RayTrace> channels = new TreeMap<>();
    saved.forEach((number, prefix) -> channels.put(number, reader.matChannel(prefix)));
    snapshots.forEach((number, prefixes) -> channels.put(number, reader.hdf5Channel(prefixes)));
    return channels.isEmpty() ? Optional.empty() : Optional.of(joined(channels));
  }

  private RayTrace matChannel(String prefix) {
    String axes = "rx_ant tx_ant path time";
    Optional<Double> carrierHz =
        Optional.ofNullable(variables.get(prefix + "CenterFrequency"))
            .map(found -> file.read(found).real(0));
    return paths(
            prefix + "Delays",
            array(prefix + "Coeffs"),
            TracerLayout.of(MAT, axes, axes),
            TracerLayout.of(MAT, axes, "path time"))
        .with(Optional.empty(), carrierHz);
  }

  /** A snapshot without paths has no arrays, so only an attribute tells how many there are. */
  private RayTrace hdf5Channel(NavigableMap<Integer, String> prefixes) {
    String axes = "path tx_ant rx_ant";
    String group = prefixes.firstEntry().getValue().replaceFirst("/.*", "");
    NavigableMap<Integer, RayTrace> snapshots = new TreeMap<>();
    prefixes.forEach(
        (frame, prefix) ->
            snapshots.put(
                frame,
                paths(
                    prefix + "delay",
                    array(prefix + "coeff_re").withImaginary(array(prefix + "coeff_im")),
                    TracerLayout.of(HDF5, axes, axes),
                    TracerLayout.of(HDF5, axes, "path 1 1"))));
    List<LinkId> links = snapshots.firstEntry().getValue().links();
    if (snapshots.values().stream().anyMatch(each -> !each.links().equals(links))) {
      throw new InputException("the snapshots of " + group + " differ in their antennas");
    }
    double stated =
        file.attribute(group, "NumSnap")
            .filter(count -> count > snapshots.lastKey())
            .orElse(snapshots.lastKey() + 1.0);
    return new RayTrace(
        HDF5,
        links,
        RayTrace.limited(stated, RayTrace.MAX_FRAMES, "frames"),
        Optional.empty(),
        file.attribute(group, "CenterFrequency"),
        /* holds= */ false,
        (frame, link) ->
            Stream.ofNullable(snapshots.get(frame)).flatMap(one -> one.source().rays(0, link)));
  }

  private RayTrace paths(String delaysName, NumericArray gains, TracerLayout... layouts) {
    NumericArray delaysS = array(delaysName);
    return Stream.of(layouts)
        .filter(layout -> layout.fits(gains, delaysS) && !delaysS.isComplex())
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    "%s of %s does not suit its coefficients, of %s"
                        .formatted(delaysName, delaysS.shape(), gains.shape())))
        .read(gains, delaysS);
  }

  private NumericArray array(String name) {
    return file.read(
        Optional.ofNullable(variables.get(name))
            .orElseThrow(() -> new InputException("it lacks " + name)));
  }

  private static RayTrace joined(Map<Integer, RayTrace> channels) {
    RayTrace first = channels.values().iterator().next();
    List<LinkId> links = new ArrayList<>();
    List<IntFunction<Stream<Ray>>> rays = new ArrayList<>();
    channels.forEach(
        (number, channel) -> {
          if (channel.frames() != first.frames()
              || !channel.carrierHz().equals(first.carrierHz())) {
            throw new InputException(
                "channel %s differs from the first in its carrier or its number of snapshots; save it to a file of its own"
                    .formatted(number));
          }
          for (int i = 0; i < channel.links().size(); i++) {
            int link = i;
            LinkId own = channel.links().get(link);
            links.add(
                new LinkId(
                    "tx" + number, own.senderAntenna(), "rx" + number, own.receiverAntenna()));
            rays.add(frame -> channel.source().rays(frame, link));
          }
          RayTrace.limited(links.size(), RayTrace.MAX_LINKS, "links");
        });
    return new RayTrace(
        first.format() + (channels.size() > 1 ? ", with two nodes for each channel" : ""),
        links,
        first.frames(),
        Optional.empty(),
        first.carrierHz(),
        /* holds= */ false,
        (frame, link) -> rays.get(link).apply(frame));
  }
}
