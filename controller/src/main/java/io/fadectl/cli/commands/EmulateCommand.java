package io.fadectl.cli.commands;

import io.fadectl.cli.console.RadioText;
import io.fadectl.cli.console.ReportText;
import io.fadectl.cli.console.StatusLine;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.IqFlags;
import io.fadectl.cli.options.JobFlags;
import io.fadectl.cli.options.NoiseFlags;
import io.fadectl.cli.options.ProfileOptions;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.cli.options.TapsOptions;
import io.fadectl.frames.FrameSequence;
import io.fadectl.iq.ports.IqLog;
import io.fadectl.iq.taps.SequenceTaps;
import io.fadectl.run.Job;
import io.fadectl.run.JobOptions;
import io.fadectl.run.report.Pace;
import io.fadectl.run.report.RunReport;
import io.fadectl.run.setup.ChannelSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Usage(
    task = Task.PLAY,
    summary = "Apply a channel to software radios' samples",
    examples = {
      "fadectl emulate epa.yaml --sample-rate 20MHz --in sent.cf32 --out faded.cf32",
      "fadectl emulate srsran-4g --bench srsran-4g --snr 25"
    },
    page = "software-radios.md")
@Command(
    name = "emulate",
    description =
        "Applies the channel to IQ samples, for as long as they come or for --duration, whatever"
            + " the profile's own duration. In place of a profile, it also takes a recording, a"
            + " file of taps or a ray trace.")
public final class EmulateCommand extends Subcommand {
  @Mixin private ProfileOptions profileOptions = new ProfileOptions();
  @Mixin private NoiseFlags noiseFlags = new NoiseFlags();
  @Mixin private IqFlags iqFlags = new IqFlags(noiseFlags);
  @Mixin private TapsOptions tapsOptions = new TapsOptions();
  @Mixin private JobFlags jobFlags = new JobFlags();

  @Parameters(
      index = "1..*",
      paramLabel = "COMMAND",
      description =
          "After --: your test. It starts once the ports are open, and its end ends the emulation."
              + " If all ports are files, it starts once they are written.")
  private List<String> test = new ArrayList<>();

  @Override
  public Integer call() {
    tapsOptions.spreadAt(() -> Optional.of(iqFlags.check(this)), /* looksAhead= */ true);
    try (ChannelSource source = profileOptions.open(tapsOptions, this)) {
      JobOptions options =
          jobFlags.jobOptions(source, Optional.empty(), Optional.empty(), test, this);
      FrameSequence channel = source.frames();
      SequenceTaps taps =
          source
              .emulatedActions()
              .filter(any -> options.recording().isEmpty())
              .map(actions -> SequenceTaps.steered(actions, channel))
              .orElse(new SequenceTaps(channel));
      var status = new StatusLine(err(), /* showsProgress= */ false);
      var log = new IqLog(line -> status.message("fadectl: " + line));
      long noiseSeed = channel.origin().map(FrameSequence.Origin::seed).orElse(0L);
      Job job =
          iqFlags
              .jobs(profileOptions.settings(), Optional.empty(), jobFlags.wantsReport(), this)
              .job(channel, taps, noiseSeed, options, log, log::warn);
      RadioText text = new RadioText(iqFlags.check(this));
      return jobFlags.play(job, status, report -> summarise(report, text, log), this);
    }
  }

  private void summarise(RunReport report, RadioText text, IqLog log) {
    text.lines(report.radios()).forEach(this::note);
    ReportText.snrDifferences(report.snrs()).forEach(this::note);
    Optional.ofNullable(report.pace()).flatMap(Pace::warning).ifPresent(this::warn);
    List<String> said = log.problems();
    report.problems().stream().filter(line -> !said.contains(line)).forEach(this::complain);
  }
}
