package io.fadectl.formats.arrays;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.InputException;
import io.fadectl.Outside;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Reads what NumPy, SciPy, h5py and matio write. No file's name gives its format away. */
@Tag("slow")
class ArrayContainerTest {
  @TempDir static Path folder;

  @BeforeAll
  static void writeFiles() throws Exception {
    Outside.program("matdump"); // It brings libmatio, which writes v7.3.
    Outside.run(
        Outside.python(
            "numpy as np, scipy.io, h5py, os, pickle, gzip, zipfile, zlib, struct, ctypes",
            """
            os.chdir(sys.argv[1])
            x = np.fromfunction(lambda i, j, k: 100 * i + 10 * j + k, (2, 3, 5))
            z = x - 1j * (x + 1)
            arrays = dict(z=z, z64=z.astype('c8'), i16=x.astype('i2'), u8=x.astype('u1'))
            odd = dict(big=z.astype('>c16'), half=x.astype('f2'), fortran=np.asfortranarray(z))
            np.save(open('npy', 'wb'), np.asfortranarray(z))
            np.savez(open('npz', 'wb'), note='text', **arrays, **odd)
            np.savez_compressed(open('npz-packed', 'wb'), **arrays)
            cells = np.empty((2, 3), object)
            for i, j in np.ndindex(2, 3):
                cells[i, j] = {'iq': z[i, j, :5 - i]}
            cells[0, 1] = np.zeros((0, 0))
            nested = dict(s={'inner': {'z': z}, 'note': 'text'})
            for name, packed in ('v5', False), ('v7', True):
                scipy.io.savemat(open(name, 'wb'), arrays | nested, do_compression=packed)
            scipy.io.savemat(open('cells-v5', 'wb'), {'c': cells})
            matio = ctypes.CDLL('libmatio.so.11')
            class Handle(ctypes.c_void_p): pass
            matio.Mat_Open.restype = matio.Mat_CreateVer.restype = matio.Mat_VarReadNext.restype = Handle
            for name, original in (b'v73', b'v5'), (b'cells-v73', b'cells-v5'):
                source, copy = matio.Mat_Open(original, 0), matio.Mat_CreateVer(name, None, 0x200)
                while variable := matio.Mat_VarReadNext(source):
                    assert matio.Mat_VarWrite(copy, variable, 1) == 0
                matio.Mat_Close(copy)
            for name, version in ('h5', 'earliest'), ('h5-latest', 'latest'):
                with h5py.File(name, 'w', libver=version) as f:
                    for key, value in (arrays | odd).items():
                        f['run/' + key] = value
                    f.create_dataset('gzip', data=z, chunks=(1, 2, 2), compression='gzip', shuffle=True)
                    f.create_dataset('lzf', data=z, chunks=(2, 2, 3), compression='lzf')
                    f['iq'] = np.rec.fromarrays([z.real, z.imag], dtype=[('I', 'i2'), ('Q', 'i2')])
                    f['note'] = 'text'
                    f['run/loop'] = f['run']
                    f['elsewhere'] = h5py.ExternalLink('v73', '/z')

            np.save(open('pickled', 'wb'), np.array([{}]))
            np.savez(open('pickled-npz', 'wb'), h=np.array([{}]))
            pickle.dump(z, open('pickle', 'wb'))
            scipy.io.savemat(open('v4', 'wb'), {'h': x[0]}, format='4')
            open('gzip', 'wb').write(gzip.compress(b'1,2'))
            for name in 'npy', 'npz', 'v7', 'h5':
                open('cut-' + name, 'wb').write(open(name, 'rb').read()[:200])
            with zipfile.ZipFile('vast-npz', 'w') as f, f.open('h.npy', 'w') as entry:
                np.lib.format.write_array_header_1_0(entry, dict(descr='<f8', fortran_order=False, shape=(10**10,)))
            body = struct.pack('<14I', 14, 2**31 - 8, 6, 8, 6, 0, 5, 8, 2**28 - 1, 1, 0x10001, ord('h'), 9, 2**31 - 8)
            body = zlib.compress(body)
            open('vast-v7', 'wb').write(open('v7', 'rb').read(128) + struct.pack('<2I', 15, len(body)) + body)
            with h5py.File('vast-h5', 'w') as f:
                f.create_dataset('h', (10**5, 10**5), 'f8', chunks=(10, 10), compression='gzip')[0, 0] = 1
            with h5py.File('vast-chunk', 'w') as f:
                h = f.create_dataset('h', (10,), 'f8', chunks=(10,), compression='gzip')
                h.id.write_direct_chunk((0,), zlib.compress(bytes(10**7)))
            with h5py.File('hdf5-2', 'w', libver='earliest') as f:
                f['h'] = x
            version_1 = open('hdf5-2', 'rb').read()
            open('hdf5-2', 'wb').write(version_1.replace(bytes.fromhex('11203f0008'), bytes.fromhex('51203f0008')))
            with h5py.File('unwritten', 'w') as f:
                f.create_dataset('h', (20,), 'f8', chunks=(10,), fillvalue=np.nan)[:10] = 1
            """,
            folder));
  }

