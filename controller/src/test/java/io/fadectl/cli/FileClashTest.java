package io.fadectl.cli;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.Profiles;
import io.fadectl.Witness;
import io.fadectl.run.schedule.LiveRun;
import io.fadectl.text.FileClaims;
import io.fadectl.text.OutputFile;
import io.fadectl.text.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No output may touch an input or another output. In a command, @ stands for the folder. */
class FileClashTest {
  private static final Executor NEW_THREAD = work -> new Thread(work).start();

  @TempDir static Path originals;
  @TempDir Path folder;

  @BeforeAll
  static void writeInputs() throws IOException {
    write(
        "p.yaml", Profiles.gridText(1, 1, 1, 0, "taps: d.csv, fading: f.yaml") + "duration: 50ms");
    write("d.csv", "delay_ns,power_db\n0,0\n50,-3\n");
    Files.copy(
        Profiles.ROOT.resolve("profiles/fading/single-mobile-small-scale.yaml"),
        originals.resolve("f.yaml"));
    write("bench.yaml", "devices: [{name: a, uri: 'sim:'}]");
    write("radios.yaml", "radios: [{node: t0, in: x.cf32}, {node: r0, out: radios.yaml}]");
    write("cal.csv", "link,offset_db\nt0:r0,1\n");
    write("token", "0123456789abcdef");
    write("x.cf32", "\0".repeat(80));
    write("x.sigmf-data", "\0".repeat(80));
    write("x.sigmf-meta", "{\"global\": {\"core:sample_rate\": 1e6}}");
    assertThat(write("test.sh", "#!/bin/sh\n").toFile().setExecutable(true)).isTrue();
    Files.createDirectory(originals.resolve("sweeps"));
    write("sweeps/1.s2p", "# Hz S RI\n1e9 0 0 1 0 1 0 0 0\n");
    Files.createDirectory(originals.resolve("export"));
    link("export/README.txt", "../d.csv");
    link("soft.csv", "d.csv");
    link("table.sigmf-meta", "f.yaml");
    link("other.sigmf-meta", "x.sigmf-meta");
    link("capture.gaps.json", "x.cf32");
    link("dangling", "new");
    link("here", ".");
    run(originals, "generate @p.yaml -o @taps.sigmf-data").expect(0);
    run(originals, "sound @p.yaml --unfaded --duration=2s --tones=3 -o @h.npy").expect(0);
    assertThat(run(originals, "run @p.yaml --record @r.rec").exitCode()).isLessThan(2);
  }

  /** A command that does overwrite a file must fail its own test alone. */
  @BeforeEach
  void copyInputs() throws IOException {
    try (Stream<Path> tree = Files.walk(originals)) {
      for (Path file : tree.skip(1).toList()) {
        Files.copy(
            file, folder.resolve(originals.relativize(file)), NOFOLLOW_LINKS, COPY_ATTRIBUTES);
      }
    }
    Files.createLink(folder.resolve("hard.csv"), folder.resolve("d.csv"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "generate @p.yaml -o @d.csv",
        "generate @p.yaml -o @./sweeps/../d.csv",
        "generate @p.yaml -o @soft.csv",
        "generate @p.yaml -o @hard.csv",
        "generate @p.yaml -o @new.npy --states @f.yaml",
        "generate @p.yaml -o @table.sigmf-data",
        "run @p.yaml --bench @bench.yaml --report @bench.yaml",
        "run @p.yaml --calibration @cal.csv --junit-xml @cal.csv",
        "run @p.yaml --http :0 --http-token-file @token --report @token",
        "run @p.yaml --record @hard.csv --force",
        "run @p.yaml --transcript @hard.csv",
        "run @p.yaml --report @test.sh -- @test.sh",
        "check @p.yaml --device sim: --transcript @p.yaml",
        "replay @taps.sigmf-data --report @taps.sigmf-meta",
        "replay @taps.sigmf-meta --record @taps.sigmf-data --force",
        "replay @r.rec --transcript @r.rec",
        "export @p.yaml --format propsim-asc -o @export",
        "emulate @p.yaml --sample-rate 1MHz --in @x.cf32 --out @d.csv",
        "emulate @p.yaml --in @x.sigmf-data --out @other.sigmf-data",
        "emulate @p.yaml --sample-rate 1MHz --bench @radios.yaml",
        "emulate @taps.sigmf-meta --sample-rate 1MHz --in @x.cf32 --out @taps.sigmf-data",
        "sim --listen tcp://:0 --sample-rate 1MHz --in @x.cf32 --out @new --capture @x.cf32",
        "sim --listen tcp://:0 --sample-rate 1MHz --in @x.cf32 --out @new --capture @capture.npy",
        "sound @p.yaml --tones=3 --through @h.npy -o @h.bin",
        "sound @p.yaml --tones=3 --through @h.npy -o @new.npy --report @h.json",
        "calibrate @h.npy -o @h.json",
        "validate @p.yaml --sounding @h.npy -o @h.json",
        "fit @h.npy -o @here/h.npy",
        "fit @sweeps -o @sweeps/1.s2p"
      })
  void anOutputOverAnInputIsRefused(String command) throws IOException {
    assertRefused(command, "is the input itself");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "generate @p.yaml -o @new.sigmf-data --states @new.sigmf-meta",
        "generate @p.yaml -o @new.csv --states @here/new.csv",
        "run @p.yaml --report @new --junit-xml @dangling",
        "run @p.yaml --report @new --transcript @new",
        "sound @p.yaml -o @new.npy --truth @new.bin",
        "sound @p.yaml -o @new.npy --truth @exact.npy --report @exact.json",
        "sim --listen tcp://:0 --sample-rate 1MHz --in @x.cf32 --out @new --capture @new",
        "init @profile.schema.json --schema"
      })
  void twoOutputsInOneFileAreRefused(String command) throws IOException {
    assertRefused(command, "would be used for two things");
  }

