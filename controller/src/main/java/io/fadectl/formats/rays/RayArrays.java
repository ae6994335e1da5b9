package io.fadectl.formats.rays;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.formats.Signature;
import io.fadectl.formats.arrays.ArrayAxes;
import io.fadectl.formats.arrays.ArrayAxis;
import io.fadectl.formats.arrays.ArrayContainer;
import io.fadectl.formats.arrays.NumericArray;
import io.fadectl.formats.arrays.Variable;
import io.fadectl.notation.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Tells by the names and shapes of a file's arrays which are the gains and the delays, and whose.
 */
record RayArrays(ArrayContainer file, RayFile.Given given) {
  private static final Pattern DELAYS = Pattern.compile("(?si)(.*[./])?(tau|delay)s?");
  private static final Pattern DEEP_MIMO = Pattern.compile("[a-z_]+_t\\d+_tx\\d+_r\\d+\\.\\w+");

  /** Reads a ray tracer's arrays, or else the file's only complex array. */
  RayTrace read() {
    if (DEEP_MIMO.matcher(file.path().getFileName().toString()).matches()) {
      throw new InputException(
          "this is a DeepMIMO scenario, which is not read: its receivers are places and not times");
    }
    Optional<RayTrace> fixed = colosseum().or(() -> SavedChannels.read(file));
    Optional<Message> needless = fixed.flatMap(any -> given.needless());
    if (needless.isPresent()) {
      throw new InputException(needless.get());
    }
    return fixed.or(this::byNames).orElseGet(this::onlyArray);
  }

  private Optional<RayTrace> colosseum() {
    return named("chMatrix.iq")
        .map(iq -> ColosseumRays.ofCells(iq, required("chMatrix.delay"), named("time")))
        .or(() -> named("chMatrix").map(ColosseumRays::ofLevels));
  }

  private Optional<RayTrace> byNames() {
    for (Tracer tracer : Tracer.values()) {
      if (given.delaysFile().isPresent() || find(tracer.delaysName).isPresent()) {
        Optional<NumericArray> gains = named(tracer.gainsName);
        if (gains.isPresent()) {
          return Optional.of(traced(tracer, gains.get()));
        }
      }
    }
    return named("coeff_re")
        .map(real -> traced(Tracer.QUADRIGA, real.withImaginary(required("coeff_im"))));
  }

  private RayTrace onlyArray() {
    Variable variable = onlyGains();
    NumericArray gains = file.read(variable);
    Optional<Tracer> byRank = Tracer.byRank(gains.shape().size());
    if (!given.delaysNs().isEmpty()) {
      return listed(variable, gains, byRank.equals(Optional.of(Tracer.SIONNA)));
    }
    List<Variable> own =
        file.variables().stream()
            .filter(
                each ->
                    DELAYS.matcher(each.name()).matches() && NumericArray.count(each.shape()) > 1)
            .toList();
    if (own.size() == 1 && given.delaysFile().isEmpty()) {
      return withDelays(List.of(), gains, file.read(own.get(0)));
    }
    Optional<Tracer> tracer =
        Tracer.byFileName(file.path())
            .or(
                () ->
                    byRank.filter(any -> given.axes().isEmpty() || given.delaysFile().isPresent()));
    if (tracer.isPresent()) {
      return traced(tracer.get(), gains);
    }
    return given
        .delaysFile()
        .map(other -> withDelaysFrom(other, "delays", List.of(), gains))
        .orElseGet(() -> listed(variable, gains, false));
  }

  /** Real numbers count only alone, or where an axis is said to have the two parts. */
  private Variable onlyGains() {
    boolean inParts = given.axes().contains(ArrayAxis.IQ);
    List<Variable> found =
        file.variables().size() == 1
            ? file.variables()
            : file.variables().stream()
                .filter(
                    each ->
                        inParts
                            ? each.shape().contains(2L) && !DELAYS.matcher(each.name()).matches()
                            : each.isComplex())
                .toList();
    if (found.size() != 1) {
      throw new InputException(
          "expected Sionna's a and tau, QuaDRiGa's coeff and delay (as arrays, not within an"
              + " object), Colosseum's chMatrix, or one complex array of taps;"
              + " its arrays are: "
              + file.listing());
    }
    return found.get(0);
  }

