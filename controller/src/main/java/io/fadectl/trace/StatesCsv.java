package io.fadectl.trace;

import io.fadectl.channel.Channel;
import io.fadectl.channel.Fading;
import io.fadectl.channel.FadingState;
import io.fadectl.channel.Link;
import io.fadectl.channel.Sosf;
import io.fadectl.channel.StateChain;
import io.fadectl.profile.Profile;
import io.fadectl.time.Period;
import java.util.Optional;
import java.util.function.LongFunction;

/** The hidden states of a profile's links, a row for each link and step that the run touches. */
public final class StatesCsv {
  private static final int FLUSH_CHARS = 1 << 16;

  private StatesCsv() {}

  /** A link whose (a, b) never changes is listed at the default step, so that all links appear. */
  public static void write(Profile profile, OutputFile file) {
    Channel channel = profile.channel();
    var text = new StringBuilder("link,step,time_s,state,a,b\n");
    for (Link link : profile.links()) {
      String name = Csv.text(link.name());
      Period step =
          link.fading() instanceof Fading.Markov markov
              ? markov.step()
              : Fading.Markov.DEFAULT_STEP;
      LongFunction<String> cells = cells(channel, link);
      long end = step.countBefore(profile.startNs() + profile.durationNs());
      for (long n = step.indexAt(profile.startNs()); n < end; n++) {
        text.append(
            name + "," + n + "," + Csv.seconds(step.timeNs(n)) + "," + cells.apply(n) + "\n");
        if (text.length() > FLUSH_CHARS) {
          file.write(text);
          text.setLength(0);
        }
      }
    }
    file.write(text);
  }

  private static LongFunction<String> cells(Channel channel, Link link) {
    if (link.fading() instanceof Fading.Fixed fixed) {
      Sosf sosf = fixed.sosf();
      String cells =
          FadingState.of(sosf).map(FadingState::label).orElse("fixed")
              + ","
              + sosf.a()
              + ","
              + sosf.b();
      return step -> cells;
    }
    Optional<StateChain> states = channel.states(link);
    if (states.isEmpty()) {
      return step -> "none,0.0,1.0";
    }
    StateChain chain = states.get();
    return step -> {
      chain.moveTo(step);
      return chain.state().label() + "," + chain.a() + "," + chain.b();
    };
  }
}
