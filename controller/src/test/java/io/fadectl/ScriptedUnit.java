package io.fadectl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fadectl.time.Times;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;

/**
 * An instrument on a loopback socket whose every byte a test gives. It shares no code with ours.
 */
public final class ScriptedUnit implements AutoCloseable {
  /** Each command, without its end. */
  public final List<String> received = new CopyOnWriteArrayList<>();

  private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());

  /** It hangs up after a reply that begins with "HTTP". */
  public ScriptedUnit(String greeting, String commandEnd, UnaryOperator<String> replies)
      throws IOException {
    Times.startDaemon(
        "scripted-unit",
        () -> {
          while (!server.isClosed()) {
            try (Socket socket = server.accept()) {
              serve(socket, greeting, commandEnd, replies);
            } catch (IOException ended) {
              // Either end may hang up at any time.
            }
          }
        });
  }

  public String uri(String scheme) {
    return scheme + "://127.0.0.1:" + server.getLocalPort();
  }

  @Override
  public void close() throws IOException {
    server.close();
  }

  private void serve(Socket socket, String greeting, String end, UnaryOperator<String> replies)
      throws IOException {
    socket.setTcpNoDelay(true);
    socket.getOutputStream().write(greeting.getBytes(ISO_8859_1));
    InputStream in = socket.getInputStream();
    var input = new StringBuilder();
    for (int next = in.read(); next >= 0; next = in.read()) {
      if (input.append((char) next).toString().endsWith(end)) {
        String command = input.substring(0, input.length() - end.length());
        input.setLength(0);
        received.add(command);
        String reply = replies.apply(command);
        socket.getOutputStream().write(reply.getBytes(ISO_8859_1));
        if (reply.startsWith("HTTP")) {
          return;
        }
      }
    }
  }
}
