package io.fadectl.web;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.InputException;
import io.fadectl.channel.Change;
import io.fadectl.channel.Forcing;
import io.fadectl.job.Job;
import io.fadectl.live.Action;
import io.fadectl.profile.Forcings;
import io.fadectl.trace.Json;
import java.util.Optional;

/** The requests that change a job. Each takes the request's body, and answers at once. */
final class Controls {
  private final Job job;

  Controls(Job job) {
    this.job = job;
  }

  JsonNode start(String body) {
    Body.parse(body);
    if (!job.start()) {
      throw new IllegalStateException("the run is not waiting for start");
    }
    return answer("start", 0);
  }

  JsonNode pause(String body) {
    Body.parse(body);
    return job.take(new Action.Hold(true)).json();
  }

  /** Also starts a run that is waiting. */
  JsonNode resume(String body) {
    Body.parse(body);
    JsonNode taken = job.take(new Action.Hold(false)).json();
    job.start();
    return taken;
  }

  JsonNode step(String body) {
    long frames = Body.parse(body, "frames").whole("frames").orElse(1L);
    if (frames < 1) {
      throw new InputException("frames must be at least 1; to go back, seek");
    }
    return job.take(new Action.Step(frames)).json();
  }

  JsonNode seek(String body) {
    double timeS =
        Body.parse(body, "time_s")
            .number("time_s")
            .orElseThrow(() -> new InputException("time_s is missing"));
    return job.take(new Action.Seek(Math.round(1e9 * timeS))).json();
  }

  JsonNode stop(String body) {
    Body.parse(body);
    return answer("stop", job.windUp());
  }

  JsonNode change(String text) {
    Body body = Body.parse(text, "link", "node", "loss_db", "blocked", "fading");
    Optional<String> node = body.text("node");
    if (node.isPresent() == body.text("link").isPresent()) {
      throw new InputException("give either link, such as tx1:rx1 or * for all, or node");
    }
    Optional<Forcing> forcing =
        body.object("fading", "a", "b")
            .map(
                shares ->
                    Forcings.of(shares.number("a").orElse(0.0), shares.number("b").orElse(0.0)))
            .or(() -> body.text("fading").map(Forcings::parse));
    var change =
        new Change(
            body.number("loss_db").orElse(null),
            body.flag("blocked").orElse(null),
            forcing.orElse(null));
    if (change.isEmpty()) {
      throw new InputException("this changes nothing; add loss_db, blocked or fading");
    }
    return job.take(
            new Action.Alter(
                node.or(() -> body.text("link")).orElseThrow(), node.isPresent(), change))
        .json();
  }

  private JsonNode answer(String action, long frame) {
    return Json.object()
        .put("frame", frame)
        .put("time_s", job.script().scenarioNs(frame) / 1e9)
        .put("action", action);
  }
}
