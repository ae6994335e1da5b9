package io.fadectl.web;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fadectl.InputException;
import io.fadectl.Setting;
import io.fadectl.Wording;
import io.fadectl.notation.Quantity;
import io.fadectl.notation.Words;
import io.fadectl.run.serve.Case;
import io.fadectl.run.serve.CaseRequest;
import io.fadectl.run.serve.CaseServer;
import io.fadectl.run.serve.Leases;
import io.fadectl.run.setup.UserSettings;
import io.fadectl.text.Json;
import io.fadectl.time.Times;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** The requests that only a server takes: for leases, and for cases. */
final class ServerRequests {
  private static final int LONGEST_NAME = 300;
  private static final long LONGEST_TTL_NS = 3600 * Times.SECOND;

  /** What a case may set, each under its name in lower case. */
  private static final Set<Setting> SETTINGS =
      EnumSet.of(
          Setting.SEED,
          Setting.START,
          Setting.DURATION,
          Setting.RATE,
          Setting.LOOP,
          Setting.SIGNAL_BANDWIDTH,
          Setting.SNR,
          Setting.SNR_BANDWIDTH,
          Setting.WANTED);

  /** A case's settings are keys of its request, and all others are flags of the server. */
  static final Wording WORDING =
      (setting, value) ->
          SETTINGS.contains(setting)
              ? Optional.of("'" + key(setting) + "'" + (value.isEmpty() ? "" : " " + value))
              : Wording.FLAGS.spell(setting, value).map(flag -> "the server's " + flag);

  private ServerRequests() {}

  static CompletableFuture<Leases.Standing> acquire(CaseServer server, String text) {
    JsonBody body = JsonBody.parse(text, "client", "ttl");
    String client =
        name(body, "client")
            .orElseThrow(
                () ->
                    new InputException("client is missing; give a name by which others know you"));
    long ttlNs;
    try {
      ttlNs =
          body.quantity("ttl", "s")
              .map(time -> Quantity.parseNs(time, Times.SECOND, LONGEST_TTL_NS))
              .orElse(Leases.DEFAULT_TTL_NS);
    } catch (InputException e) {
      throw e.at("ttl");
    }
    return server.acquire(client, ttlNs);
  }

  static CompletableFuture<Case.Summary> load(
      CaseServer server, String text, Optional<String> lease) {
    Stream<String> keys =
        Stream.concat(
            Stream.of("profile", "name", "record"), SETTINGS.stream().map(ServerRequests::key));
    JsonBody body = JsonBody.parse(text, keys.toArray(String[]::new));
    var settings = new UserSettings(WORDING);
    for (Setting setting : SETTINGS) {
      String key = key(setting);
      Optional<?> value =
          switch (setting) {
            case SEED -> body.quantity(key, "");
            case START, DURATION -> body.quantity(key, "s");
            case RATE, SIGNAL_BANDWIDTH, SNR_BANDWIDTH -> body.quantity(key, "Hz");
            case SNR -> body.quantity(key, "dB");
            case WANTED -> body.texts(key);
            default -> body.text(key);
          };
      settings = settings.with(setting, value.orElse(null));
    }
    String profile =
        name(body, "profile").orElseThrow(() -> new InputException("profile is missing"));
    var request =
        new CaseRequest(profile, name(body, "name"), settings, body.flag("record").orElse(true));
    return server.load(request, lease).thenApply(Case::summary);
  }

  static ObjectNode describe(CaseServer server, int mostCases) {
    ObjectNode all = Json.object();
    all.putPOJO("holder", server.leases().holder().orElse(null));
    all.putPOJO("queue", server.leases().queue());
    all.putPOJO("devices", server.devices());
    return all.putPOJO("cases", server.cases(mostCases));
  }

  static Case.Summary summary(CaseServer server, long number) {
    return server.cases(CaseServer.REMEMBERED_CASES).stream()
        .filter(summary -> summary.number() == number)
        .findFirst()
        .orElseThrow(
            () ->
                new HttpError(
                    404,
                    "case " + number + " is not among the last " + CaseServer.REMEMBERED_CASES));
  }

  private static Optional<String> name(JsonBody body, String key) {
    Optional<String> name = body.text(key);
    if (name.isPresent() && (name.get().isBlank() || name.get().length() > LONGEST_NAME)) {
      throw new InputException(key + " must have 1 to " + LONGEST_NAME + " characters");
    }
    return name;
  }

  private static String key(Setting setting) {
    return Words.lower(setting.name());
  }
}
