package io.fadectl.web;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fadectl.run.Job;
import io.fadectl.run.serve.Case;
import io.fadectl.run.serve.CaseServer;
import io.fadectl.text.Json;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The job that the routes act on: a run's only one, or that of a server's latest case. */
final class CurrentJob {
  private static final int CASES_IN_A_STATUS = 10;

  private final Optional<Job> only;
  private final Optional<CaseServer> server;
  private @Nullable JobMonitor monitor;

  CurrentJob(Job job) {
    only = Optional.of(job);
    server = Optional.empty();
  }

  CurrentJob(CaseServer server) {
    only = Optional.empty();
    this.server = Optional.of(server);
  }

  Optional<CaseServer> server() {
    return server;
  }

  /** Any thread may ask. */
  Optional<Job> job() {
    return only.or(() -> server.flatMap(CaseServer::current).map(Case::job));
  }

  Job requireJob() {
    return job().orElseThrow(CurrentJob::noCase);
  }

  /** It is made when it is first wanted. On the monitor's thread, like all that follows. */
  Optional<JobMonitor> monitor() {
    Job job = job().orElse(null);
    if (job != null && (monitor == null || !monitor.job().equals(job))) {
      monitor = new JobMonitor(job);
    }
    return Optional.ofNullable(monitor);
  }

  JobMonitor requireMonitor() {
    return monitor().orElseThrow(CurrentJob::noCase);
  }

  /**
   * Whether another case has been loaded, so that the monitor's frames may no longer be readable.
   */
  boolean hasReplacedMonitoredJob() {
    return monitor != null && !requireJob().equals(monitor.job());
  }

  /** The job's status, and the server's if there is one. Both are of the same case. */
  ObjectNode status() {
    while (true) {
      Optional<Case> before = server.flatMap(CaseServer::current);
      ObjectNode status =
          monitor().map(JobMonitor::status).orElseGet(() -> Json.object().put("phase", "idle"));
      before.ifPresent(loaded -> status.put("case", loaded.number()));
      server.ifPresent(
          cases -> status.set("server", ServerRequests.describe(cases, CASES_IN_A_STATUS)));
      if (before.equals(server.flatMap(CaseServer::current))) {
        return status;
      }
    }
  }

  static IllegalStateException noCase() {
    return new IllegalStateException("no case has been loaded yet; begin with POST /api/load");
  }
}
