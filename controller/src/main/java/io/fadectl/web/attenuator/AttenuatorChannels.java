package io.fadectl.web.attenuator;

/** What an attenuator's commands act on. Channels are counted from 1. Thread-safe. */
interface AttenuatorChannels {

  int count();

  /** It throws an {@link IllegalStateException} if no more settings are taken. */
  void set(int channel, double lossDb);

  double lossDb(int channel);

  /** Whether all settings so far have taken effect within the time. */
  boolean awaitPlayed(long mostNs);

  /** Takes note of a command that changed nothing, though its sender may believe that it did. */
  void refuse(String cause);
}
