package io.fadectl.formats.taps;

import io.fadectl.model.Channel;
import io.fadectl.model.Link;
import io.fadectl.model.LinkAdjustment;
import io.fadectl.model.LinkState;
import io.fadectl.model.fading.Fading;
import io.fadectl.profile.Profile;
import io.fadectl.text.CsvCells;
import io.fadectl.text.OutputFile;
import io.fadectl.time.Period;

/** The hidden states of a profile's links, a row for each link and step that the run touches. */
public final class StatesCsv {

  private StatesCsv() {}

  /** A link whose (a, b) never changes is listed at the default step, so that all links appear. */
  public static void write(Profile profile, OutputFile file) {
    Channel channel = profile.channel();
    file.text().append("link,step,time_s,state,a,b\n");
    for (Link link : profile.links()) {
      String name = CsvCells.text(link.name());
      Period step =
          link.fading() instanceof Fading.Markov markov
              ? markov.step()
              : Fading.Markov.DEFAULT_STEP;
      var states = new LinkState.Reader(channel, link);
      long end = step.countBefore(profile.startNs() + profile.durationNs());
      for (long n = step.indexAt(profile.startNs()); n < end; n++) {
        LinkState state = states.at(step.timeNs(n), LinkAdjustment.NORMAL);
        file.text()
            .append(name + "," + n + "," + CsvCells.seconds(step.timeNs(n)) + "," + state.label())
            .append("," + state.sosf().a() + "," + state.sosf().b() + "\n");
      }
    }
  }
}