  @Test
  void theRefusalComesBeforeADeviceIsSetAndGivesBothNames() throws IOException {
    var witness = new Witness();
    try (var device = LiveRun.simulate("tcp://:0", witness)) {
      assertRefused(
          "run @p.yaml --report @soft.csv --device " + device.uri(),
          "soft.csv is the input itself (the same file as " + folder.resolve("d.csv") + ")");
    }
    assertThat(witness.setup).isNull();
    assertThat(witness.notes).isEmpty();
  }

  @Test
  void outputsMayShareADeviceAndReplaceThoseOfAnEarlierCommand() {
    run("generate @p.yaml -o /dev/null --states /dev/null").expect(0);
    run("generate @p.yaml -o @taps.sigmf-data").expect(0);
    run("sound @p.yaml --unfaded --duration=2s --tones=3 -o @h.npy").expect(0);
  }

  @Test
  void claimsReachACommandsOwnThreadsAndNoOtherCommand(@TempDir Path own) throws IOException {
    Path file = Files.writeString(own.resolve("file"), "first");
    var over = new CompletableFuture<Void>();
    var late = new CompletableFuture<Void>();
    FileClaims.during(
        () -> {
          TextFile.read(file, warning -> {});
          assertThatThrownBy(
                  CompletableFuture.runAsync(() -> OutputFile.write(file, "own"), NEW_THREAD)::join)
              .hasMessageContaining("is the input itself");
          CompletableFuture.runAsync(() -> Cli.run("init", file, "--force").expect(0), NEW_THREAD)
              .join();
          late.completeAsync(
              () -> {
                over.join();
                OutputFile.write(file, "afterwards");
                return null;
              },
              NEW_THREAD);
          return 0;
        });
    over.complete(null);
    late.join();
    assertThat(file).hasContent("afterwards");
  }

  private void assertRefused(String command, String reason) throws IOException {
    Map<Path, String> before = contents();
    assertThat(run(command).expect(2).err()).contains(reason);
    assertThat(contents()).isEqualTo(before);
  }

  private Map<Path, String> contents() throws IOException {
    Map<Path, String> contents = new TreeMap<>();
    try (Stream<Path> tree = Files.walk(folder)) {
      for (Path file : tree.filter(Files::isRegularFile).toList()) {
        contents.put(
            file,
            Files.getLastModifiedTime(file) + " " + Arrays.hashCode(Files.readAllBytes(file)));
      }
    }
    return contents;
  }

  private Cli.Result run(String command) {
    return run(folder, command);
  }

  private static Cli.Result run(Path folder, String command) {
    return Cli.run(
        Stream.of(command.split(" ", -1)).map(word -> word.replace("@", folder + "/")).toArray());
  }

  private static Path write(String name, String text) throws IOException {
    return Files.writeString(originals.resolve(name), text);
  }

  private static void link(String name, String target) throws IOException {
    Files.createSymbolicLink(originals.resolve(name), Path.of(target));
  }
}
