package io.fadectl.cli.commands;

import io.fadectl.Wording;
import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.console.ProfileText;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.device.DeviceException;
import io.fadectl.model.BusiestTime;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import io.fadectl.run.bench.RunOptions;
import io.fadectl.run.capacity.CapacityMeter;
import io.fadectl.run.setup.ChannelFile;
import io.fadectl.run.setup.UserSettings;
import io.fadectl.text.Json;
import io.fadectl.time.Times;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Usage(
    task = Task.SET_UP,
    summary = "Measure how much this machine can play",
    examples = {"fadectl capacity", "fadectl capacity office-crowd"},
    page = "running.md")
@Command(
    name = "capacity",
    aliases = "bench",
    description =
        "Measures what this machine sustains. It takes about half a minute, and uses no hardware.")
public final class CapacityCommand extends Subcommand {

  private record Measurements(
      String profile,
      double startS,
      int cores,
      String java,
      List<CapacityMeter.Generation> generation,
      double longestStallMs,
      List<CapacityMeter.Streaming> streaming) {}

  @Parameters(
      arity = "0..1",
      paramLabel = "PROFILE",
      description = "Measure this profile, and not networks of growing size.")
  private @Nullable String name;

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      description = "Of each measurement (default: 3s).")
  private @Nullable String duration;

  @Option(names = "--lead", paramLabel = "TIME", description = "For streaming (default: 50ms).")
  private @Nullable String lead;

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Override
  public Integer call() throws DeviceException {
    var capacity =
        new CapacityMeter(timeNs("--duration", duration, Times.MS).orElse(3 * Times.SECOND));
    RunOptions options = RunOptions.DEFAULT.withLead(leadNs(lead));
    Optional<Profile> given =
        Optional.ofNullable(name)
            .map(
                text -> ChannelFile.find(text, this::warn).profile(new UserSettings(Wording.FLAGS)))
            .map(this::fromBusiestTime);
    Profile profile = given.orElseGet(() -> CapacityMeter.network(32));
    int cores = Runtime.getRuntime().availableProcessors();
    String java = Runtime.version().toString();
    say(Words.count(cores, "core") + ", Java " + java + ", " + System.getProperty("os.name"));

    String size =
        ProfileText.size(
            profile.topology().links(), profile.channel().shape().taps(), profile.period());
    say("\nComputing " + profile.name() + ": " + size);
    List<CapacityMeter.Generation> generation = capacity.generate(profile, this::say);

    double stallMs = capacity.longestStallMs();
    say(
        "\nThe longest stall of an idle thread was "
            + Numbers.fixed(stallMs, 1)
            + " ms; a lead must be well above that.");

    say(
        "\nStreaming over TCP with a lead of "
            + Quantity.formatNs(options.leadNs())
            + ", to a simulated emulator on the same cores");
    List<CapacityMeter.Streaming> streaming =
        capacity.search(given, options, run -> say(run, options.leadNs()));
    int mostLinks = CapacityMeter.mostLinks(streaming);
    say(
        mostLinks == 0
            ? "\nThis machine did not keep up; try a longer --lead, fewer links or a lower rate."
            : "\nThis machine played "
                + Words.count(mostLinks, "link")
                + " on time. A long run meets longer stalls, so leave room.");
    if (json) {
      var result =
          new Measurements(
              profile.name(), profile.startNs() / 1e9, cores, java, generation, stallMs, streaming);
      out().print(Json.text(result));
    }
    return mostLinks == 0 ? ExitCode.DEGRADED : ExitCode.OK;
  }

  private Profile fromBusiestTime(Profile profile) {
    OptionalLong busiestNs = BusiestTime.afterStart(profile.links(), profile.times());
    if (busiestNs.isEmpty()) {
      return profile;
    }
    long startNs = busiestNs.getAsLong();
    say(
        "The nodes are fastest at "
            + Quantity.TIME.format((double) startNs, 6)
            + ", so the profile is measured from there.");
    return profile.withTimes(startNs, profile.times().endNs() - startNs, profile.period());
  }

  private void say(CapacityMeter.Generation speed) {
    String threads = Words.count(speed.threads(), "thread");
    String rate = Numbers.format(speed.tapsPerSecond() / 1e6, 3);
    String ratio = Numbers.format(speed.timesRealTime(), 3);
    say("  " + threads + ": " + rate + " M taps/s, " + ratio + " times real time");
  }

  private void say(CapacityMeter.Streaming run, long askedLeadNs) {
    String links = Words.count(run.links(), "link");
    String frames = Words.count(run.framesPlanned(), "frame");
    Double ms = run.leastMarginMs();
    String margin = ms == null ? "" : ", least queue margin " + Numbers.fixed(ms, 1) + " ms";
    String lead =
        run.leadMs() < askedLeadNs / 1e6
            ? " (the simulator's queue holds a lead of only "
                + Quantity.TIME.format(1e6 * run.leadMs(), 3)
                + ")"
            : "";
    say("  " + links + ": " + run.framesMissed() + " of " + frames + " missed" + margin + lead);
  }

  /** With --json, standard output is kept for the JSON. */
  private void say(String line) {
    (json ? err() : out()).println(line);
  }
}
