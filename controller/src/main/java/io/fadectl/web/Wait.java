package io.fadectl.web;

import io.fadectl.InputException;
import io.fadectl.notation.Quantity;
import io.fadectl.profile.Profile;
import io.fadectl.run.Job;
import io.fadectl.run.report.Verdict;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import io.netty.channel.Channel;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * A request that is answered once a job has got somewhere. It looks on the connection's event loop.
 */
final class Wait {
  /** A client then asks again, so a connection that has died is not kept for long. */
  private static final long LONGEST_NS = 2 * Times.SECOND;

  private static final long POLL_NS = 2 * Times.MS;

  /**
   * It is not reached if the job has ended first, has yet to be started, or needs longer. A device
   * that has failed is not waited for, and shows in the result.
   */
  record Answer(boolean reached, Job.Phase phase, Verdict result) {}

  private final Job job;
  private final BooleanSupplier condition;
  private final Channel channel;
  private final long deadlineNs = NanoClock.system().nowNs() + LONGEST_NS;
  private final CompletableFuture<Answer> answer = new CompletableFuture<>();

  private Wait(Job job, BooleanSupplier condition, Channel channel) {
    this.job = job;
    this.condition = condition;
    this.channel = channel;
  }

  /** For the frame or the channel time that the request names, or else for the job's end. */
  static CompletableFuture<Answer> on(Job job, Request request) {
    for (String name : request.query().parameters().keySet()) {
      if (!List.of("frame", "time_s").contains(name) || request.query().parameters().size() > 1) {
        throw new InputException("give frame, or time_s, or nothing");
      }
    }
    Optional<Long> frame = request.count("frame");
    Optional<Long> timeNs =
        request
            .parameter("time_s")
            .map(seconds -> Quantity.parseNs(seconds + "s", 0, Profile.MAX_TIME_NS));
    BooleanSupplier condition =
        frame.isPresent()
            ? () -> job.hasPlayed(frame.get())
            : timeNs.isPresent()
                ? () -> job.hasReached(timeNs.get())
                : () -> job.phase() == Job.Phase.ENDED;
    var wait = new Wait(job, condition, request.channel());
    wait.look();
    return wait.answer;
  }

  private void look() {
    try {
      Job.Phase phase = job.phase();
      boolean reached = condition.getAsBoolean();
      if (reached
          || phase == Job.Phase.WAITING
          || phase == Job.Phase.ENDED
          || NanoClock.system().nowNs() > deadlineNs) {
        answer.complete(new Answer(reached, phase, job.report().result()));
      } else if (channel.isActive()) {
        var unused = channel.eventLoop().schedule(this::look, POLL_NS, TimeUnit.NANOSECONDS);
      }
    } catch (RuntimeException e) {
      answer.completeExceptionally(e);
    }
  }
}