  /**
   * Takes the delays from the file that was given, this file, or the one named like it beside it.
   */
  private RayTrace traced(Tracer tracer, NumericArray gains) {
    if (!given.delaysNs().isEmpty()) {
      throw new InputException(RayFile.HAS_OWN_DELAYS);
    }
    RayTrace trace;
    if (given.delaysFile().isEmpty() && find(tracer.delaysName).isPresent()) {
      trace = withDelays(tracer.layouts(), gains, required(tracer.delaysName));
    } else {
      Path other =
          given
              .delaysFile()
              .or(() -> tracer.delaysBeside(file.path()))
              .orElseThrow(
                  () ->
                      new InputException(
                          Message.of("it has gains of %s without their delays", gains.shape())
                              .remedy("list each tap's, as in %s", Setting.DELAYS.to("0ns,50ns"))
                              .remedy(
                                  "give the file with a ray tracer's, as in %s",
                                  Setting.DELAYS.to(tracer.delaysName + ".npy"))));
      trace = withDelaysFrom(other, tracer.delaysName, tracer.layouts(), gains);
    }
    return tracer == Tracer.SIONNA
        ? trace.with(scalar("sampling_frequency").map(RayTrace::periodOf), Optional.empty())
        : trace.with(Optional.empty(), scalar("center_frequency"));
  }

  private RayTrace withDelaysFrom(
      Path path, String name, List<TracerLayout> layouts, NumericArray gains) {
    try (ArrayContainer other = ArrayContainer.open(path)) {
      Variable delays =
          other.variables().size() == 1 ? other.variables().get(0) : other.variable(name);
      return withDelays(layouts, gains, other.read(delays)).from(path);
    }
  }

  /** Reads them in one of the layouts, or else by the user's axes. */
  private RayTrace withDelays(
      List<TracerLayout> layouts, NumericArray gains, NumericArray delaysS) {
    if (delaysS.isComplex()) {
      throw new InputException("its delays are complex; give real ones, in seconds");
    }
    LayoutChoice choice = choice(layouts, gains, delaysS);
    if (given.axes().isEmpty()) {
      return choice.only().read(gains, delaysS);
    }
    ArrayAxes axes = ArrayAxes.of(gains, given.axes());
    return choice
        .agreeingWith(axes)
        .map(layout -> layout.read(gains, delaysS))
        .orElseGet(
            () -> PathArrays.aligned(gains, axes, delaysS).numbered("paths, with numbered links"));
  }

  /** Reads gains whose delays the user lists. A single tap needs none. */
  private RayTrace listed(Variable variable, NumericArray gains, boolean maybeSionna) {
    List<Double> listedNs = given.delaysNs();
    var delaysS =
        new NumericArray(
            List.of((long) listedNs.size()),
            false,
            tap -> listedNs.isEmpty() ? 0 : listedNs.get((int) tap) / 1e9,
            null);
    LayoutChoice choice = choice(maybeSionna ? Tracer.sionnaWithList() : List.of(), gains, delaysS);
    boolean mayBeInParts =
        given.axes().contains(ArrayAxis.IQ)
            || (maybeSionna
                && given.axes().isEmpty()
                && gains.shape().size() == 7
                && gains.shape().get(0) == 2);
    if (!gains.isComplex() && !mayBeInParts) {
      throw new InputException(RayFile.NOT_COMPLEX);
    }
    if (maybeSionna && given.axes().isEmpty()) {
      return choice.only().read(gains, delaysS);
    }
    ArrayAxes axes =
        given.axes().isEmpty()
            ? PlainTaps.assumed(gains, delaysS)
            : ArrayAxes.of(gains, given.axes());
    long taps = axes.size(ArrayAxis.TAP);
    if (taps != Math.max(1, listedNs.size())) {
      throw new InputException(
          Message.of(
                  "as %s, %s has %s",
                  axes.names().stream().map(Words::label).toList(),
                  variable.toString(),
                  Words.count(taps, "tap"))
              .remedy("list a delay for each, as in %s", Setting.DELAYS.to("0ns,50ns")));
    }
    return choice
        .agreeingWith(axes)
        .map(layout -> layout.read(gains, delaysS))
        .orElseGet(() -> PathArrays.aligned(gains, axes, delaysS).numbered(variable + " taps"));
  }

  private LayoutChoice choice(
      List<TracerLayout> layouts, NumericArray gains, NumericArray delaysS) {
    return new LayoutChoice(
        layouts,
        gains,
        delaysS,
        file.format() == Signature.MAT_5 || file.format() == Signature.MAT_73);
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
