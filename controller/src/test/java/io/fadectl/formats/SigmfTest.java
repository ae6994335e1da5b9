package io.fadectl.formats;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.fadectl.cli.Cli;
import io.fadectl.formats.measurements.MeasuredArray;
import io.fadectl.formats.measurements.MeasurementFile;
import io.fadectl.formats.measurements.ReadOptions;
import io.fadectl.formats.samples.SampleFile;
import io.fadectl.formats.samples.SampleReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A SigMF recording has the same values as taps, as a measurement and as samples. */
class SigmfTest {
  private static final String ONE_CAPTURE = "{'core:sample_start': 0}";
  private static final byte[] HEADER = "RECORDER v1.0   ".getBytes(US_ASCII);

  @TempDir Path folder;

  @Test
  void headerBytesAreNoFrames() throws IOException {
    write("x.sigmf-data", HEADER, floats(0.5f, 0, 0.5f, 0, 0.5f, 0, 0.5f, 0));
    Path meta = meta("cf32_le", "", "{'core:sample_start': 0, 'core:header_bytes': 16}");
    assertReadAs(meta, 0.5f, 0, 0.5f, 0, 0.5f, 0, 0.5f, 0);
  }

  @ParameterizedTest
  @CsvSource({
    "ci16_le, 16384, 0, 0.5, 0",
    "ci16_be, 16384, -8192, 0.5, -0.25",
    "ci8, 64, -128, 0.5, -1",
    "cu8, 255, 0, 0.99609375, -0.99609375",
    "cu16_be, 49152, 32767, 0.5000152587890625, -0.0000152587890625",
    "ci32_be, 1073741824, -536870912, 0.5, -0.25",
    "ci64_le, 4611686018427387904, 0, 0.5, 0",
    "cf16_le, 0x3800, 0xb400, 0.5, -0.25",
    "cf32_be, 0x3f000000, 0xbe800000, 0.5, -0.25"
  })
  void everyDatatypeHasAFullScaleOfOne(String type, long i, long q, float real, float imaginary)
      throws IOException {
    int bytes = Integer.parseInt(type.replaceAll("\\D", "")) / Byte.SIZE;
    boolean big = type.endsWith("_be");
    ByteBuffer data = ByteBuffer.allocate(8 * bytes);
    for (int number = 0; number < 8; number++) {
      ByteBuffer code = ByteBuffer.allocate(Long.BYTES).order(big ? BIG_ENDIAN : LITTLE_ENDIAN);
      data.put(code.putLong(number % 2 == 0 ? i : q).array(), big ? Long.BYTES - bytes : 0, bytes);
    }
    write("x.sigmf-data", data.array());
    Path meta = meta(type, "", ONE_CAPTURE);
    assertReadAs(meta, real, imaginary, real, imaginary, real, imaginary, real, imaginary);
  }

  @Test
  void eachCaptureMayHaveAHeaderAndTheFileATrailer() throws IOException {
    write("x.bin", new byte[3], floats(1, 2), HEADER, floats(3, 4, 5, 6, 7, 8), new byte[5]);
    Path meta =
        meta(
            "cf32_le",
            "'core:dataset': 'x.bin', 'core:trailing_bytes': 5,",
            "{'core:sample_start': 0, 'core:header_bytes': 3},"
                + "{'core:sample_start': 1, 'core:header_bytes': 16}, {'core:sample_start': 3}");
    assertReadAs(meta, 1, 2, 3, 4, 5, 6, 7, 8);
  }

  @Test
  void anArchiveIsReadInPlace() throws IOException {
    Path data = write("x.sigmf-data", HEADER, floats(1, 2, 3, 4));
    Path meta = meta("cf32_le", "", "{'core:sample_start': 0, 'core:header_bytes': 16}");
    Path archive = folder.resolve("packed.sigmf");
    try (var tar = new TarArchiveOutputStream(Files.newOutputStream(archive))) {
      for (Path file : List.of(meta, data)) {
        tar.putArchiveEntry(new TarArchiveEntry(file, "x/" + file.getFileName()));
        Files.copy(file, tar);
        tar.closeArchiveEntry();
      }
    }
    assertReadAs(archive, 1, 2, 3, 4);
  }

