package io.fadectl.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.LoggedAttenuator;
import io.fadectl.Outside;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What goes wrong on the host is blamed neither on a device nor on the radio. */
@Tag("slow")
class HostFaultTest {
  @TempDir Path folder;
  private String sh;

  @BeforeEach
  void install() throws IOException {
    sh = Outside.program("sh");
    Cli.install(folder);
    Files.writeString(folder.resolve("slow.yaml"), LoggedAttenuator.PROFILE);
  }

  @Test
  void aSignalWhileStandardOutputIsFullIsNoDeviceFault() throws Exception {
    String script =
        """
        read, write = os.pipe()
        os.set_blocking(write, False)
        os.write(write, bytes(1 << 24))
        os.set_blocking(write, True)
        os.chdir(sys.argv[1])
        line = './fadectl run slow.yaml --lead 1s --duration 0.4s --report r.json'
        run = subprocess.Popen(line.split(), stdout=write, stderr=subprocess.DEVNULL)
        while not os.path.exists('r.json') and run.poll() is None:
            time.sleep(0.05)
        run.terminate()
        print(run.wait())
        """;
    assertThat(Outside.run(Outside.python("os, subprocess, time", script, folder)))
        .isEqualTo("143");
    assertThat(Cli.json(folder.resolve("r.json")).get("result").asText()).isEqualTo("clean");
  }

  /** Where no small disk can be mounted, the outputs' folder is taken away in its place. */
  @Test
  void aPointWhoseOutputCouldNotBeStoredIsPlayedAgain() throws Exception {
    Path disk = Files.createDirectory(folder.resolve("disk"));
    String mount = "mount -t tmpfs -o size=256k tmpfs " + disk;
    boolean mounts = new ProcessBuilder(sh, "-c", "unshare -rm " + mount).start().waitFor() == 0;
    Files.writeString(
        folder.resolve("radio"),
        """
        echo "{\\"x\\": $FADECTL_SEED}"
        [ $FADECTL_SEED = 2 ] && %s
        exit 0
        """
            .formatted(mounts ? "cat /dev/zero > disk/fill" : "rm -r disk/out/points"));
    String script =
        """
        cd %s
        sweep='./fadectl sweep slow.yaml --lead 500ms -o disk/out --seeds 1..3 --attempts 1 --require x>=1'
        $sweep -- sh radio && exit 1
        rm -f disk/fill
        sed -i 's/rm -r/true/' radio
        $sweep -- sh radio
        """
            .formatted(folder);
    String output =
        Outside.run(
            mounts
                ? List.of("unshare", "-rm", sh, "-c", mount + "\n" + script)
                : List.of(sh, "-c", script));
    assertThat(output).contains("3 points, 3 clean").doesNotContain("printed no JSON");
  }

  /** The inner shell exits at once, so its child is no descendant of the command any more. */
  @Test
  void anOverrunningCommandsGrandchildrenEndWithIt() throws Exception {
    Path pid = folder.resolve("pid");
    String test =
        "sh -c 'trap \"\" TERM; sleep 50 >/dev/null 2>&1 & echo $! > %s'; sleep 50".formatted(pid);
    assertThat(
            Cli.run(
                    "run",
                    folder.resolve("slow.yaml"),
                    "--lead=500ms",
                    "--duration=1s",
                    "--",
                    sh,
                    "-c",
                    test)
                .expect(1)
                .err())
        .contains("was still running");
    // A process that has ended has no command, even before it is reaped.
    Optional<ProcessHandle> orphan =
        ProcessHandle.of(Long.parseLong(Files.readString(pid).strip()))
            .filter(process -> process.info().command().isPresent());
    orphan.ifPresent(ProcessHandle::destroyForcibly);
    assertThat(orphan).isEmpty();
  }
}
