package io.fadectl.web;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.InputException;
import io.fadectl.frames.live.Action;
import io.fadectl.model.LinkChange;
import io.fadectl.model.fading.ForcedFading;
import io.fadectl.model.fading.Sosf;
import io.fadectl.profile.ForcedFadingText;
import io.fadectl.run.Job;
import io.fadectl.text.Json;
import java.util.Optional;

/** The requests that change a job. Each takes the request's body, and answers at once. */
final class ControlRequests {
  private final Job job;

  ControlRequests(Job job) {
    this.job = job;
  }

  JsonNode start(String body) {
    JsonBody.parse(body);
    if (!job.start()) {
      throw new IllegalStateException("the run is not waiting for start");
    }
    return answer("start", 0);
  }

  JsonNode pause(String body) {
    JsonBody.parse(body);
    return job.take(new Action.SetPaused(true)).json();
  }

  /** Also starts a run that is waiting. */
  JsonNode resume(String body) {
    JsonBody.parse(body);
    JsonNode taken = job.take(new Action.SetPaused(false)).json();
    job.start();
    return taken;
  }

  JsonNode step(String body) {
    long frames = JsonBody.parse(body, "frames").whole("frames").orElse(1L);
    if (frames < 1) {
      throw new InputException("frames must be at least 1; to go back, seek");
    }
    return job.take(new Action.Step(frames)).json();
  }

  JsonNode seek(String body) {
    double timeS =
        JsonBody.parse(body, "time_s")
            .number("time_s")
            .orElseThrow(() -> new InputException("time_s is missing"));
    return job.take(new Action.Seek(Math.round(1e9 * timeS))).json();
  }

  JsonNode stop(String body) {
    boolean now = JsonBody.parse(body, "now").flag("now").orElse(false);
    return answer("stop", now ? job.finishNow() : job.finishSentFrames());
  }

  JsonNode change(String text) {
    JsonBody body =
        JsonBody.parse(text, "link", "node", "loss", "loss_db", "block", "blocked", "fading");
    Optional<String> node = body.text("node");
    if (node.isPresent() == body.text("link").isPresent()) {
      throw new InputException("give either link, such as tx1:rx1 or * for all, or node");
    }
    Optional<ForcedFading> forcing =
        body.object("fading", "a", "b", "k_factor")
            .map(ControlRequests::fading)
            .or(() -> body.text("fading").map(ForcedFadingText::parse));
    var change =
        new LinkChange(
            lossDb(body).orElse(null),
            body.flag(body.either("block", "blocked")).orElse(null),
            forcing.orElse(null));
    if (change.isEmpty()) {
      throw new InputException("this changes nothing; add loss, block or fading");
    }
    return job.take(
            new Action.Adjust(
                node.or(() -> body.text("link")).orElseThrow(), node.isPresent(), change))
        .json();
  }

  private static Optional<Double> lossDb(JsonBody body) {
    String key = body.either("loss", "loss_db");
    return key.equals("loss") && !body.hasNumber(key)
        ? body.level(key, LinkChange.LEAST_LOSS_DB, LinkChange.MOST_LOSS_DB)
        : body.number(key);
  }

  /** A K-factor needs its unit, because it is as often given as a plain ratio. */
  private static ForcedFading fading(JsonBody fading) {
    if (fading.has("k_factor") && (fading.has("a") || fading.has("b"))) {
      throw new InputException("give either k_factor, or a and b");
    }
    return fading
        .level("k_factor", -100, 100)
        .<ForcedFading>map(kDb -> new ForcedFading.Parameters(Sosf.ricean(kDb)))
        .orElseGet(
            () ->
                ForcedFadingText.of(
                    fading.number("a").orElse(0.0), fading.number("b").orElse(0.0)));
  }

  private JsonNode answer(String action, long frame) {
    return Json.object()
        .put("frame", frame)
        .put("time_s", job.actionLog().channelTimeNs(frame) / 1e9)
        .put("action", action);
  }
}
