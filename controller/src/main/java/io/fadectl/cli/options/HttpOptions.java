package io.fadectl.cli.options;

import io.fadectl.InputException;
import io.fadectl.cli.help.About;
import io.fadectl.cli.help.Subject;
import io.fadectl.run.Job;
import io.fadectl.run.UserCommand;
import io.fadectl.run.serve.CaseServer;
import io.fadectl.text.TextFile;
import io.fadectl.web.WebServer;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options for controlling a run over HTTP. */
@About(Subject.LIVE)
public final class HttpOptions {
  private static final String TOKEN_VARIABLE = "FADECTL_HTTP_TOKEN";

  @Option(
      names = "--http",
      paramLabel = "HOST:PORT",
      description =
          "Serve the control page and its API. Without a host it is loopback; port 0 picks a free"
              + " one.")
  private @Nullable String address;

  @Option(
      names = "--http-token-file",
      paramLabel = "FILE",
      description =
          "The token that clients must show; any address but loopback needs one. It may also be in "
              + TOKEN_VARIABLE
              + ".")
  private @Nullable Path tokenFile;

  /** The file may be a pipe, which can be read only once. */
  private Optional<String> readToken = Optional.empty();

  boolean isGiven() {
    if (address == null && tokenFile != null) {
      throw new InputException("--http-token-file needs --http, such as --http 127.0.0.1:8080");
    }
    return address != null;
  }

  /** Refuses what {@link #serve} would, but for a port that is taken. */
  public void check(Subcommand command) {
    if (!isGiven()) {
      throw new InputException("--http is missing; give, say, --http 127.0.0.1:8080");
    }
    Optional<String> token = token(command);
    var unused = Subcommand.option("--http", address, text -> WebServer.resolve(text, token));
  }

  public WebServer serve(CaseServer cases, Subcommand command) {
    return listen((text, token) -> new WebServer(cases, text, token), command);
  }

  /** Null without --http. */
  @Nullable WebServer serve(Job job, Subcommand command) {
    if (address == null) {
      return null;
    }
    WebServer server = listen((text, token) -> new WebServer(job, text, token), command);
    job.setVariable(UserCommand.URL_VARIABLE, server.url());
    return server;
  }

  private WebServer listen(
      BiFunction<String, Optional<String>, WebServer> maker, Subcommand command) {
    Optional<String> token = token(command);
    WebServer server =
        Subcommand.option("--http", address, text -> maker.apply(text, token)).orElseThrow();
    command.err().println("listening on " + server.url());
    return server;
  }

  private Optional<String> token(Subcommand command) {
    if (readToken.isPresent()) {
      return readToken;
    }
    Optional<String> token =
        tokenFile == null
            ? Optional.ofNullable(System.getenv(TOKEN_VARIABLE)).filter(text -> !text.isBlank())
            : Optional.of(TextFile.read(tokenFile, command::warn).text());
    if (token.isPresent() && !token.get().strip().matches("[!-~]{8,1000}")) {
      throw new InputException(
          "a token is one word of 8 to 1,000 ASCII characters; make one with, say, 'openssl rand"
              + " -hex 16'");
    }
    readToken = token.map(String::strip);
    return readToken;
  }
}
