package io.fadectl.formats;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.InputException;
import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.cli.Main;
import io.fadectl.formats.rays.Band;
import io.fadectl.formats.rays.RayFile;
import io.fadectl.formats.samples.Datatype;
import io.fadectl.formats.samples.SampleDescription;
import io.fadectl.formats.samples.SampleFile;
import io.fadectl.formats.samples.SampleReader;
import io.fadectl.formats.samples.SampleWriter;
import io.fadectl.formats.taps.CommonGain;
import io.fadectl.formats.taps.ImportedTaps;
import io.fadectl.frames.Interval;
import io.fadectl.profile.Profile;
import io.fadectl.time.Period;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files of samples, ray traces and delay tables in a JVM with little memory. */
@Tag("slow")
class SignalFuzzTest {
  private static final int ROUNDS = 1500;

  @TempDir Path folder;

  @Test
  void damagedFilesAreReadOrRefused() throws Exception {
    try (var child = start(SignalFuzzTest.class, folder)) {
      assertThat(child.expect(0).output()).containsPattern("read \\d{3,}, refused \\d{3,}");
    }
  }

  @Test
  void aFileFarLargerThanTheMemoryPasses() throws Exception {
    Path in = folder.resolve("x.cs16");
    try (var file = new RandomAccessFile(in.toFile(), "rw")) {
      file.setLength(200_000_000);
    }
    Path flat =
        Files.writeString(folder.resolve("p.yaml"), Profiles.gridText(1, 0, 1, 0, "fading: none"));
    try (var child =
        start(
            Main.class,
            "emulate",
            flat,
            "--sample-rate=1MHz",
            "--in",
            in,
            "--out",
            "/dev/null",
            "--out-format=cs8")) {
      assertThat(child.expect(0).output()).contains("received 50000000 samples");
    }
  }

  private Cli.Child start(Class<?> main, Object... args) throws IOException {
    return Cli.startOn(System.getProperty("java.home"), List.of("-Xmx48m"), main, folder, args);
  }

  /** Any exception but a refusal ends it. */
  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[0]);
    var random = new Random(14);
    int read = 0;
    int refused = 0;
    for (Path file : seeds(folder)) {
      byte[] whole = Files.readAllBytes(file);
      read(file);
      for (int round = 0; round < ROUNDS; round++) {
        Files.write(file, Damage.of(whole, random));
        try {
          read(file);
          read++;
        } catch (InputException | IOException refusal) {
          refused++;
        }
      }
      Files.write(file, whole);
    }
    System.out.println("read " + read + ", refused " + refused);
  }

  private static List<Path> seeds(Path folder) throws IOException {
    for (String name : List.of("x.wav", "y.sigmf", "x.sigmf-data")) {
      var description = new SampleDescription(48e3, 1e9, List.of(), 0);
      try (var writer = new SampleWriter(folder.resolve(name), Optional.empty(), description)) {
        writer.write(new float[] {0.5f, 0, 0, 0.5f, -0.5f, 0, 0, -0.5f}, 4);
        writer.commit();
      }
    }
    Path stored = Profiles.ROOT.resolve("controller/src/test/resources/rays");
    Files.copy(stored.resolve("tau.npy"), folder.resolve("tau.npy"));
    Files.writeString(folder.resolve("p.yaml"), Profiles.gridText(1, 0, 1, 0, "taps: d.csv"));
    return List.of(
        folder.resolve("x.wav"),
        folder.resolve("y.sigmf"),
        Files.writeString(
            folder.resolve("x.sigmf-meta"),
            """
            {"global": {"core:datatype": "ci16_le", "core:num_channels": 1, "core:offset": 0,
              "core:dataset": "x.sigmf-data", "core:trailing_bytes": 4, "core:sample_rate": 1e6},
             "captures": [{"core:sample_start": 0, "core:header_bytes": 4, "core:frequency": 1e9},
              {"core:sample_start": 2, "core:header_bytes": 4}],
             "annotations": [{"core:sample_start": 1, "core:sample_count": 2}]}\
            """),
        Files.writeString(
            folder.resolve("Tx0Rx1.txt"),
            "2\n1e-8,2.5e-8\n-80,-90\n0,3.14\n"
                + "1,2\n".repeat(4)
                + "0\n1\n3e-8\n-70\n"
                + "0\n".repeat(5)),
        Files.writeString(
            folder.resolve("qd.json"),
            """
            {"TX":0,"RX":1,"PAA_TX":0,"PAA_RX":1,"Delay":[[1e-8,2.5e-8],3e-8,[]],
             "Gain":[[-80,-90],-70,[]],"Phase":[[0,3.14],0,[]],"AODEL":[[1,2],1,[]]}\
            """),
        Files.copy(stored.resolve("a.npy"), folder.resolve("a.npy")),
        Files.writeString(
            folder.resolve("d.csv"),
            "Tap #,Delay [ns],Power [dB],Fading distribution\n"
                + "1,0,-1,LOS path\n"
                + "1,0,-9,Rayleigh\n"
                + "2,40,-16,\n"));
  }

  private static void read(Path file) throws IOException {
    String name = file.getFileName().toString();
    if (name.endsWith(".csv")) {
      Profile.load(file.resolveSibling("p.yaml").toString(), warning -> {});
    } else if (name.matches("[xy]\\..*")) {
      copySamples(file);
    } else {
      var band = new Band(Optional.of(80e6), Optional.empty(), false);
      var given =
          new RayFile.Given(
              Optional.of(Period.ofHz(1000)),
              Optional.of(60e9),
              List.of(),
              Optional.empty(),
              List.of(),
              band);
      var gain = Optional.of(CommonGain.parse("auto"));
      ImportedTaps.read(
              file, given, gain, new Interval(Optional.empty(), Optional.empty()), note -> {})
          .close();
    }
  }

  private static void copySamples(Path name) throws IOException {
    SampleFile file = SampleFile.openIq(name, Optional.empty());
    var description = new SampleDescription(1e6, 1e9, List.of(file), 7);
    float[] chunk = new float[64];
    try (var reader = new SampleReader(file, true);
        var writer =
            new SampleWriter(
                name.resolveSibling("out.sigmf"), Optional.of(Datatype.CS16), description)) {
      for (int count = reader.read(chunk); count >= 0; count = reader.read(chunk)) {
        writer.write(chunk, count);
      }
      writer.commit();
      writer.warning().ifPresent(text -> assertThat(text).doesNotContain("NaN"));
    }
  }
}
