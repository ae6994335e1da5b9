package io.fadectl.web.attenuator;

import io.fadectl.notation.Quantity;
import io.fadectl.run.serve.Case;
import io.fadectl.run.serve.CaseServer;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The channels of a server's current case. As on a real unit, a setting stays from case to case,
 * but not from client to client. What goes wrong between cases spoils the next one.
 */
final class ServerChannels implements AttenuatorChannels, CaseServer.Listener {
  private final NavigableMap<Integer, Double> settingsDb = new TreeMap<>();
  private boolean lostSettings;
  private Optional<JobChannels> latest = Optional.empty();
  private Optional<String> refusalBetweenCases = Optional.empty();

  @Override
  public synchronized void loading(Case next) {
    var channels = new JobChannels(next.job());
    settingsDb.forEach(
        (channel, lossDb) -> {
          if (lossDb != 0 && channel <= channels.count()) {
            channels.set(channel, lossDb);
          } else if (lossDb != 0) {
            next.warn(
                "the attenuator's channel %s is set to %s, and this case has no link for it"
                    .formatted(channel, Quantity.LEVEL.format(lossDb)));
          }
        });
    if (lostSettings) {
      lostSettings = false;
      next.warn("the attenuator was set before this lease began, which has put it back to 0 dB");
    }
    refusalBetweenCases.ifPresent(channels::refuse);
    refusalBetweenCases = Optional.empty();
    latest = Optional.of(channels);
  }

  @Override
  public synchronized void clientChanged(boolean leaseBegins) {
    lostSettings = leaseBegins && settingsDb.values().stream().anyMatch(db -> db != 0);
    settingsDb.clear();
    refusalBetweenCases = Optional.empty();
  }

  /** Between cases it has as many as the largest model, or more if they have been set. */
  @Override
  public synchronized int count() {
    int set = settingsDb.isEmpty() ? 0 : settingsDb.lastKey();
    return current()
        .map(JobChannels::count)
        .orElse(Math.max(set, AttenuatorCommands.MOST_CHANNELS_OF_A_MODEL));
  }

  @Override
  public synchronized void set(int channel, double lossDb) {
    settingsDb.put(channel, lossDb);
    try {
      current().ifPresent(channels -> channels.set(channel, lossDb));
    } catch (IllegalStateException refused) {
      if (!current().map(JobChannels::isEnding).orElse(true)) {
        throw refused;
      }
    }
  }

  @Override
  public synchronized double lossDb(int channel) {
    return current()
        .map(channels -> channels.lossDb(channel))
        .orElse(settingsDb.getOrDefault(channel, 0.0));
  }

  @Override
  public boolean awaitPlayed(long mostNs) {
    return current().map(channels -> channels.awaitPlayed(mostNs)).orElse(true);
  }

  @Override
  public synchronized void refuse(String cause) {
    current()
        .ifPresentOrElse(
            channels -> channels.refuse(cause),
            () -> refusalBetweenCases = refusalBetweenCases.or(() -> Optional.of(cause)));
  }

  private synchronized Optional<JobChannels> current() {
    return latest.filter(channels -> !channels.hasEnded());
  }
}
