package io.fadectl.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fadectl.InputException;
import io.fadectl.notation.Numbers;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.List;
import java.util.Optional;

/** A request that may be served, with the connection that it came on. */
record Request(QueryStringDecoder query, String body, Optional<String> lease, Channel channel) {
  static final String LEASE_HEADER = "Fadectl-Lease";

  static Request of(FullHttpRequest request, Channel channel) {
    try {
      var query = new QueryStringDecoder(request.uri());
      // The decoder is lazy. Decode now, so that a bad escape is caught here.
      var unused = List.of(query.path(), query.parameters());
      return new Request(
          query,
          request.content().toString(UTF_8),
          Optional.ofNullable(request.headers().get(LEASE_HEADER)),
          channel);
    } catch (IllegalArgumentException e) {
      throw new HttpError(400, "the URL has an invalid percent-escape");
    }
  }

  Optional<String> parameter(String name) {
    return query.parameters().getOrDefault(name, List.of()).stream().findFirst();
  }

  /** A parameter that is a whole number, and not negative. */
  Optional<Long> count(String name) {
    try {
      return parameter(name).map(text -> Numbers.parseWhole(text, 0, Long.MAX_VALUE));
    } catch (InputException e) {
      throw e.at(name);
    }
  }

  String requireLease() {
    return lease.orElseThrow(
        () -> new HttpError(400, "add the header '" + LEASE_HEADER + ": LEASE'"));
  }
}
