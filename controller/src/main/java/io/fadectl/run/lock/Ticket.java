package io.fadectl.run.lock;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.notation.Words;
import io.fadectl.text.Timestamps;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A job's place in the host's queue. It is stored as JSON, which other releases read too.
 *
 * @param job what it plays
 * @param since when it asked for its devices, in ISO 8601
 */
record Ticket(String job, String user, long pid, String since, List<Claim> claims) {
  static Ticket ofThisProcess(String job, List<Claim> claims) {
    return new Ticket(
        job,
        System.getProperty("user.name"),
        ProcessHandle.current().pid(),
        Timestamps.now(),
        claims);
  }

  /** It takes any JSON, since any user can write to the folder. */
  static Ticket of(JsonNode json) {
    List<Claim> claims = new ArrayList<>();
    json.path("claims")
        .forEach(
            claim ->
                claims.add(
                    new Claim(
                        claim.path("device").asText(),
                        texts(claim.path("places")),
                        texts(claim.path("channels")))));
    return new Ticket(
        json.path("job").asText(),
        json.path("user").asText(),
        json.path("pid").asLong(),
        json.path("since").asText(),
        claims);
  }

  /** The first of its claims that the other job has too. */
  Optional<Claim> sharedWith(Ticket other) {
    return claims.stream()
        .filter(claim -> other.claims.stream().anyMatch(claim::overlaps))
        .findFirst();
  }

  String describe() {
    return Words.printable("%s's job %s (process %s, since %s)".formatted(user, job, pid, since));
  }

  private static Set<String> texts(JsonNode list) {
    Set<String> texts = new HashSet<>();
    list.forEach(item -> texts.add(item.asText()));
    return texts;
  }
}
