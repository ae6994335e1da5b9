package io.fadectl.formats.measurements;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.Outside;
import io.fadectl.cli.Cli;
import io.fadectl.formats.arrays.ArrayAxis;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Reads what NumPy, SciPy, h5py, matio and scikit-rf write. The value at time t, link l and tone f
 * is x − j(x + 1), with x = 100 t + 10 l + f + 1.
 */
@Tag("slow")
class MeasurementFileTest {
  @TempDir static Path folder;

  @BeforeAll
  static void writeFiles() throws Exception {
    Outside.program("matdump"); // It brings libmatio, which writes v7.3.
    Outside.run(
        Outside.python(
            "numpy as np, scipy.io, h5py, skrf, ctypes, json, os, wave",
            """
            os.chdir(sys.argv[1])
            x = np.fromfunction(lambda t, l, f: 100 * t + 10 * l + f + 1, (12, 3, 4))
            h, t = x - 1j * (x + 1), np.arange(12) / 4
            np.save('h.npy', h)
            np.savez('h.npz', h=h, time_s=t, frequency_hz=np.arange(4))
            np.savez_compressed('parts.npz', h_re=h.real, h_im=h.imag)
            np.savez('two.npz', before=2 * h, after=h)
            np.save('iq.npy', np.stack([h.real, h.imag], -1).astype('i2'))
            scipy.io.savemat('v5.mat', dict(H=h.T, time_s=t, note='text'))
            scipy.io.savemat('v7.mat', dict(run=dict(H=h)), do_compression=True)
            scipy.io.savemat('row.mat', dict(h=h[:, 0, 0]))
            matio = ctypes.CDLL('libmatio.so.11')
            class Handle(ctypes.c_void_p): pass
            matio.Mat_Open.restype = matio.Mat_CreateVer.restype = matio.Mat_VarReadNext.restype = Handle
            source, copy = matio.Mat_Open(b'v5.mat', 0), matio.Mat_CreateVer(b'v73.mat', None, 0x200)
            while variable := matio.Mat_VarReadNext(source):
                assert matio.Mat_VarWrite(copy, variable, 1) == 0
            matio.Mat_Close(copy)
            with h5py.File('h5.dat', 'w') as f:
                f.create_dataset('run/csi', data=h.astype('c8'), compression='gzip')
            np.savetxt('tones.txt', h[:, 0])
            np.savetxt('vector.txt', h[:, 0, 0], header='channel')

            for time in range(12):
                s = np.full((4, 3, 3), 7 + 0j)
                s[:, 1, 0], s[:, 2, 0], s[:, 2, 1] = h[time]
                network = skrf.Network(frequency=skrf.Frequency(1, 4, 4, 'ghz'), s=s, z0=50)
                for form in 'ri', 'ma', 'db':
                    os.makedirs(form, exist_ok=True)
                    network.write_touchstone('sweep%d' % time, form, form=form)
                os.makedirs('two-port', exist_ok=True)
                skrf.Network(frequency=network.frequency, s=s[:, :2, :2], z0=50).write_touchstone('%d' % time, 'two-port')
                for name, order, cells in (
                        ('full', '[Matrix Format] Full', s.reshape(4, 9)),
                        ('lower', '[Matrix Format] Lower', s[(..., *np.tril_indices(3))]),
                        ('upper', '[Matrix Format] Upper', s.swapaxes(1, 2)[(..., *np.triu_indices(3))]),
                        ('rows', '[Two-Port Data Order] 12_21', s[:, :2, :2].reshape(4, 4))):
                    os.makedirs(name, exist_ok=True)
                    ports = 2 if name == 'rows' else 3
                    head = ['[Version] 2.0', '# GHz S RI R 50', '[Number of Ports] %d' % ports, order,
                            '[Number of Frequencies] 4', '[Reference]', *['50 ! a port'] * ports, '[Network Data]']
                    np.savetxt('%s/%d.ts' % (name, time), np.c_[1:5, np.ascontiguousarray(cells).view('f8')],
                               header='\\n'.join(head), footer='[End]', comments='')

            rayleigh = np.random.default_rng(1).normal(size=(4000, 2))
            for name, values in ('cu8', (30 * rayleigh + 127.5).round().astype('u1')), ('cf32_le', rayleigh.astype('f4')):
                values.tofile(name + '.sigmf-data')
                json.dump({'global': {'core:datatype': name}}, open(name + '.sigmf-meta', 'w'))
            np.savez('matrix.npz', csi=np.ones((500, 256), 'c8'))
            np.save('pickled.npy', np.array([{}]))
            json.dump({'Delay': [1e-8]}, open('rays.json', 'w'))
            json.dump({'rssi': [-60]}, open('log.json', 'w'))
            with wave.open('audio.wav', 'w') as f:
                f.setparams((1, 2, 48000, 0, 'NONE', ''))
                f.writeframes(bytes(200))
            """,
            folder));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          h.npy      |       |                   | 3 | 4
          h.npz      |       |                   | 3 | 4
          parts.npz  |       |                   | 3 | 4
          two.npz    | after |                   | 3 | 4
          iq.npy     |       | time,link,tone,iq | 3 | 4
          v5.mat     |       | tone,link,time    | 3 | 4
          v73.mat    |       | tone,link,time    | 3 | 4
          v7.mat     |       |                   | 3 | 4
          row.mat    |       |                   | 1 | 1
          h5.dat     |       |                   | 3 | 4
          tones.txt  |       | time,tone         | 1 | 4
          vector.txt |       |                   | 1 | 1
          ri         |       |                   | 3 | 4
          ma         |       |                   | 3 | 4
          db         |       |                   | 3 | 4
          two-port   |       |                   | 1 | 4
          full       |       |                   | 3 | 4
          lower      |       |                   | 3 | 4
          upper      |       |                   | 3 | 4
          rows       |       |                   | 1 | 4
          """)
  void readsTheWritersValues(String file, String variable, String axes, int links, int tones) {
    var options =
        new ReadOptions(
            variable == null ? List.of() : List.of(variable),
            axes == null ? List.of() : ArrayAxis.parse(axes),
            List.of(),
            List.of(),
            Optional.empty(),
            false);
    MeasuredArray read = MeasurementFile.read(folder.resolve(file), options, warning -> {});
    assertThat(List.of((int) read.rows(), read.links(), read.columns()))
        .containsExactly(12, links, tones);
    for (int time = 0; time < 12; time++) {
      for (int link = 0; link < links; link++) {
        for (int tone = 0; tone < tones; tone++) {
          int x = 100 * time + 10 * link + tone + 1;
          assertThat(read.real(time, link, tone)).isCloseTo(x, within(1e-9));
          assertThat(read.imaginary(time, link, tone)).isCloseTo(-x - 1, within(1e-9));
        }
      }
    }
  }

  @Test
  void anArrayOfTimesGivesTheStep() {
    MeasuredArray read =
        MeasurementFile.read(folder.resolve("h.npz"), ReadOptions.NONE, warning -> {});
    assertThat(read.intervalS()).hasValue(0.25);
    assertThat(read.reading()).contains("time_s: the time", "frequency_hz: the tones' frequencies");
  }

  @Test
  void unsignedSamplesAreCentred() {
    MeasuredArray bytes =
        MeasurementFile.read(folder.resolve("cu8.sigmf-meta"), ReadOptions.NONE, warning -> {});
    MeasuredArray floats =
        MeasurementFile.read(folder.resolve("cf32_le.sigmf-data"), ReadOptions.NONE, warning -> {});
    for (int time = 0; time < 4000; time++) {
      assertThat(128 * bytes.real(time, 0, 0))
          .isCloseTo(30 * floats.real(time, 0, 0), within(1.01));
      assertThat(128 * bytes.imaginary(time, 0, 0))
          .isCloseTo(30 * floats.imaginary(time, 0, 0), within(1.01));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          two.npz       | name the measurement with --variable
          v5.mat        | does not say what its axes are
          matrix.npz    | as in --axes time,tone
          pickled.npy   | pickled array
          rays.json     | is a Q-D ray trace
          log.json      | is JSON
          audio.wav     | is a WAV file
          full/0.ts     | a single instant, a Touchstone file of 3 ports and 4 points
          """)
  void refusesWithTheTrueCause(String file, String cause) {
    assertThat(Cli.run("fit", folder.resolve(file)).expect(2).err()).contains(file, cause);
  }
}
