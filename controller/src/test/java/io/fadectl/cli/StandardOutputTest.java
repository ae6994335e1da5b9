package io.fadectl.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.Outside;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Results that do not arrive, and streams that the shell has pointed at a file. */
@Tag("slow")
class StandardOutputTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "check relay",
        "find relay --duration=1s --json",
        "devices",
        "probe sim:",
        "run relay --duration=10ms",
        "--version"
      })
  void resultsThatCannotBeWrittenFailTheCommand(String command) throws IOException {
    assertFailsOnBrokenOutput(command.split(" ", -1));
  }

  @Test
  void aFitThatCannotBeWrittenFailsTheCommand() throws IOException {
    Path sounding = folder.resolve("h.npy");
    Cli.run("sound", "relay", "--link=source:relay", "--duration=60s", "--tones=9", "-o", sounding)
        .expect(0);
    assertFailsOnBrokenOutput("fit", sounding.toString(), "--json");
  }

  private static void assertFailsOnBrokenOutput(String... args) throws IOException {
    Writer broken = Writer.nullWriter();
    broken.close();
    var err = new StringWriter();
    assertThat(Main.run(new PrintWriter(broken), new PrintWriter(err), args)).isEqualTo(2);
    assertThat(err.toString()).containsOnlyOnce("cannot write the standard output");
  }

  @Test
  void aFullDiskIsNamed() throws Exception {
    Outside.require(Files.exists(Path.of("/dev/full")), "/dev/full");
    assertThat(shell("./fadectl check relay > /dev/full"))
        .contains("cannot write the standard output: No space left")
        .endsWith("exit 2");
  }

  @Test
  void redirectedStreamsCountAsTheirFiles() throws Exception {
    Path samples = Files.write(folder.resolve("x"), new byte[80]);
    assertThat(
            shell(
                "./fadectl emulate relay --link source:relay --sample-rate 1MHz --in - --out -"
                    + " --duration 1ms < x >> x"))
        .contains("is the input itself")
        .endsWith("exit 2");
    assertThat(samples).hasSize(80);
  }

  private String shell(String line) throws Exception {
    Cli.install(folder);
    return Outside.run(
        List.of(Outside.program("sh"), "-c", "cd \"$0\"; " + line + "; echo exit $?", "" + folder));
  }
}
