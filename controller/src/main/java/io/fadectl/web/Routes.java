package io.fadectl.web;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.InputException;
import io.fadectl.notation.Words;
import io.fadectl.run.Job;
import io.fadectl.run.serve.Case;
import io.fadectl.run.serve.CaseServer;
import io.fadectl.run.serve.Leases;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;

/** What each path does. Changes are made on the event loop, and views on the monitor's thread. */
final class Routes {
  /** The result is an {@link HttpReply}, or else is sent as JSON. It never comes for a stream. */
  private record Route(HttpMethod method, Function<Request, CompletableFuture<?>> handler) {}

  private final CurrentJob current;
  private final AccessControl access;
  private final Executor monitorThread;
  private final Map<String, HttpReply> files = PageFiles.read();
  private final Map<String, Route> routes = new HashMap<>();

  Routes(CurrentJob current, AccessControl access, EventStreams streams, Executor monitorThread) {
    this.current = current;
    this.access = access;
    this.monitorThread = monitorThread;
    files.forEach((path, file) -> get(path, request -> completedFuture(file)));

    control("/api/start", ControlRequests::start);
    control("/api/pause", ControlRequests::pause);
    control("/api/resume", ControlRequests::resume);
    control("/api/step", ControlRequests::step);
    control("/api/seek", ControlRequests::seek);
    control("/api/stop", ControlRequests::stop);
    control("/api/change", ControlRequests::change);
    get("/api/wait", request -> Wait.on(current.requireJob(), request));

    view("/api/status", request -> current.status());
    view("/api/report", request -> current.requireJob().reportWithChanges());
    view("/api/links", request -> current.requireMonitor().links());
    view("/api/link", this::link);
    view("/api/floor-plan", this::floorPlan);
    view("/metrics", request -> new HttpReply(200, Metrics.TYPE, Metrics.of(current)));
    get(
        "/api/events",
        request ->
            CompletableFuture.runAsync(
                    () -> streams.add(request.channel(), request.parameter("link")), monitorThread)
                .thenCompose(added -> new CompletableFuture<Object>()));

    post("/api/acquire", request -> ServerRequests.acquire(server(), request.body()));
    post("/api/renew", request -> completedFuture(server().leases().renew(request.requireLease())));
    post(
        "/api/release",
        request ->
            server().release(request.requireLease()).thenApply(left -> Map.of("devices", left)));
    post("/api/load", request -> ServerRequests.load(server(), request.body(), request.lease()));
    get(
        "/api/server",
        request -> completedFuture(ServerRequests.describe(server(), CaseServer.REMEMBERED_CASES)));
    get("/api/case", this::summary);
  }

  /** Answers a request through the callback, at once or later, or makes its channel a stream. */
  void serve(FullHttpRequest request, Channel channel, Consumer<HttpReply> answer) {
    CompletableFuture<?> result;
    try {
      result = handle(request, channel);
    } catch (RuntimeException e) {
      result = CompletableFuture.failedFuture(e);
    }
    var unused =
        result
            .thenApply(value -> value instanceof HttpReply reply ? reply : HttpReply.json(value))
            .exceptionally(Routes::refusal)
            .thenAccept(answer);
  }

  private CompletableFuture<?> handle(FullHttpRequest http, Channel channel) {
    if (http.decoderResult().isFailure()) {
      throw new HttpError(400, "this is not valid HTTP, or its head is too long");
    }
    access.checkSite(http.headers());
    Request request = Request.of(http, channel);
    String path = request.query().path();
    if (!files.containsKey(path)) {
      access.checkAccess(http.headers());
      // Else a client whose lease has run out could take another's case for its own.
      current.server().ifPresent(server -> request.lease().ifPresent(server.leases()::renew));
    }
    Route route = routes.get(path);
    if (route == null) {
      throw new HttpError(
          404, "there is nothing at " + Words.quote(path) + "; /openapi.yaml lists the paths");
    }
    if (!http.method().equals(route.method())) {
      throw new HttpError(405, path + " takes " + route.method());
    }
    return route.handler().apply(request);
  }

  private void get(String path, Function<Request, CompletableFuture<?>> handler) {
    routes.put(path, new Route(HttpMethod.GET, handler));
  }

  private void post(String path, Function<Request, CompletableFuture<?>> handler) {
    routes.put(path, new Route(HttpMethod.POST, handler));
  }

  private void view(String path, Function<Request, Object> view) {
    get(path, request -> CompletableFuture.supplyAsync(() -> view.apply(request), monitorThread));
  }

  /** The job is taken first, so that it is never one that a later holder has loaded. */
  private void control(String path, BiFunction<ControlRequests, String, JsonNode> action) {
    post(
        path,
        request -> {
          Optional<Job> job = current.job();
          current.server().ifPresent(server -> server.leases().requireAccess(request.lease()));
          var controls = new ControlRequests(job.orElseThrow(CurrentJob::noCase));
          return completedFuture(action.apply(controls, request.body()));
        });
  }

  private LinkHistory.View link(Request request) {
    JobMonitor monitor = current.requireMonitor();
    String name =
        request
            .parameter("name")
            .orElseThrow(() -> new HttpError(400, "add ?name=SENDER:RECEIVER"));
    return monitor.history(monitor.position(name));
  }

  private HttpReply floorPlan(Request request) {
    JobMonitor monitor = current.requireMonitor();
    OptionalInt link = request.parameter("link").stream().mapToInt(monitor::position).findFirst();
    return new HttpReply(200, "image/svg+xml", monitor.floorPlan(link));
  }

  private CompletableFuture<Case.Summary> summary(Request request) {
    CaseServer server = server();
    long number = request.count("number").orElseThrow(() -> new HttpError(400, "add ?number=N"));
    return completedFuture(ServerRequests.summary(server, number));
  }

  private CaseServer server() {
    return current
        .server()
        .orElseThrow(
            () ->
                new HttpError(
                    404,
                    "this is a single run, which has no leases or cases; 'fadectl serve' has"));
  }

  private static HttpReply refusal(Throwable thrown) {
    Throwable cause =
        thrown instanceof CompletionException ? requireNonNull(thrown.getCause()) : thrown;
    if (cause instanceof HttpError error) {
      return HttpReply.error(error.status, Words.reason(error));
    }
    if (cause instanceof InputException input) {
      return HttpReply.error(400, Words.printable(input.unworded().text(ServerRequests.WORDING)));
    }
    if (cause instanceof Leases.EndedException) {
      return HttpReply.error(410, Words.reason(cause));
    }
    return cause instanceof IllegalStateException
        ? HttpReply.error(409, Words.reason(cause))
        : HttpReply.error(500, "this is a bug in fadectl: " + cause);
  }
}
