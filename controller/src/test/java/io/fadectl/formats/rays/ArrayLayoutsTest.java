package io.fadectl.formats.rays;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.fadectl.InputException;
import io.fadectl.Outside;
import io.fadectl.cli.Cli;
import io.fadectl.control.Scenario;
import io.fadectl.formats.Damage;
import io.fadectl.formats.arrays.ArrayAxis;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One channel in the layouts that programs leave, and in those that could be read in two ways. */
class ArrayLayoutsTest {
  private static final String DELAYS = "--delays=0ns,100ns,250ns,400ns";

  @TempDir static Path folder;

  /** NAME.taps has the frames that each file whose name starts with NAME must give. */
  @BeforeAll
  static void writeFiles() throws Exception {
    Outside.run(
        Outside.python(
            "numpy as np, scipy.io, h5py, os",
            """
            os.chdir(sys.argv[1])
            from scipy.io import savemat
            random = np.random.default_rng(1)
            tau = np.array([0, 100e-9, 250e-9, 400e-9])

            def channel(name, rx, tx, paths, times):
                shape = rx, tx, paths, 1
                c = np.exp(1j * (random.uniform(0, 6, shape) + random.uniform(.1, .3, shape) * np.arange(times))).astype('c8')
                c.transpose(3, 1, 0, 2).tofile(name + '.taps')
                return c, np.broadcast_to(tau[:paths, None], c.shape)

            def first(array): return np.moveaxis(array, -1, 0)

            def lib(f, name, c, d):
                f[name + '/coeff_re'], f[name + '/coeff_im'], f[name + '/delay'] = c.real.T, c.imag.T, d.T

            for name, shape in dict(siso=(1, 1, 4, 100), mimo=(2, 3, 4, 12), square=(4, 4, 4, 4), flat=(2, 3, 1, 12), once=(2, 3, 4, 1), simo=(2, 1, 4, 20)).items():
                c, d = channel(name, *shape)
                a, each = c[None, :, None], tau[None, None, :shape[2]]
                stack = np.tile(each, (shape[3], 1, 1, 1))
                np.savez(name + '-stack.npz', coeff=c, delay=d)
                np.savez(name + '-list.npz', coeff_re=first(c).real, coeff_im=np.asfortranarray(first(c).imag), delay=first(d))
                np.savez(name + '-squeezed.npz', a=a.squeeze(), tau=each.squeeze())
                np.savez(name + '-squeezed-list.npz', coeff=first(c).squeeze(), delay=first(d).squeeze())
                savemat(name + '-squeezed.mat', {'coeff': c.squeeze(), 'delay': d.squeeze()})
                savemat(name + '-saved.mat', {'channel_00001_Coeffs': c, 'channel_00001_Delays': d[0, 0]})
                np.savez(name + '-positions.npz', a=first(a)[..., None], tau=stack)
                np.savez(name + '-positions-parts.npz', a=np.stack([first(a).real, first(a).imag], 1)[..., None], tau=stack)
                np.save(name + '-taps.npy', a.swapaxes(4, 5))
                with h5py.File(name + '-lib.h5', 'w') as f:
                    for i in range(shape[3]):
                        lib(f, 'channel_1' + ('/Snap_%d' % i if shape[3] > 1 else ''), c[..., i], d[:1, :1, :, i])
                if name == 'mimo':
                    np.savez('sorted.npz', a=c, tau=tau + np.arange(6).reshape(2, 3, 1) % 4 * 3e-7)
                if name == 'siso':
                    h = c[0, 0]
                    savemat('siso-cir.mat', {'cir': h})
                    np.save('siso-cir.npy', h)
                    np.save('siso-links-first.npy', h.T[None])
                    np.save('siso-parts.npy', np.stack([h.real, h.imag], -1))
                    np.savez('siso-named.npz', h=h.T, delays=tau)
                    np.save('siso-a.npy', h.T)
                    np.save('siso-tau.npy', tau)
                    np.savez('siso-turned.npz', a=h, tau=d[0, 0].T)

            c, d = channel('gaps', 1, 1, 4, 4)
            c[..., 1] = c[..., 3] = 0
            np.tile(first(c)[:, 0], (1, 2, 1)).tofile('gaps.taps')
            with h5py.File('gaps.h5', 'w') as f, h5py.File('unequal.h5', 'w') as g:
                for n in 2, 10:
                    for i in 0, 2: lib(f, 'channel_%d/Snap_%d' % (n, i), c[..., i], d[..., i])
                    f['channel_%d' % n].attrs.update(NumSnap=np.uint32(4), CenterFrequency=np.float32(2e9))
                    lib(g, 'channel_%d/Snap_%d' % (n, n), c[..., 0], d[..., 0])
            """,
            folder));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          siso-stack.npz           |                     | 1 link of 4 taps, 100 frames
          siso-saved.mat           |                     | 1 link of 4 taps, 100 frames
          siso-positions.npz       |                     | 1 link of 4 taps, 100 frames
          siso-lib.h5              |                     | 1 link of 4 taps, 100 frames
          siso-taps.npy            | DELAYS              | 1 link of 4 taps, 100 frames
          mimo-stack.npz           |                     | of [rx_ant, tx_ant, path, time]
          mimo-list.npz            |                     | of [time, rx_ant, tx_ant, path]
          mimo-list.npz            | --axes=time,link,link,tap | list of snapshots
          mimo-saved.mat           |                     | 6 links of 4 taps, 12 frames
          mimo-positions.npz       |                     | 6 links of 4 taps, 12 frames
          mimo-positions-parts.npz |                     | 6 links of 4 taps, 12 frames
          mimo-lib.h5              |                     | 6 links of 4 taps, 12 frames
          mimo-taps.npy            | DELAYS              | 6 links of 4 taps, 12 frames
          square-stack.npz         |                     | 16 links of 4 taps, 4 frames
          square-list.npz          |                     | 16 links of 4 taps, 4 frames
          square-positions.npz     |                     | 16 links of 4 taps, 4 frames
          square-lib.h5            |                     | 16 links of 4 taps, 4 frames
          flat-stack.npz           |                     | 6 links of 1 tap, 12 frames
          flat-list.npz            |                     | 6 links of 1 tap, 12 frames
          flat-positions.npz       |                     | 6 links of 1 tap, 12 frames
          flat-taps.npy            | --delays=0ns        | 6 links of 1 tap, 12 frames
          once-stack.npz           |                     | 6 links of 4 taps, one snapshot
          once-list.npz            |                     | 6 links of 4 taps, one snapshot
          once-squeezed.mat        |                     | 6 links of 4 taps, one snapshot
          once-lib.h5              |                     | 6 links of 4 taps, one snapshot
          gaps.h5                  |                     | 2 links of 4 taps, 4 frames
          """)
  void aLayoutGivesItsChannel(String name, String flag, String reading) throws IOException {
    assertThat(generate(name, flag).expect(0).err()).contains(reading);
    assertWritten(name);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          siso-squeezed.npz      |        | [4, 100]             | tap,time
          siso-squeezed.mat      |        | [4, 100]             | tap,time
          siso-cir.mat           | DELAYS | [4, 100]             | tap,time
          siso-cir.npy           | DELAYS | [4, 100]             | tap,time
          siso-links-first.npy   | DELAYS | [1, 100, 4]          | time,tap
          siso-named.npz         |        | [100, 4]             | time,tap
          siso-a.npy             |        | [100, 4]             | time,tap
          siso-list.npz          |        | [100, 1, 1, 4]       | time,tap
          simo-squeezed.npz      |        | [2, 4, 20]           | link,tap,time
          simo-squeezed.mat      |        | [2, 4, 20]           | link,tap,time
          simo-squeezed-list.npz |        | [20, 2, 4]           | time,link,tap
          square-taps.npy        | DELAYS | [1, 4, 1, 4, 4, 4]   | link,link,time,tap
          """)
  void aDoubtfulShapeAsksAndTheAnswerGivesItsChannel(
      String name, String flag, String shape, String axes) throws IOException {
    assertThat(generate(name, flag).expect(2).err()).contains(name, shape, "--axes " + axes);
    generate(name, flag, "--axes=" + axes).expect(0);
    assertWritten(name);
  }

