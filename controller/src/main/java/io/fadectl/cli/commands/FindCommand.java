package io.fadectl.cli.commands;

import io.fadectl.InputException;
import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.ProfileOptions;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.cli.options.TapsOptions;
import io.fadectl.device.LinkId;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.live.Loop;
import io.fadectl.measure.FadeSearch;
import io.fadectl.measure.LinkGain;
import io.fadectl.measure.LinkRows;
import io.fadectl.model.FrameTimes;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.profile.Profile;
import io.fadectl.run.setup.ChannelSource;
import io.fadectl.text.Json;
import io.fadectl.time.Times;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Usage(
    task = Task.TEST,
    summary = "List a link's deepest and longest fades",
    examples = "fadectl find office-8x8 --link tx1:rx1",
    page = "gain-and-packets.md")
@Command(
    name = "find",
    description =
        "Lists the deepest and the longest fades of each link, or of those in --links. In place of"
            + " a profile, it also takes a recording or a file of taps.")
public final class FindCommand extends Subcommand {
  @Option(
      names = "--below",
      paramLabel = "LEVEL",
      description = "Where a fade begins, relative to the link's mean (default: -10dB).")
  private @Nullable String below;

  @Option(names = "--top", paramLabel = "N", description = "How many of each kind (default: 5).")
  private @Nullable String top;

  @Option(
      names = "--narrowband",
      description =
          "Judge by the gain at the carrier, and not by the power of all taps or of the signal's"
              + " band.")
  private boolean narrowband;

  @Option(
      names = "--combined",
      description = "Give a link with several antennas one gain: the mean power of its pairs.")
  private boolean combined;

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Mixin private ProfileOptions profileOptions = new ProfileOptions();
  @Mixin private TapsOptions tapsOptions = new TapsOptions();

  @Override
  public Integer call() {
    try (ChannelSource source = profileOptions.open(tapsOptions, this)) {
      return find(source.frames());
    }
  }

  private int find(FrameSequence frames) {
    frames.profile().flatMap(Profile::undersampling).ifPresent(this::warn);
    var search =
        new FadeSearch.Search(
            decibels("--below", below).orElse(-10.0),
            LinkGain.of(frames, narrowband),
            count("--top", top, 1, 100_000).orElse(5));
    if (search.thresholdDb() > 0) {
      throw new InputException(
          "--below: a fade is below the mean; give a negative level, such as -10dB");
    }
    search.gain().caveat(frames).ifPresent(this::warn);
    List<FadeSearch> found = FadeSearch.find(frames, LinkRows.of(frames, combined), search);
    if (json) {
      out().print(Json.text(Map.of("links", found)));
    } else {
      found.forEach(fades -> printLink(fades, search));
      found.stream()
          .flatMap(fades -> fades.deepest().stream())
          .min(Comparator.comparingDouble(FadeSearch.Fade::depthDb))
          .ifPresent(fade -> print(loopAdvice(frames, (long) fade.deepestS())));
      if (!combined && frames.linkIds().stream().anyMatch(LinkId::isPair)) {
        print("These are single antenna pairs. --combined finds where a whole link fades.");
      }
    }
    return ExitCode.OK;
  }

  /** Stored frames end where they end, while a profile's channel goes on. */
  private static String loopAdvice(FrameSequence frames, long second) {
    boolean computed = frames.profile().isPresent();
    FrameTimes times = frames.times();
    long fromNs = Math.max(computed ? 0 : times.startNs(), (second - 1) * Times.SECOND);
    long toNs = Math.min(computed ? Long.MAX_VALUE : times.endNs(), (second + 2) * Times.SECOND);
    return "To play the deepest again and again, add to '%s': --loop %s"
        .formatted(computed ? "run" : "replay", new Loop.Span(fromNs, toNs).text());
  }

  private void printLink(FadeSearch fades, FadeSearch.Search search) {
    print(
        "%s: %s below %s of its mean gain, which is %s dB"
            .formatted(
                fades.link(),
                Words.count(fades.count(), "fade"),
                Quantity.LEVEL.format(search.thresholdDb()),
                Numbers.fixed(fades.meanGainDb(), 1)));
    printFades("deepest", fades.deepest());
    printFades("longest", fades.longest());
    out().println();
  }

  private void printFades(String heading, List<FadeSearch.Fade> fades) {
    for (int i = 0; i < fades.size(); i++) {
      FadeSearch.Fade fade = fades.get(i);
      out()
          .printf(
              Locale.ROOT,
              "  %-7s %6.1f dB at %9.3f s, %7.1f ms from %9.3f s%n",
              i == 0 ? heading : "",
              fade.depthDb(),
              fade.deepestS(),
              1e3 * fade.durationS(),
              fade.startS());
    }
  }
}
