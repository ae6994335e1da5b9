package io.fadectl.cli.options;

import io.fadectl.InputException;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.run.Job;
import io.fadectl.run.UserCommand;
import io.fadectl.run.serve.CaseServer;
import io.fadectl.web.attenuator.AttenuatorServer;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options for steering a job as if it were an attenuator. */
@About(Subject.LIVE)
public final class AttenuatorOptions {
  private static final int MOST_LISTED = 16;

  @Option(
      names = "--as-attenuator",
      paramLabel = "HOST:PORT",
      description =
          "Answer as a Mini-Circuits attenuator, whose settings are the links' added losses."
              + " Without a host it is loopback; port 0 picks a free one.")
  private @Nullable String address;

  @Option(
      names = "--allow-any-client",
      description =
          "Let --as-attenuator listen beyond loopback. Anyone who reaches it can set the losses.")
  private boolean anyClient;

  public boolean isGiven() {
    if (address == null && anyClient) {
      throw new InputException("--allow-any-client needs --as-attenuator");
    }
    return address != null;
  }

  /** Null without --as-attenuator. */
  @Nullable AttenuatorServer serve(Job job, Subcommand command) {
    AttenuatorServer server = listen(text -> AttenuatorServer.of(job, text, anyClient), command);
    if (server != null) {
      job.setVariable(UserCommand.ATTENUATOR_VARIABLE, server.address());
    }
    return server;
  }

  /** Likewise. */
  public @Nullable AttenuatorServer serve(CaseServer cases, Subcommand command) {
    return listen(text -> AttenuatorServer.of(cases, text, anyClient), command);
  }

  private @Nullable AttenuatorServer listen(
      Function<String, AttenuatorServer> maker, Subcommand command) {
    AttenuatorServer server = Subcommand.option("--as-attenuator", address, maker).orElse(null);
    if (server != null) {
      List<String> channels = server.channels();
      command.note("answering as an attenuator on " + server.address());
      for (int i = 0; i < Math.min(MOST_LISTED, channels.size()); i++) {
        command.note("  channel " + (i + 1) + ": " + channels.get(i));
      }
      if (channels.size() > MOST_LISTED) {
        command.note("  and so on, up to channel " + channels.size());
      }
    }
    return server;
  }
}