  @Test
  void anAxisMayHaveTheTwoParts() throws IOException {
    assertThat(generate("siso-parts.npy", "DELAYS").expect(2).err()).contains("iq in --axes");
    generate("siso-parts.npy", "DELAYS", "--axes=tap,time,iq").expect(0);
    assertWritten("siso");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          siso-cir.mat      |                      | --axes tap,time, or --axes time,link
          sorted.npz        |                      | you must check, is --axes link,link,tap,time
          siso-cir.mat      | --axes=tap,time      | has 4 taps; list a delay for each
          siso-cir.mat      | --axes=link,tap,time | the shape [4, 100], and --axes names 3
          siso-cir.mat      | --axes=tone,time     | --axes: tones cannot be played
          siso-cir.mat      | --axes=time,time     | at most once
          siso-taps.npy     |                      | --delays 0ns,50ns
          siso-squeezed.npz | --axes=time,tap      | delays of [4] do not suit
          siso-turned.npz   | --axes=tap,time      | delays of [100, 4] do not suit
          siso-lib.h5       | --axes=tap           | leave --axes out
          siso-saved.mat    | DELAYS               | leave --delays out
          unequal.h5        |                      | channel 10 differs from the first
          """)
  void whatCannotBeRightIsRefused(String name, String flag, String cause) {
    assertThat(generate(name, flag).expect(2).err()).contains(cause);
  }

  @Test
  void savedChannelsKeepTheirNumbersAndTheirCarrier() throws IOException {
    Path meta = folder.resolve("channels.sigmf-meta");
    Cli.run("generate", folder.resolve("gaps.h5"), "--rate=1kHz", "-o", meta).expect(0);

    assertThat(Cli.json(meta).findValuesAsText("name")).contains("tx2:rx2", "tx10:rx10");
    assertThat(Cli.json(meta).at("/captures/0/core:frequency").asDouble()).isEqualTo(2e9);
    assertThat(Cli.run("check", meta, "--axes=time,link").expect(2).err())
        .contains("leave --axes out");
    assertThat(Cli.run("check", "relay", "--axes=time").expect(2).err())
        .contains("is for files of taps");
  }

  @Test
  void aSweepKnowsItsChannelByTheAxes() throws IOException {
    Path results = folder.resolve("sweep");
    Path in = Files.write(folder.resolve("in.cf32"), new byte[80]);
    Function<String, Cli.Result> sweep =
        axes ->
            Cli.run(
                "sweep",
                folder.resolve("square-taps.npy"),
                "--rate=200Hz",
                DELAYS,
                "--axes=" + axes,
                "--link=tx1.1:rx1.1",
                "--sample-rate=1kHz",
                "--in",
                in,
                "--out",
                folder.resolve("out.cf32"),
                "--resume",
                "-o",
                results,
                "--",
                Outside.program("echo"),
                "{\"x\": 1}");

    sweep.apply("link,link,time,tap").expect(0);
    assertThat(results.resolve("report.html")).content().contains("--axes=link,link,time,tap");
    sweep.apply("links,links,time,taps").expect(0);
    assertThat(sweep.apply("link,link,tap,time").expect(2).err()).contains("other channels");
  }

  @Test
  void javaNamesTheAxesByAMethod() {
    Scenario scenario =
        Scenario.load(folder.resolve("siso-squeezed.npz").toString())
            .withRateHz(200)
            .withDuration(Duration.ofMillis(20));

    assertThatThrownBy(scenario::open).hasMessageContaining("Scenario.withAxes(tap,time)");
    assertThatThrownBy(scenario.withAxes("time,tap")::open).hasMessageContaining("with 100 taps");
  }

  @Test
  @Tag("slow")
  void aDamagedFileIsReadOrRefused() throws IOException {
    var random = new Random(28);
    var band = new Band(Optional.of(80e6), Optional.empty(), false);
    for (String name :
        List.of(
            "gaps.h5", "once-saved.mat", "once-squeezed.mat", "once-list.npz", "once-taps.npy")) {
      byte[] whole = Files.readAllBytes(folder.resolve(name));
      for (int round = 0; round < 300; round++) {
        Path file =
            Files.write(folder.resolve("damaged-" + round + name), Damage.of(whole, random));
        List<ArrayAxis> axes = round % 2 == 0 ? List.of() : ArrayAxis.parseForTaps("link,link,tap");
        List<Double> delaysNs = name.endsWith(".npy") ? List.of(0.0, 1.0, 2.0, 3.0) : List.of();
        var given =
            new RayFile.Given(
                Optional.empty(), Optional.empty(), delaysNs, Optional.empty(), axes, band);
        assertThat(catchThrowable(() -> RayFile.read(file, given)))
            .as("%s", file)
            .satisfiesAnyOf(
                e -> assertThat(e).isNull(), e -> assertThat(e).isInstanceOf(InputException.class));
      }
    }
  }

  private static Cli.Result generate(String name, String... flags) {
    Stream<Object> fixed =
        Stream.of(
            "generate",
            folder.resolve(name),
            "--rate=200Hz",
            "-o",
            folder.resolve("out.sigmf-meta"));
    return Cli.run(
        Stream.concat(
                fixed,
                Stream.of(flags)
                    .filter(Objects::nonNull)
                    .map(flag -> flag.replace("DELAYS", DELAYS)))
            .toArray());
  }

  private static void assertWritten(String name) throws IOException {
    assertThat(folder.resolve("out.sigmf-data"))
        .hasBinaryContent(
            Files.readAllBytes(folder.resolve(name.replaceFirst("[-.].*", "") + ".taps")));
    assertThat(Cli.json(folder.resolve("out.sigmf-meta")).findValue("delays_ns").toString())
        .isIn("[0.0,100.0,250.0,400.0]", "[0.0]");
  }
}
