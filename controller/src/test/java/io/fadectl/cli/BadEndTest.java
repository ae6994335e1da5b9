package io.fadectl.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.Witness;
import io.fadectl.control.Emulation;
import io.fadectl.control.Scenario;
import io.fadectl.device.RunSetup;
import io.fadectl.run.Transcript;
import io.fadectl.run.schedule.LiveRun;
import io.fadectl.sim.DeviceObserver;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.xml.sax.InputSource;

/** However badly a run ends, no RF is left on and no result is lost. */
@Tag("slow")
class BadEndTest {
  private static final String FILL_PIPE =
      """
      pipe = os.open(sys.argv[1], os.O_WRONLY | os.O_NONBLOCK)
      try:
          while True:
              os.write(pipe, b'x')
      except BlockingIOError:
          pass
      """;

  @TempDir Path folder;
  private final Witness witness = new Witness();

  /** A user's program, which plays until it is ended. */
  static final class LibraryUser {
    public static void main(String[] args) {
      Emulation channel = Scenario.load(args[0]).onDevice(args[1]).open();
      channel.play();
      channel.awaitEnd();
    }

    private LibraryUser() {}
  }

  @Test
  void aProgramThatUsesTheLibraryMutesOnSigterm() throws Exception {
    Path profile = slowProfile(1);
    try (var unit = LiveRun.simulate("minicircuits://:0", witness);
        var program =
            Cli.startOn(
                System.getProperty("java.home"),
                List.of(),
                LibraryUser.class,
                folder,
                profile,
                unit.uri())) {
      Outside.await(() -> !witness.frames.isEmpty() || !program.process().isAlive());
      program.process().destroy();
      program.expect(143);
    }

    assertThat(witness.notes).last().asString().startsWith("safe state (mute)");
  }

  @Test
  void aChannelThatRefusesDoesNotKeepTheOthersFromBeingMuted() throws Exception {
    Path transcript = folder.resolve("transcript.txt");
    try (var unit = LiveRun.simulate("minicircuits://:0?channels=3&refuse=2", witness)) {
      Cli.Result result =
          Cli.run(
              "run",
              slowProfile(3),
              "--on-fault=abort",
              "--transcript",
              transcript,
              "--device",
              unit.uri());

      assertThat(result.expect(3).err()).contains("the safe state is not confirmed");
    }
    assertThat(transcript).content().contains("> :CHAN:1:SETATT:95", "> :CHAN:3:SETATT:95");
  }

  @Test
  void sigtermWhileAVertexCompilesAbortsMutesAndReports() throws Exception {
    Path reports = Files.createDirectory(folder.resolve("reports"));
    try (var vertex = LiveRun.simulate("vertex://:0?compile=1h", witness);
        var run =
            Cli.start(
                folder,
                "run",
                slowProfile(1),
                "--report",
                reports.resolve("r.json"),
                "--device",
                vertex.uri())) {
      Outside.await(() -> witness.notes.contains("compiling") || !run.process().isAlive());
      run.process().destroy();
      run.expect(143);
    }

    assertThat(witness.notes)
        .containsSubsequence("compiling", "compilation aborted")
        .doesNotContain("running");
    assertThat(reports.toFile().list()).containsExactly("r.json");
    JsonNode report = Cli.json(reports.resolve("r.json"));
    assertThat(report.get("result").asText()).isEqualTo("degraded");
    assertThat(report.at("/devices/0/safe_state_confirmed").asBoolean()).isTrue();
  }

  @Test
  @SuppressWarnings("try") // the pipe only needs to be open
  void aTranscriptThatNobodyReadsHoldsUpNoCaller() throws Exception {
    Path pipe = Outside.namedPipe(folder);
    List<String> warnings = new CopyOnWriteArrayList<>();
    try (var neverRead = new RandomAccessFile(pipe.toFile(), "rw")) {
      var transcript = new Transcript(pipe, warnings::add);
      for (int line = 0; line < 300; line++) {
        transcript.accept("x".repeat(1000));
      }
      Outside.await(() -> !warnings.isEmpty());
    }

    assertThat(warnings).singleElement().asString().contains("may lack lines");
  }

  @Test
  @SuppressWarnings("try") // the pipe only needs to be open
  void aTranscriptThatNobodyReadsDoesNotHoldUpMuting() throws Exception {
    Path pipe = Outside.namedPipe(folder);
    try (var neverRead = new RandomAccessFile(pipe.toFile(), "rw");
        var unit = LiveRun.simulate("minicircuits://:0", witness);
        var run =
            Cli.start(
                folder, "run", slowProfile(1), "--transcript", pipe, "--device", unit.uri())) {
      Outside.await(() -> !witness.frames.isEmpty() || !run.process().isAlive());
      Outside.run(Outside.python("os", FILL_PIPE, pipe));
      run.process().destroy();
      run.expect(143);
    }

    assertThat(witness.notes).last().asString().startsWith("safe state (mute)");
  }

  @Test
  void aRecordingThatIsDamagedDuringItsReplayStillGivesBothReports() throws Exception {
    Path recording = folder.resolve("r.fadectl");
    Cli.run("run", "relay", "--duration=1s", "--record", recording);
    DeviceObserver vandal =
        new DeviceObserver() {
          @Override
          public void started(RunSetup setup) {
            try (var file = new RandomAccessFile(recording.toFile(), "rw")) {
              file.seek(file.length() * 3 / 4);
              file.writeLong(0);
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          }
        };
    Path json = folder.resolve("r.json");
    Path xml = folder.resolve("r.xml");
    try (var sim = LiveRun.simulate("tcp://:0", vandal.andThen(witness))) {
      Cli.run("replay", recording, "--report", json, "--junit-xml", xml, "--device", sim.uri())
          .expect(2);
    }

    assertThat(witness.notes).last().asString().startsWith("safe state (mute)");
    assertThat(Cli.json(json).get("problems").toString())
        .contains("has changed while it was played");
    assertThat(
            XPathFactory.newInstance()
                .newXPath()
                .evaluate(
                    "//testcase[@name='run'][@time>0]/failure",
                    new InputSource(xml.toUri().toString())))
        .contains("has changed while it was played");
  }

  private Path slowProfile(int links) throws IOException {
    return Files.writeString(
        folder.resolve("slow.yaml"),
        "update_rate: 5 Hz\n"
            + Profiles.gridText(1, 0, links, 0, "fading: none, path_loss: 30 dB"));
  }
}
