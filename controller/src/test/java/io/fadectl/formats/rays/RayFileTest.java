package io.fadectl.formats.rays;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.Outside;
import io.fadectl.Profiles;
import io.fadectl.cli.Cli;
import io.fadectl.time.Period;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RayFileTest {
  private static final Path STORED = Profiles.ROOT.resolve("controller/src/test/resources/rays");

  @TempDir Path folder;

  @Test
  void sionnasLinksKeepTheirOwnDelays() throws IOException {
    RayFile rays = read(STORED.resolve("a.npy"));

    assertThat(rays.links()).containsExactly("tx1:rx1", "tx1:rx2");
    assertThat(rays.delaysNs()).containsExactly(List.of(10.0, 40.0, 90.0), List.of(20.0, 70.0));
    assertThat(rays.frames()).isEqualTo(4);
    assertThat(frames(rays)).startsWith(-1.3152938e-06f, -3.2962532e-06f, -8.8112597e-07f);

    Path alone = Files.copy(STORED.resolve("a.npy"), folder.resolve("gains.npy"));
    assertThat(Cli.run("replay", alone, "--rate=1kHz").expect(2).err())
        .contains("--delays tau.npy");
    assertThat(
            export(alone, "--delays=" + STORED.resolve("tau.npy"), "--gain=auto").expect(0).err())
        .contains("2 links of 2 to 3 taps, 4 frames");
  }

  @Test
  void weakTapsAreOfferedAGain() {
    Path weak = STORED.resolve("weak.npy");

    assertThat(export(weak).expect(2).err()).contains("round to silence", "--gain auto");
    assertThat(export(weak, "--gain=60dB").expect(0).out())
        .containsPattern("error -[67]\\d.\\d dB");
  }

  @Test
  void aSnapshotLastsAsLongAsIsAsked() throws IOException {
    Path file =
        Files.writeString(folder.resolve("Tx2Rx0.txt"), "1\n1e-8\n-6.0206\n0\n1\n1\n1\n1\n");

    assertThat(export(file, "--carrier=1GHz", "--duration=3s").expect(0).out())
        .contains("3 frames", "node2:node0");
    assertThat(Files.readAllLines(folder.resolve("out/chan_4chan_sparse_script.csv")))
        .filteredOn(line -> line.contains(" 2:16384 "))
        .hasSize(3);
  }

  @Test
  void aBrokenQdFileIsRefusedAtItsLine() throws IOException {
    Path text = Files.writeString(folder.resolve("Tx0Rx1.txt"), "0\n2\n1e-8,2e-8\n-80\n");
    Path json =
        Files.writeString(
            folder.resolve("q.json"), "{\"TX\":0,\"RX\":1,\n\"Delay\":[1e-8,2e-8],\"Gain\":[0,0]}");

    assertThatThrownBy(() -> read(text))
        .hasMessageContaining("Tx0Rx1.txt:4: this time step has 2 paths");
    assertThatThrownBy(() -> read(json)).hasMessageContaining("q.json:2: Delay is one flat list");
  }

  /** Python saves one channel in each program's layout, and what its taps must be. */
  @Test
  @Tag("slow")
  void everyLayoutGivesTheSameTaps() throws Exception {
    Outside.run(
        Outside.python(
            "h5py, numpy, os, scipy.io",
            """
            os.chdir(sys.argv[1])
            from scipy.io import savemat
            random = numpy.random.default_rng(1)
            def gains(*shape): return (random.normal(size=shape) + 1j * random.normal(size=shape)).astype('c8')
            a = gains(2, 3, 1, 2, 4, 5)
            tau = numpy.sort(random.uniform(0, 1e-6, (2, 1, 4))).astype('f4')
            each = numpy.broadcast_to(tau[:, None, :, None], a.shape[:5])
            a.transpose(5, 2, 0, 3, 1, 4).tofile('sionna.taps')
            numpy.savez_compressed('sionna-1.npz', a=a, tau=tau)
            numpy.savez('sionna-0.npz', a=a[None], tau=each[None])
            numpy.savez('sionna-parts.npz', a=(a.real, a.imag), tau=tau)
            savemat('sionna.mat', {'a': a, 'tau': each})
            with h5py.File('sionna.h5', 'w') as f: f['cir/a'], f['cir/tau'] = a, tau

            coeff, delay = a[0, :, 0], numpy.tile(tau[0, 0][:, None], 5)
            coeff.transpose(3, 1, 0, 2).tofile('quadriga.taps')
            savemat('quadriga.mat', {'c': {'coeff': coeff, 'delay': delay}})
            numpy.savez('quadriga-lib.npz', coeff_re=coeff.real, coeff_im=coeff.imag,
                        delay=numpy.broadcast_to(delay, coeff.shape))

            cells, taps = numpy.empty((2, 2, 3), object), numpy.zeros((3, 2, 4), 'c8')
            for tx, rx, step in numpy.ndindex(cells.shape):
                iq = gains(2)
                cells[tx, rx, step] = {'delay': [0, 1e-8 * (step + 1)], 'iq': iq}
                if tx != rx: taps[step, tx, [0, step + 1]] = iq
            savemat('colosseum.mat', {'chMatrix': cells, 'time': [0, 500, 2000]})
            taps[[0, 1, 1, 1, 2]].tofile('colosseum.taps')
            savemat('levels.mat', {'chMatrix': [[0, -20], [-40, 0]]})
            numpy.array([0.1, 0.01], 'c8').tofile('levels.taps')
            savemat('plain.mat', {'h': a[0, 0, 0, 0].T})
            a[0, 0, 0, 0].T.copy().tofile('plain.taps')

            numpy.savez('nanoseconds.npz', a=a, tau=tau * 1e9)
            numpy.savez('mismatch.npz', a=a, tau=tau[..., 1:])
            numpy.savez('pickled.npz', a=numpy.array([{}]), tau=tau)
            """,
            folder));

    for (String name :
        List.of(
            "sionna-1.npz",
            "sionna-0.npz",
            "sionna-parts.npz",
            "sionna.mat",
            "sionna.h5",
            "quadriga.mat",
            "quadriga-lib.npz",
            "colosseum.mat",
            "levels.mat",
            "plain.mat")) {
      byte[] bytes = Files.readAllBytes(folder.resolve(name.replaceFirst("[-.].*", ".taps")));
      float[] expected = new float[bytes.length / Float.BYTES];
      ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().get(expected);
      assertThat(frames(read(folder.resolve(name))))
          .as(name)
          .containsExactly(expected, within(1e-7f));
    }
    assertThat(read(folder.resolve("sionna.mat")).links())
        .startsWith("tx1.1:rx1.1", "tx1.1:rx1.2", "tx1.1:rx1.3", "tx1.2:rx1.1");
    assertThat(read(folder.resolve("colosseum.mat")).period()).contains(Period.ofHz(2));
    assertThatThrownBy(() -> read(folder.resolve("nanoseconds.npz")))
        .hasMessageContaining("in seconds");
    assertThatThrownBy(() -> read(folder.resolve("mismatch.npz")))
        .hasMessageContaining("[2, 1, 3] do not say");
    assertThatThrownBy(() -> read(folder.resolve("pickled.npz"))).hasMessageContaining("pickle");
  }

  private Cli.Result export(Path file, String... flags) {
    Stream<Object> fixed =
        Stream.of(
            "export", file, "--rate=1Hz", "--format=openairlink-csv", "-o", folder.resolve("out"));
    return Cli.run(Stream.concat(fixed, Stream.of(flags)).toArray());
  }

  private static RayFile read(Path file) {
    var band = new Band(Optional.empty(), Optional.empty(), false);
    return RayFile.read(
        file,
        new RayFile.Given(
            Optional.empty(), Optional.of(1e9), List.of(), Optional.empty(), List.of(), band));
  }

  private static float[] frames(RayFile rays) {
    float[] frames = new float[rays.frames() * rays.shape().floats()];
    rays.source().render(0, rays.frames(), frames);
    return frames;
  }
}
