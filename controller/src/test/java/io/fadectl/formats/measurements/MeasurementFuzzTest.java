package io.fadectl.formats.measurements;

import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.InputException;
import io.fadectl.Outside;
import io.fadectl.cli.Cli;
import io.fadectl.formats.Damage;
import io.fadectl.measure.estimation.Estimate;
import io.fadectl.measure.estimation.EstimateOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Damaged measurements in a JVM with little memory. */
@Tag("slow")
class MeasurementFuzzTest {
  private static final int ROUNDS = 200;

  /** A fit takes far longer than reading does. */
  private static final int ROUNDS_PER_FIT = 20;

  private static final String WRITER =
      """
      os.chdir(sys.argv[1])
      h = np.random.default_rng(1).normal(size=(25, 1, 8)).astype('f4').view('c8')
      np.save('h.npy', h)
      np.savez_compressed('h.npz', h=h, t_ms=np.arange(25))
      scipy.io.savemat('v5.mat', dict(run=dict(h=h)))
      scipy.io.savemat('v7.mat', dict(h=h), do_compression=True)
      with h5py.File('h.h5', 'w') as f:
          f.create_dataset('h', data=h, compression='gzip')
      rows = lambda form: ''.join(form.format(n=n, v=v, db=20 * np.log10(abs(v)) - 70, t=n // 4, f=n % 4)
                                  for n, v in enumerate(h.ravel()))
      open('log.csv', 'w').write('Run 1\\ndate;node;level\\n;;dBm\\n' + rows('2024-03-01 12:00:{t:02};"A";{db:.0f}\\n'))
      open('long.csv', 'w').write('t_ms,link,tone,re,im\\n' + rows('{t},a,{f},{v.real:.2f},{v.imag:.2f}\\n'))
      open('csi.csv', 'w').write('t_ms,mac,csi\\n' + rows('{n},0a1{f},"[{v.real:.1f}, {v.imag:.1f}, 3, -4]"\\n'))
      open('bare.txt', 'w').write(rows('{n} {v.real:.2f}{v.imag:+.2f}i\\n'))
      os.mkdir('sweeps')
      open('sweeps/1.s2p', 'w').write('# GHz S DB R 50\\n1 0 0 -3 45 -3 45 0 0\\n2 0 0 -4 9 -4 9 0 0\\n1 2 0.5 10 0.2\\n')
      open('sweeps/2.ts', 'w').write('[Version] 2.0\\n# GHz S RI R 50\\n[Number of Ports] 2\\n[Number of Frequencies] 2\\n'
          '[Matrix Format] Lower\\n[Reference]\\n50 50\\n[Network Data]\\n1 0 0 1 2 0 0\\n2 0 0 3 4 0 0\\n[End]\\n')
      """;

  @Test
  void damagedFilesAreReadOrRefused(@TempDir Path folder) throws Exception {
    Path seeds = Files.createDirectory(folder.resolve("seeds"));
    Outside.run(Outside.python("numpy as np, scipy.io, h5py, os", WRITER, seeds));
    try (var child =
        Cli.startOn(
            System.getProperty("java.home"),
            List.of("-Xmx64m", "-XX:TieredStopAtLevel=1"),
            MeasurementFuzzTest.class,
            folder,
            seeds,
            ROUNDS)) {
      assertThat(child.expect(0).output()).containsPattern("read \\d{3,}, refused \\d{3,}");
    }
  }

  /** Takes a folder of sound files and the rounds for each. Any exception but a refusal ends it. */
  public static void main(String[] args) throws IOException {
    Path seeds = Path.of(args[0]);
    List<Path> files;
    try (Stream<Path> tree = Files.walk(seeds)) {
      files = tree.filter(Files::isRegularFile).sorted().toList();
    }
    var random = new Random(14);
    int read = 0;
    int refused = 0;
    for (Path file : files) {
      Path input = file.getParent().equals(seeds) ? file : file.getParent();
      byte[] whole = Files.readAllBytes(file);
      read(input, true);
      for (int round = 0; round < Integer.parseInt(args[1]); round++) {
        Files.write(file, Damage.of(whole, random));
        try {
          read(input, round % ROUNDS_PER_FIT == 0);
          read++;
        } catch (InputException refusal) {
          refused++;
        }
      }
      Files.write(file, whole);
    }
    System.out.println("read " + read + ", refused " + refused);
  }

  private static void read(Path input, boolean fit) {
    Measurement measurement =
        Measurement.of(
            MeasurementFile.read(input, ReadOptions.NONE, warning -> {}),
            ReadOptions.NONE,
            warning -> {});
    IntStream.range(0, measurement.links().size()).forEach(measurement.loader()::magnitudes);
    if (fit) {
      Estimate.of(measurement, EstimateOptions.DEFAULT);
    }
  }
}
