package io.fadectl.formats.rays;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.device.LinkId;
import io.fadectl.formats.arrays.ArrayContainer;
import io.fadectl.formats.arrays.NumericArray;
import io.fadectl.formats.arrays.Variable;
import io.fadectl.notation.Words;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Tells by the names and shapes of a file's arrays which ray tracer they come from.
 *
 * @param delaysFile has the delays, if they were saved apart
 */
record RayArrays(ArrayContainer file, Optional<Path> delaysFile) {
  private static final Pattern DEEP_MIMO = Pattern.compile("[a-z_]+_t\\d+_tx\\d+_r\\d+\\.\\w+");

  /**
   * Reads a ray tracer's arrays, or else the file's only complex array as plain taps.
   *
   * @param delaysNs for plain taps
   */
  RayTrace read(List<Double> delaysNs) {
    if (DEEP_MIMO.matcher(file.path().getFileName().toString()).matches()) {
      throw new InputException(
          "this is a DeepMIMO scenario, which is not read: its receivers are places and not times");
    }
    Optional<RayTrace> trace = colosseum().or(this::sionna).or(this::quadriga);
    if (trace.isPresent() && !delaysNs.isEmpty()) {
      throw new InputException(RayFile.HAS_OWN_DELAYS);
    }
    return trace.orElseGet(() -> plainTaps(delaysNs));
  }

  private Optional<RayTrace> colosseum() {
    Optional<RayTrace> trace =
        named("chMatrix.iq")
            .map(iq -> ColosseumRays.ofCells(iq, required("chMatrix.delay"), named("time")))
            .or(() -> named("chMatrix").map(ColosseumRays::ofLevels));
    if (trace.isPresent() && delaysFile.isPresent()) {
      throw new InputException(RayFile.HAS_OWN_DELAYS);
    }
    return trace;
  }

  private Optional<RayTrace> sionna() {
    return gains("a", "tau", rank -> rank >= SionnaRays.RANK)
        .map(
            a ->
                withDelays(
                    "a", "tau", tau -> SionnaRays.read(a, tau, scalar("sampling_frequency"))));
  }

  private Optional<RayTrace> quadriga() {
    Optional<NumericArray> realPart = named("coeff_re");
    Optional<NumericArray> imaginary = realPart.map(any -> required("coeff_im"));
    return realPart
        .or(() -> gains("coeff", "delay", rank -> rank == QuadrigaRays.RANK))
        .map(
            coeff ->
                withDelays(
                    "coeff",
                    "delay",
                    delay ->
                        QuadrigaRays.read(coeff, imaginary, delay, scalar("center_frequency"))));
  }

  private RayTrace plainTaps(List<Double> delaysNs) {
    List<Variable> complex = file.variables().stream().filter(Variable::isComplex).toList();
    if (complex.size() != 1 || complex.get(0).shape().size() > 3) {
      throw new InputException(
          "expected Sionna's a and tau, QuaDRiGa's coeff and delay (as arrays, not within an"
              + " object), Colosseum's chMatrix, or one complex array of [frames, links, taps];"
              + " its arrays are: "
              + file.listing());
    }
    NumericArray taps = file.read(complex.get(0));
    List<Long> shape = NumericArray.padded(taps.shape(), 3);
    List<Double> delays = delaysNs.isEmpty() ? List.of(0.0) : delaysNs;
    if (delays.size() != shape.get(2) || delaysFile.isPresent()) {
      throw new InputException(
          Message.of(
                  "as [frames, links, taps], %s has %s",
                  complex.get(0).toString(), Words.count(shape.get(2), "tap"))
              .remedy("list a delay for each, as in %s", Setting.DELAYS.to("0ns,50ns")));
    }
    return new RayTrace(
        complex.get(0) + " taps",
        IntStream.rangeClosed(
                1, RayTrace.limited((double) shape.get(1), RayTrace.MAX_LINKS, "links"))
            .mapToObj(number -> new LinkId("tx" + number, "rx" + number))
            .toList(),
        RayTrace.limited((double) shape.get(0), RayTrace.MAX_FRAMES, "frames"),
        Optional.empty(),
        Optional.empty(),
        (frame, link) ->
            IntStream.range(0, delays.size())
                .mapToObj(
                    tap -> Ray.of(delays.get(tap) / 1e9, taps, taps.offset(frame, link, tap))));
  }

  /**
   * The array of that name if the file has its delays too, or else its only one if the rank suits.
   */
  private Optional<NumericArray> gains(String name, String delaysName, IntPredicate suitsRank) {
    if (file.variables().size() == 1) {
      return Optional.of(file.variables().get(0))
          .filter(only -> suitsRank.test(only.shape().size()))
          .map(file::read);
    }
    return delaysFile.isPresent() || find(delaysName).isPresent() ? named(name) : Optional.empty();
  }

  /**
   * Takes the delays from the file that was given, this file, or the one named like it beside it.
   */
  private RayTrace withDelays(
      String gainsName, String name, Function<NumericArray, RayTrace> reader) {
    if (delaysFile.isEmpty() && find(name).isPresent()) {
      return reader.apply(required(name));
    }
    String own = file.path().getFileName().toString();
    Path beside =
        file.path()
            .resolveSibling(own.replaceFirst("(?<![A-Za-z])" + gainsName + "(?![A-Za-z])", name));
    if (delaysFile.isEmpty() && (beside.equals(file.path()) || !Files.exists(beside))) {
      throw new InputException(
          Message.of("it has a ray tracer's %s without its %s", gainsName, name)
              .remedy("give the file with that, as in %s", Setting.DELAYS.to(name + ".npy")));
    }
    try (ArrayContainer other = ArrayContainer.open(delaysFile.orElse(beside))) {
      Variable delays =
          other.variables().size() == 1 ? other.variables().get(0) : other.variable(name);
      RayTrace trace = reader.apply(other.read(delays));
      return new RayTrace(
          trace.format() + " (from " + other.path() + ")",
          trace.links(),
          trace.frames(),
          trace.period(),
          trace.carrierHz(),
          trace.source());
    }
  }

  private Optional<Double> scalar(String name) {
    return named(name)
        .filter(array -> NumericArray.count(array.shape()) == 1)
        .map(array -> array.real(0));
  }

  private NumericArray required(String name) {
    return named(name)
        .orElseThrow(
            () -> new InputException("it lacks " + name + "; its arrays are: " + file.listing()));
  }

  private Optional<NumericArray> named(String name) {
    return find(name).map(file::read);
  }

  /** The array of that name, which may lie within a struct or a group. */
  private Optional<Variable> find(String name) {
    List<Variable> found =
        file.variables().stream()
            .filter(each -> each.name().matches("(?s)(.*[./])?" + Pattern.quote(name)))
            .toList();
    if (found.size() > 1) {
      throw new InputException(
          "it is unclear whether "
              + Words.either(found.stream().map(Variable::toString).toList())
              + " is meant; save one channel to a file");
    }
    return found.stream().findFirst();
  }
}
