package io.fadectl.web.attenuator;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fadectl.notation.Words;
import io.fadectl.sim.Server;
import io.fadectl.transport.Connection;
import io.fadectl.web.ListenAddress;
import java.io.EOFException;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One client of {@link AttenuatorCommands}. Its first line tells whether it speaks HTTP or plain
 * lines.
 */
final class AttenuatorSession implements Server.Session {
  private static final int MOST_CHARS = 8192;
  private static final Pattern REQUEST = Pattern.compile("(\\S+) /?(\\S*) HTTP/\\d\\.\\d");

  /** A Telnet client's offers, which need no answer. */
  private static final Pattern NEGOTIATION = Pattern.compile("(?s)\\xFF[\\xFB-\\xFE].|\\x00");

  private final Connection connection;
  private final AttenuatorCommands commands;
  private final boolean onLoopback;
  private final byte[] chunk = new byte[MOST_CHARS];
  private final StringBuilder input = new StringBuilder();
  private boolean speaksLines;

  AttenuatorSession(Connection connection, AttenuatorCommands commands, boolean onLoopback) {
    this.connection = connection;
    this.commands = commands;
    this.onLoopback = onLoopback;
  }

  @Override
  public void serve(long timeoutNs) throws IOException {
    input.append(new String(chunk, 0, connection.read(chunk, timeoutNs), ISO_8859_1));
    for (int end = input.indexOf("\n"); end >= 0; end = input.indexOf("\n")) {
      String line = input.substring(0, end).strip();
      Matcher request = REQUEST.matcher(line);
      if (!speaksLines && request.matches()) {
        answerIfWhole(request);
        break;
      }
      speaksLines = true;
      input.delete(0, end + 1);
      String command = NEGOTIATION.matcher(line).replaceAll("");
      Optional<String> reply = command.isBlank() ? Optional.empty() : commands.answer(command);
      if (reply.isPresent()) {
        write(reply.get() + "\r\n");
      }
    }
    if (input.length() > MOST_CHARS) {
      throw new IOException("the command is too long");
    }
  }

  /** A request is the whole of its connection. */
  private void answerIfWhole(Matcher request) throws IOException {
    String[] parts = input.toString().split("\r?\n\r?\n", 2);
    if (parts.length < 2) {
      return;
    }
    if (isFromAPage(Words.lower(parts[0]))) {
      respond("403 Forbidden", "a web page may not use this attenuator");
    } else if (!request.group(1).equals("GET")) {
      commands.refuse(request.group(1) + " /" + request.group(2), "only GET is taken");
      respond("405 Method Not Allowed", "only GET is taken");
    } else if (request.group(2).equals("favicon.ico")) {
      respond("404 Not Found", "");
    } else {
      respond("200 OK", commands.answer(decode(request.group(2))).orElse(""));
    }
    throw new EOFException("the request is answered");
  }

  /** Any page that the user has open could otherwise make the browser set a loss. */
  private boolean isFromAPage(String head) {
    Map<String, String> headers = new HashMap<>();
    head.lines()
        .skip(1)
        .map(line -> line.split(":", 2))
        .forEach(field -> headers.put(field[0], field[field.length - 1].strip()));
    return headers.containsKey("origin")
        || headers.containsKey("referer")
        || !headers.getOrDefault("sec-fetch-site", "none").equals("none")
        || (onLoopback && !ListenAddress.namesLoopback(headers.getOrDefault("host", "localhost")));
  }

  private static String decode(String target) {
    try {
      return URLDecoder.decode(target, ISO_8859_1);
    } catch (IllegalArgumentException malformed) {
      return target;
    }
  }

  private void respond(String status, String body) throws IOException {
    write(
        "HTTP/1.1 %s\r\nContent-Type: text/plain\r\nContent-Length: %s\r\nConnection: close\r\n\r\n%s"
            .formatted(status, body.length(), body));
  }

  private void write(String text) throws IOException {
    connection.write(text.getBytes(ISO_8859_1), text.length());
  }
}
