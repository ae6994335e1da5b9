package io.fadectl.run.serve;

import io.fadectl.Setting;
import io.fadectl.Wording;
import io.fadectl.device.DeviceContext;
import io.fadectl.run.Job;
import io.fadectl.run.schedule.OpenDevices;
import io.fadectl.run.setup.BenchSetup;
import io.fadectl.run.setup.UserSettings;
import io.fadectl.text.Json;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Times;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Short cases on the embedded emulator, before a server takes clients. They load and compile the
 * code, so that the first case begins as soon as the others.
 */
final class Rehearsal {
  private static final int ROUNDS = 3;

  /** No case of a client's has it. */
  private static final long NUMBER = 0;

  private Rehearsal() {}

  /** It leaves nothing in the folder, and no device open. */
  static void play(CaseFolder folder, OpenDevices open, Consumer<String> warnings) {
    try (open) {
      for (int i = 0; i < ROUNDS; i++) {
        folder.delete(NUMBER, warnings);
        Case round = prepare(folder, open, /* records= */ true);
        round.begin();
        round.job().start();
        while (!round.job().hasPlayed(0) && !round.isOver()) {
          Times.sleep(Times.MS);
        }
        round.end(Optional.empty());
        var unused = Json.line(round.summary());
      }
    } finally {
      folder.delete(NUMBER, warnings);
    }
  }

  /** For code that only looks at a job. */
  static Job unplayed(CaseFolder folder) {
    return prepare(folder, new OpenDevices(), /* records= */ false).job();
  }

  private static Case prepare(CaseFolder folder, OpenDevices open, boolean records) {
    UserSettings settings = new UserSettings(Wording.PLAIN).with(Setting.LEAD, "10ms");
    var options =
        new ServerOptions(
            new BenchSetup(settings, Optional.empty(), warning -> {}),
            DeviceContext.system(),
            new ServedProfiles(Optional.empty()),
            folder);
    var request = new CaseRequest("office-8x8", Optional.empty(), settings, records);
    var rehearsed = new Case(NUMBER, request, Optional.empty(), options, line -> {});
    rehearsed.prepare(open, NanoClock.system(), report -> {});
    return rehearsed;
  }
}
