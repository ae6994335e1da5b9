package io.fadectl.formats.taps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.fadectl.InputException;
import io.fadectl.Outside;
import io.fadectl.Wording;
import io.fadectl.formats.rays.Band;
import io.fadectl.formats.rays.RayFile;
import io.fadectl.frames.FrameSource;
import io.fadectl.frames.Interval;
import io.fadectl.time.Period;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ImportedTapsTest {
  private static final int FRAMES = 500;
  private static final Optional<Period> RATE = Optional.of(Period.ofHz(1000));

  @TempDir static Path folder;

  /** Frame n of the first link is n, and that of the second is n times j. */
  @BeforeAll
  static void writeFiles() throws Exception {
    Outside.run(
        Outside.python(
            "numpy as np, scipy.io, h5py, json, os",
            """
            os.chdir(sys.argv[1])
            good = np.outer(np.arange(500), [1, 1j]).astype('c8')
            bad = good.copy()
            bad[400] = np.nan
            for name, h in ('good', good), ('bad', bad):
                np.save(name + '.npy', h)
                np.savez(name + '.npz', h=h)
                scipy.io.savemat(name + '.mat', {'h': h})
                with h5py.File(name + '.h5', 'w') as f: f['h'] = h
                h.tofile(name + '.sigmf-data')
                meta = {'global': {'core:datatype': 'cf32_le', 'core:num_channels': 2}}
                json.dump(meta, open(name + '.sigmf-meta', 'w'))
            np.save('fortran.npy', np.asfortranarray(good))
            for kind in 'npy', 'npz', 'mat', 'h5':
                open('cut.' + kind, 'wb').write(open('good.' + kind, 'rb').read(200))
            open('superblock.h5', 'wb').write(open('good.h5', 'rb').read(12))
            np.save('two-taps.npy', good[:, None, :])
            np.save('gains.npy', np.ones((1, 1, 1, 1, 2, 3), 'c8'))
            np.savez('moving.npz', coeff=np.ones((1, 1, 1, 3), 'c8'), delay=[[1e-9, 2e-9, 3e-9]])
            open('Tx0Rx1.txt', 'w').write('1\\n1e-8\\n-6\\n0\\n1\\n1\\n1\\n1\\n')
            """,
            folder));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"good.npy", "fortran.npy", "good.sigmf-meta", "good.npz", "good.mat", "good.h5"})
  void threadsReadAtOnceAndClosingLeavesNothingOpen(String name) throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(4);
    try (ImportedTaps taps = read(name, RATE, 0)) {
      Callable<Integer> reader =
          () -> {
            Thread.currentThread().interrupt(); // It must not close the file for the others.
            FrameSource source = taps.frames().open();
            float[] frame = new float[4];
            for (int i = 0; i < FRAMES; i++) {
              int n = i * 131 % FRAMES;
              source.render(n, 1, frame);
              assertThat(frame).containsExactly(n, 0, 0, n);
            }
            return FRAMES;
          };
      for (Future<Integer> result : pool.invokeAll(Collections.nCopies(4, reader))) {
        assertThat(result.get()).isEqualTo(FRAMES);
      }
    } finally {
      pool.shutdown();
    }
    assertThat(openFiles()).isEmpty();
  }

  @Test
  void aFileThatIsReadInPlaceIsOpenOnceUntilItIsClosed() throws IOException {
    ImportedTaps taps = read("good.npy", RATE, 0);
    FrameSource source = taps.frames().open();
    assertThat(openFiles()).hasSize(1);
    taps.close();
    taps.close();
    assertThat(openFiles()).isEmpty();
    assertThatThrownBy(() -> source.render(0, 1, new float[4])).hasMessageContaining("good.npy");
  }

  @ParameterizedTest
  @CsvSource({
    "bad.npy, 0, not a finite number",
    "bad.sigmf-meta, 0, not a finite number",
    "bad.npz, 0, not a finite number",
    "bad.mat, 0, not a finite number",
    "bad.h5, 0, not a finite number",
    "cut.npy, 0, truncated",
    "cut.npz, 0, truncated",
    "cut.mat, 0, truncated",
    "cut.h5, 0, truncated",
    "superblock.h5, 0, truncated",
    "two-taps.npy, 0, does not give the delays",
    "good.npy, 9, play an interval within that"
  })
  void aRefusalLeavesNothingOpen(String name, long startS, String cause) throws IOException {
    assertThatThrownBy(() -> read(name, RATE, startS)).hasMessageContaining(cause);
    assertThat(openFiles()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "good.npy, --rate 1kHz",
    "good.h5, --rate 1kHz",
    "gains.npy, --delays tau.npy",
    "moving.npz, --bandwidth 80MHz",
    "Tx0Rx1.txt, --carrier 60GHz"
  })
  void onlyTheCommandLineWordsARemedyAsAFlag(String name, String flag) {
    assertThatThrownBy(() -> read(name, Optional.empty(), 0))
        .hasMessageContaining(name)
        .hasMessageNotContaining(" --")
        .isInstanceOfSatisfying(
            InputException.class, e -> assertThat(e.unworded().text(Wording.FLAGS)).endsWith(flag));
  }

  private static ImportedTaps read(String name, Optional<Period> period, long startS) {
    var band = new Band(Optional.empty(), Optional.empty(), false);
    return ImportedTaps.read(
        folder.resolve(name),
        new RayFile.Given(period, Optional.empty(), List.of(), Optional.empty(), List.of(), band),
        Optional.empty(),
        new Interval(Optional.of(startS * 1_000_000_000), Optional.empty()),
        note -> {});
  }

  /** Those in the folder that this process has open. */
  private static List<Path> openFiles() throws IOException {
    Path descriptors = Path.of("/proc/self/fd");
    assumeTrue(Files.isDirectory(descriptors), "only Linux lists a process's open files");
    List<Path> open = new ArrayList<>();
    try (Stream<Path> all = Files.list(descriptors)) {
      for (Path descriptor : all.toList()) {
        open.add(descriptor.toFile().getCanonicalFile().toPath());
      }
    }
    Path real = folder.toRealPath();
    return open.stream().filter(file -> file.startsWith(real)).toList();
  }
}
