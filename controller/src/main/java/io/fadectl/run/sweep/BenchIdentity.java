package io.fadectl.run.sweep;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import io.fadectl.device.RunSetup;
import io.fadectl.frames.mapping.Route;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Words;
import io.fadectl.run.bench.BenchDevice;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.report.DeviceReport;
import io.fadectl.run.schedule.DevicePlan;
import io.fadectl.run.sweep.results.SweepIdentity;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Words what a bench of devices does to a channel, for {@link SweepIdentity#bench}. */
final class BenchIdentity {
  private BenchIdentity() {}

  /** The plans and the instruments are in the bench's order. */
  static Map<String, String> of(
      List<DevicePlan> plans,
      List<SweepIdentity.Instrument> instruments,
      List<String> linkNames,
      RunOptions options) {
    Map<String, String> parts = new LinkedHashMap<>();
    Stream<String> wiring =
        IntStream.range(0, plans.size())
            .boxed()
            .flatMap(i -> wiring(plans.get(i), plans.size() > 1 ? i + 1 : 0, linkNames));
    parts.put(
        "bench or calibration",
        SweepIdentity.part(
            Stream.concat(
                wiring, Stream.of(Words.label(options.safeState()) + " between points"))));
    parts.put(
        "devices",
        SweepIdentity.part(
            IntStream.range(0, plans.size())
                .mapToObj(i -> device(plans.get(i), instruments.get(i)))));
    parts.put(
        "noise",
        SweepIdentity.part(
            plans.stream().flatMap(plan -> plan.snrs().stream()).map(BenchIdentity::noise)));
    return parts;
  }

  /** The number tells the device from the others, and is 0 if there are none. */
  private static Stream<String> wiring(DevicePlan plan, int number, List<String> linkNames) {
    BenchDevice device = plan.benchDevice();
    // A link that shares its reverse's channel has no path of its own.
    Map<String, String> channels =
        plan.setup().paths().stream()
            .collect(toMap(RunSetup.Path::link, path -> "channel " + path.channel()));
    String place =
        (number == 0 ? "" : " device " + number + ",")
            + " %s at %s dB"
            + device
                .period()
                .map(period -> " and " + Numbers.format(period.hz(), 9) + " Hz")
                .orElse("");
    return IntStream.range(0, device.links().size())
        .mapToObj(
            i -> {
              Route route = device.routes().get(i);
              String link = linkNames.get(device.links().get(i));
              return link
                  + " on"
                  + place.formatted(
                      channels.getOrDefault(link, "the channel of its reverse"),
                      Numbers.format(route.offsetDb(), 9))
                  + route.sources().stream().map(BenchIdentity::term).collect(joining());
            });
  }

  private static String term(Route.Source source) {
    return ", with %s times (%s, %s)"
        .formatted(
            source.link(),
            Numbers.format(source.weight().getReal(), 9),
            Numbers.format(source.weight().getImaginary(), 9));
  }

  /** Its options count, but not its address, or how it is logged in to. */
  private static String device(DevicePlan plan, SweepIdentity.Instrument instrument) {
    String[] uri = instrument.uri().split("\\?", 2);
    Stream<String> options =
        Stream.of(uri)
            .skip(1)
            .flatMap(query -> Stream.of(query.split("&", -1)))
            .filter(option -> !option.matches("(?i)(password|user).*|"))
            .sorted();
    return Stream.concat(Stream.of(instrument.identity(), plan.mapping().numberFormat()), options)
        .collect(joining(", "));
  }

  private static String noise(DeviceReport.Snr snr) {
    return snr.link()
        + " at an SNR of "
        + Numbers.format(snr.snrDb(), 9)
        + " dB"
        + (snr.bandwidthHz() == null ? "" : " in " + Numbers.format(snr.bandwidthHz(), 9) + " Hz");
  }
}
