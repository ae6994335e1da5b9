package io.fadectl.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** The live page's files, by their paths. They hold nothing about a run. */
final class PageFiles {
  private static final String OWN = "/io/fadectl/web/";
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
  private static final Map<String, String> TYPES =
      Map.of(
          "html",
          "text/html",
          "css",
          "text/css",
          "js",
          "text/javascript",
          "svg",
          "image/svg+xml",
          "yaml",
          "application/yaml");

  private PageFiles() {}

  static Map<String, HttpReply> read() {
    Map<String, HttpReply> files = new HashMap<>();
    files.put("/", file(OWN + "index.html"));
    Stream.of(
            "app.js",
            "api.js",
            "changes.js",
            "charts.js",
            "contact.js",
            "dom.js",
            "health.js",
            "matrix.js",
            "numbers.js",
            "server.js",
            "style.css",
            "icon.svg",
            "openapi.yaml")
        .forEach(name -> files.put("/" + name, file(OWN + name)));
    Stream.of("uPlot.esm.js", "uPlot.min.css")
        .forEach(name -> files.put("/" + name, file(UPLOT + name)));
    return files;
  }

  private static HttpReply file(String resource) {
    try (InputStream in = requireNonNull(PageFiles.class.getResourceAsStream(resource), resource)) {
      return new HttpReply(
          200,
          requireNonNull(TYPES.get(resource.substring(resource.lastIndexOf('.') + 1))),
          new String(in.readAllBytes(), UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