  @Test
  void aRenamedDatasetAndNumbersInQuotesAreTaken() throws IOException {
    write("x.sigmf-data", floats(1, 2, 3, 4));
    Path meta =
        meta("cf32_le", "'core:dataset': 'old.sigmf-data', 'core:num_channels': '1',", ONE_CAPTURE);
    Files.writeString(meta, Files.readString(meta).replace("1000", "\"1e3\""));
    assertReadAs(meta, 1, 2, 3, 4);
  }

  @Test
  void theChannelsBetweenHeadersAreGroupedIntoLinks() throws IOException {
    write("x.sigmf-data", HEADER, floats(1, 2, 3, 4), HEADER, floats(5, 6, 7, 8));
    Path meta =
        meta(
            "cf32_le",
            "'core:num_channels': 2,",
            "{'core:sample_start': 0, 'core:header_bytes': 16},"
                + "{'core:sample_start': 1, 'core:header_bytes': 16}");
    assertThat(taps(meta)).containsExactly(1f, 2f, 3f, 4f, 5f, 6f, 7f, 8f);
    assertThat(measurement(meta).imaginary(1, 1, 0)).isEqualTo(8);
  }

  private static void assertReadAs(Path name, float... wanted) throws IOException {
    List<Float> values = boxed(wanted, wanted.length);
    assertThat(taps(name)).as("taps").isEqualTo(values);
    MeasuredArray measured = measurement(name);
    assertThat(
            LongStream.range(0, measured.rows())
                .boxed()
                .flatMap(row -> Stream.of(measured.real(row, 0, 0), measured.imaginary(row, 0, 0)))
                .map(Double::floatValue))
        .as("measurement")
        .isEqualTo(values);
    List<Float> samples = new ArrayList<>();
    try (var reader = new SampleReader(SampleFile.openIq(name, Optional.empty()), true)) {
      float[] chunk = new float[64];
      for (int count = reader.read(chunk); count >= 0; count = reader.read(chunk)) {
        samples.addAll(boxed(chunk, 2 * count));
      }
    }
    assertThat(samples).as("samples").isEqualTo(values);
  }

  private static List<Float> taps(Path name) throws IOException {
    Path csv = name.resolveSibling("taps.csv");
    Cli.run("generate", name, "-o", csv).expect(0);
    return Files.readAllLines(csv).stream()
        .skip(1)
        .flatMap(line -> Stream.of(line.split(",", -1)).skip(5))
        .map(Float::valueOf)
        .toList();
  }

  private static MeasuredArray measurement(Path name) {
    return MeasurementFile.read(name, ReadOptions.NONE, warning -> {});
  }

  private static List<Float> boxed(float[] values, int count) {
    return Stream.iterate(0, i -> i + 1).limit(count).map(i -> values[i]).toList();
  }

  private static byte[] floats(float... values) {
    ByteBuffer bytes = ByteBuffer.allocate(Float.BYTES * values.length).order(LITTLE_ENDIAN);
    bytes.asFloatBuffer().put(values);
    return bytes.array();
  }

  private Path write(String name, byte[]... parts) throws IOException {
    Path file = folder.resolve(name);
    try (var out = Files.newOutputStream(file)) {
      for (byte[] part : parts) {
        out.write(part);
      }
    }
    return file;
  }

  private Path meta(String datatype, String global, String captures) throws IOException {
    String json =
        "{'global': {%s 'core:datatype': '%s', 'core:sample_rate': 1000}, 'captures': [%s]}"
            .formatted(global, datatype, captures);
    return Files.writeString(folder.resolve("x.sigmf-meta"), json.replace('\'', '"'));
  }
}
