import io.fadectl.measure.validation.Captures;
import io.fadectl.measure.validation.Captures.Fault;
import io.fadectl.measure.validation.ObservedChannel;
import io.fadectl.measure.validation.StatisticalCheck;
import io.fadectl.measure.validation.Validation;
import io.fadectl.profile.Profile;
import io.fadectl.text.TextFile;
import java.util.List;
import java.util.Optional;

/** The measurements behind docs/evidence.md. Run it through benchmarks/validation. */
public final class ValidationRates {
  private static final String WALKS = "speed: 1 m/s";
  private static final String STANDS = "speed: 0 m/s";
  private static final String RICEAN = "fading: {k_factor: 6 dB}";
  private static final String LONG_VISITS = "fading: single-mobile-large-scale, state_step: 8 s";
  private static final double TAPS = Double.NaN;

  /**
   * A profile of senders and one receiver.
   *
   * @param snrDb of a sounding, or {@link #TAPS} for a capture
   */
  private record Kind(
      String name,
      int links,
      String sender,
      String settings,
      double seconds,
      double rateHz,
      double snrDb) {
    Profile profile(long seed) {
      String yaml =
          """
          version: 2
          seed: %s
          duration: %s s
          update_rate: %s Hz
          room: [8 m, 6 m]
          nodes:
            - {name: t, count: %s, role: tx, %s}
            - {name: r, role: rx, %s}
          defaults: {%s}
          """
              .formatted(seed, seconds, rateHz, links, sender, receiver(), settings);
      return Profile.read(new TextFile(name, yaml), file -> Optional.empty());
    }

    private String receiver() {
      if (name.contains("both move")) {
        return "speed: 0.7 m/s";
      }
      return sender.contains("antennas") ? "antennas: 2" : "position: [4 m, 3 m]";
    }
  }

  private static final List<Kind> RIGHT =
      List.of(
          new Kind("static", 8, STANDS, "", 100, 10, TAPS),
          new Kind("Rayleigh, 25 periods", 8, WALKS, "fading: rayleigh", 2, 300, TAPS),
          new Kind("double-Rayleigh", 8, WALKS, "fading: double-rayleigh", 5, 110, TAPS),
          new Kind("line of sight", 8, WALKS, RICEAN, 12, 70, TAPS),
          new Kind("Markov", 8, WALKS, "", 15, 60, TAPS),
          new Kind("Markov, long visits", 8, WALKS, LONG_VISITS, 15, 60, TAPS),
          new Kind("Markov, both move", 8, WALKS, "", 15, 90, TAPS),
          new Kind("line of sight, long", 2, WALKS, RICEAN, 300, 55, TAPS),
          new Kind("nine taps", 4, WALKS, "taps: tgn-b", 15, 60, TAPS),
          new Kind(
              "walks and pauses",
              2,
              "walk: {speed: [0.3 m/s, 1.5 m/s], pause: [1 s, 4 s]}",
              "",
              15,
              80,
              TAPS),
          new Kind("2x2 antennas", 2, WALKS + ", antennas: 2", "correlation: medium", 20, 10, TAPS),
          new Kind("sounding, SNR 30 dB", 4, WALKS, "taps: tgn-b", 113, 2.655, 30),
          new Kind("sounding, SNR 10 dB", 8, STANDS, "taps: epa", 30, 10, 10),
          new Kind("64 links, Markov", 64, WALKS, "", 6, 55, TAPS),
          new Kind("64 links, line of sight", 64, WALKS, RICEAN, 4, 60, TAPS));

  public static void main(String[] args) {
    int runs = Integer.parseInt(args[1]);
    long firstSeed = Long.parseLong(args[2]);
    if (args[0].equals("right")) {
      RIGHT.stream()
          .filter(kind -> args.length < 4 || kind.name.matches(args[3]))
          .forEach(kind -> falseAlarms(kind, runs, firstSeed));
    } else {
      faults(runs, firstSeed);
    }
  }

  /** Every other run is of the profile's own seed. A walk follows the seed, so all of those are. */
  private static void falseAlarms(Kind kind, int runs, long firstSeed) {
    long startNs = System.nanoTime();
    int alarms = 0;
    for (long seed = firstSeed; seed < firstSeed + runs; seed++) {
      Profile profile = kind.profile(seed);
      long played = seed % 2 == 0 || kind.sender.startsWith("walk") ? seed : -seed;
      ObservedChannel data =
          Double.isNaN(kind.snrDb)
              ? Captures.taps(profile, played, Fault.NONE, 0)
              : Captures.sounding(profile, played, kind.snrDb);
      List<StatisticalCheck> failed = failures(profile, data);
      if (!failed.isEmpty()) {
        alarms++;
        System.out.println("  seed " + seed + ": " + failed.get(0));
      }
    }
    double seconds = (System.nanoTime() - startNs) / 1e9;
    System.out.printf(
        "%-26s %d of %d right runs failed (%.0f s)%n", kind.name, alarms, runs, seconds);
  }

  private static void faults(int runs, long firstSeed) {
    for (String settings : List.of("fading: rayleigh", "", RICEAN + ", los_doppler: 5 Hz")) {
      for (Fault fault : List.of(Fault.SWAPPED, Fault.CONJUGATED, Fault.FASTER)) {
        found(settings, fault, true, 5, runs, firstSeed);
      }
      for (int periods : new int[] {100, 300, 1000}) {
        found(settings, Fault.FASTER, false, periods, runs, firstSeed);
      }
    }
    found(RICEAN + ", los_doppler: 5 Hz", Fault.CONJUGATED, false, 25, runs, firstSeed);
    found(RICEAN, Fault.FASTER, false, 300, runs, firstSeed);
  }

  /** Counts the runs in which a failure names the one wrong link of 64. */
  private static void found(
      String settings, Fault fault, boolean ownSeed, int periods, int runs, long firstSeed) {
    var kind = new Kind("faults", 64, WALKS, settings, Math.ceil(periods / 0.1268) / 100, 60, TAPS);
    int found = 0;
    for (long seed = firstSeed; seed < firstSeed + runs; seed++) {
      Profile profile = kind.profile(seed);
      int row = (int) (seed % 64);
      String name = " " + profile.links().get(row).name();
      found +=
          failures(profile, Captures.taps(profile, ownSeed ? seed : -seed, fault, row)).stream()
                  .anyMatch(check -> check.detail().contains(name))
              ? 1
              : 0;
    }
    System.out.printf(
        "{%s}, %s, %s seed, %d periods: found in %d of %d%n",
        settings, fault, ownSeed ? "own" : "another", periods, found, runs);
  }

  private static List<StatisticalCheck> failures(Profile profile, ObservedChannel data) {
    return new Validation(profile, data)
        .checks().stream()
            .filter(check -> check.verdict() == StatisticalCheck.Verdict.FAIL)
            .toList();
  }
}
