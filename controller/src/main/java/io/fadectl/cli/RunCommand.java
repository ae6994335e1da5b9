package io.fadectl.cli;

import io.fadectl.profile.Profile;
import io.fadectl.source.Programme;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "run", description = "Plays a profile in real time.")
final class RunCommand extends Subcommand {
  @Mixin private PlayOptions playOptions = new PlayOptions();
  @Mixin private ProfileOptions profileOptions = new ProfileOptions();

  @Override
  public Integer call() {
    Profile profile = profileOptions.load(this::warn);
    playOptions.outputs().forEach(profileOptions::protect);
    return playOptions.play(Programme.of(profile), this);
  }
}