  @ParameterizedTest
  @CsvSource({
    "npy, ''",
    "npz, z z64 i16 u8 big half fortran",
    "npz-packed, z z64 i16 u8",
    "v5, z z64 i16 u8 s.inner.z",
    "v7, z z64 i16 u8 s.inner.z",
    "v73, z z64 i16 u8 s.inner.z",
    "h5, run/z run/z64 run/i16 run/u8 run/big run/half run/fortran gzip lzf iq",
    "h5-latest, run/z run/z64 run/i16 run/u8 run/big run/half run/fortran gzip lzf iq"
  })
  void readsTheWritersValuesInTheWritersOrder(String file, String names) {
    try (var container = ArrayContainer.open(folder.resolve(file))) {
      assertThat(container.variables())
          .extracting(Variable::name)
          .containsExactlyInAnyOrder(names.split(" ", -1));
      for (Variable variable : container.variables()) {
        NumericArray array = container.read(variable);
        assertThat(array.shape()).isEqualTo(variable.shape()).containsExactly(2L, 3L, 5L);
        assertThat(array.isComplex())
            .isEqualTo(variable.isComplex())
            .isEqualTo(!variable.name().matches(".*(i16|u8|half)"));
        for (int n = 0; n < 30; n++) {
          int expected = 100 * (n / 15) + 10 * (n / 5 % 3) + n % 5;
          long offset = array.offset(n / 15, n / 5 % 3, n % 5);
          assertThat(array.real(offset)).as("%s", variable).isEqualTo(expected);
          assertThat(array.imaginary(offset)).isEqualTo(array.isComplex() ? -expected - 1 : 0);
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"cells-v5", "cells-v73"})
  void stacksCellsAndPadsThemWithNan(String file) {
    try (var container = ArrayContainer.open(folder.resolve(file))) {
      NumericArray iq = container.read(container.variable("c.iq"));
      assertThat(iq.shape()).containsExactly(2L, 3L, 1L, 5L);
      assertThat(iq.real(iq.offset(1, 2, 0, 3))).isEqualTo(123);
      assertThat(iq.imaginary(iq.offset(0, 2, 0, 4))).isEqualTo(-25);
      assertThat(iq.real(iq.offset(1, 2, 0, 4))).isNaN();
      assertThat(iq.real(iq.offset(0, 1, 0, 0))).isNaN();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "pickled, pickled array",
    "pickled-npz, pickled array",
    "pickle, Python pickle",
    "v4, MATLAB v4",
    "gzip, compressed with gzip",
    "cut-npy, truncated",
    "cut-npz, truncated",
    "cut-v7, truncated",
    "cut-h5, truncated",
    "vast-npz, would unpack to 80000 MB",
    "vast-v7, would unpack to 2148 MB",
    "vast-h5, would unpack to 80000 MB",
    "vast-chunk, unpacks to more than its size",
    "hdf5-2, the form that HDF5 2.0 brought",
    "unwritten, no values at [10]",
    "npz, 'no array of numbers named ''h''; it has z [2, 3, 5] complex'"
  })
  void refusesWithTheTrueCause(String file, String cause) {
    assertThatThrownBy(
            () -> {
              try (var container = ArrayContainer.open(folder.resolve(file))) {
                container.read(container.variable("h"));
              }
            })
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(file, cause);
  }
}
