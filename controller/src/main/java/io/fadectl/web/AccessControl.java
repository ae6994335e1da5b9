package io.fadectl.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fadectl.notation.Words;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import java.security.MessageDigest;
import java.util.List;
import java.util.Optional;

/** Decides who may talk to the run. */
final class AccessControl {

  private final Optional<String> token;

  /** Without a token, the server listens on loopback. */
  AccessControl(Optional<String> token) {
    this.token = token;
  }

  /**
   * Refuses requests that a browser sends on behalf of another site's page. Such a request normally
   * carries that site's Origin. With DNS rebinding it does not, but then its Host is not a loopback
   * name or it lacks the token.
   */
  void checkSite(HttpHeaders headers) {
    List<String> hosts = headers.getAll(HttpHeaderNames.HOST);
    if (hosts.size() != 1) {
      throw new HttpError(400, "a request needs one Host header");
    }
    String host = Words.lower(hosts.get(0));
    if (token.isEmpty() && !ListenAddress.namesLoopback(host)) {
      throw new HttpError(
          403, "the Host must be localhost or a loopback address, unless the run has a token");
    }
    for (String origin : headers.getAll(HttpHeaderNames.ORIGIN)) {
      if (!List.of("http://" + host, "https://" + host).contains(Words.lower(origin))) {
        throw new HttpError(403, "a page from another Origin may not use this run");
      }
    }
  }

  /**
   * Checks the token and Sec-Fetch-Site. The page's static files are exempt, as they hold nothing
   * about the run.
   */
  void checkAccess(HttpHeaders headers) {
    if (List.of("cross-site", "same-site").contains(headers.get("sec-fetch-site", ""))) {
      throw new HttpError(403, "a page from another site may not use this run");
    }
    String given = headers.get(HttpHeaderNames.AUTHORIZATION, "").replaceFirst("(?i)^bearer +", "");
    if (token.isPresent()
        && !MessageDigest.isEqual(token.get().getBytes(UTF_8), given.getBytes(UTF_8))) {
      throw new HttpError(401, "this run needs its token, as 'Authorization: Bearer TOKEN'");
    }
  }
}
