package io.fadectl.iq;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fadectl.Outside;
import io.fadectl.cli.Cli;
import io.fadectl.formats.arrays.NpyWriter;
import io.fadectl.time.Times;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The formats of samples, through a channel that changes nothing. */
class SampleFilesTest {
  private static final int SAMPLES = 2000;

  /** Of amplitude 0.5. */
  private static final float[] TONE = tone(0.5);

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"cu8, 8", "cs8, 8", "cs16, 16", "SC16, 16"})
  void rawIntegersAreReadByTheirNameOrOption(String format, int bits) throws IOException {
    byte[] bytes = integers(TONE, bits, format.equals("cu8"), LITTLE_ENDIAN);

    assertThat(emulate(write("x." + format, bytes), "y.cf32").expect(0).err())
        .contains("as raw c", "2000 samples");
    assertTone(bits);
    emulate(write("x.bin", bytes), "y.cf32", "--in-format", format).expect(0);
    assertTone(bits);
    emulate("x." + format, "y." + format).expect(0);
    assertThat(folder.resolve("y." + format)).hasBinaryContent(bytes);
  }

  @ParameterizedTest
  @CsvSource({
    "8, true, 0.5",
    "8, true, 0.02",
    "8, false, 0.9",
    "16, false, 0.5",
    "16, false, 0.001"
  })
  void integersAreNotTakenForFloats(int bits, boolean unsigned, double amplitude)
      throws IOException {
    byte[] bytes = integers(tone(amplitude), bits, unsigned, LITTLE_ENDIAN);
    byte[] afterSilence = ByteBuffer.allocate(400_000 + bytes.length).put(400_000, bytes).array();

    assertThat(emulate(write("x.iq", afterSilence), "y.cf32").expect(2).err())
        .contains("cannot be cf32_le", "--in-format cs16");
    assertThat(folder.resolve("y.cf32")).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 1, 32_768})
  void floatsOfAnyLevelPassButNotUnderAnIntegersName(double amplitude) throws IOException {
    byte[] bytes = Iq.bytes(tone(amplitude));

    emulate(write("x.iq", bytes), "y.cf32").expect(0);
    assertThat(folder.resolve("y.cf32")).hasBinaryContent(bytes);
    assertThat(emulate(write("x.cs16", bytes), "y.cf32").expect(2).err())
        .contains("look like floats");
    emulate("x.cs16", "y.cf32", "--in-format=cf32").expect(0);
  }

  @Test
  void aPipeTakesTheFormatOptionAndRefusesAHeader() throws Exception {
    Path pipe = Outside.namedPipe(folder);
    emulate(write("x.cf32", Iq.bytes(TONE)), "x.wav").expect(0);

    feed(pipe, integers(TONE, 8, true, LITTLE_ENDIAN));
    emulate("pipe", "y.cf32", "--in-format=cu8").expect(0);
    assertTone(8);
    feed(pipe, Files.readAllBytes(folder.resolve("x.wav")));
    assertThat(emulate("pipe", "y.cf32").expect(2).err()).contains("is a WAV file");
  }

  @Test
  void clippingIsCountedAndASignalLostInRoundingIsNamed() throws IOException {
    write("x.cf32", Iq.bytes(new float[] {0.5f, 0, 2, -2, -1, 0, 0, 1.5f, Float.NaN, 0}));
    assertThat(emulate("x.cf32", "y.cs16").expect(0).err())
        .contains("3 of 5 samples were clipped", "6.0 dB above");
    short[] codes = new short[8];
    ByteBuffer.wrap(Files.readAllBytes(folder.resolve("y.cs16")))
        .order(LITTLE_ENDIAN)
        .asShortBuffer()
        .get(codes);
    assertThat(codes).containsExactly(16_384, 0, 32_767, -32_768, -32_768, 0, 0, 32_767);

    assertThat(emulate(write("x.cf32", Iq.bytes(tone(1e-3))), "y.cs8").expect(0).err())
        .contains("the signal is at -60.0 dBFS", "noise at -49.9 dBFS");
    assertThat(emulate("x.cf32", "y.cs16").expect(0).err()).doesNotContain("warning");
  }

  @ParameterizedTest
  @CsvSource({"ci8, 8", "cu8, 8", "ci16_be, 16", "cu16_le, 16", "ci32_le, 32", "cu32_be, 32"})
  void sigmfIntegersAreScaledAndCentred(String type, int bits) throws IOException {
    ByteOrder order = type.endsWith("be") ? BIG_ENDIAN : LITTLE_ENDIAN;
    write("x.sigmf-data", integers(TONE, bits, type.startsWith("cu"), order));

    emulate(meta("'core:datatype': '" + type + "'", "", ""), "y.cf32").expect(0);
    assertTone(bits);
  }

  @Test
  void headersAndTrailersOfAnotherDatasetAreLeftOut() throws IOException {
    byte[] samples = Iq.bytes(TONE);
    ByteBuffer data = ByteBuffer.allocate(5 + samples.length + 3 + 7);
    Arrays.fill(data.array(), (byte) -1);
    data.put(5, samples, 0, 8 * 500).put(5 + 8 * 500 + 3, samples, 8 * 500, 8 * 1500);
    write("x.dat", data.array());
    meta(
        "'core:datatype': 'cf32_le', 'core:dataset': 'x.dat', 'core:trailing_bytes': 7",
        "{'core:sample_start': 0, 'core:header_bytes': 5}, {'core:sample_start': 200},"
            + " {'core:sample_start': 500, 'core:header_bytes': 3}",
        "");

    for (String name : List.of("x.sigmf-meta", "x.dat")) {
      emulate(name, "y.sigmf-data").expect(0);
      assertThat(folder.resolve("y.sigmf-data")).hasBinaryContent(samples);
      assertThat(Files.readString(folder.resolve("y.sigmf-meta"))).doesNotContain("bytes", "x.dat");
    }
    assertThat(emulate("x.sigmf-meta", "x.dat").expect(2).err()).contains("the input itself");
  }

  @Test
  void aRecordingKeepsItsFrequencyAndAnnotations() throws IOException {
    write("x.sigmf-data", integers(TONE, 16, false, LITTLE_ENDIAN));
    String meta =
        meta(
            "'core:datatype': 'ci16_le', 'core:author': 'a lab', 'core:sha512': 'ab'",
            "{'core:sample_start': 0, 'core:frequency': 915e6}",
            "{'core:sample_start': 10, 'core:sample_count': 100, 'core:label': 'burst'},"
                + " {'core:sample_start': 900, 'core:sample_count': 100},"
                + " {'core:sample_start': 1500}");

    assertThat(emulate(meta, "y.sigmf-data", "--duration=20ms").expect(0).err())
        .contains("recorded at 915 MHz", "carrier of 3.8 GHz");
    JsonNode written = Cli.json(folder.resolve("y.sigmf-meta"));
    assertThat(written.at("/captures/0/core:frequency").asDouble()).isEqualTo(915e6);
    assertThat(written.at("/global/core:author").asText()).isEqualTo("a lab");
    assertThat(written.get("global").has("core:sha512")).isFalse();
    assertThat(written.at("/annotations/0/core:label").asText()).isEqualTo("burst");
    assertThat(written.get("annotations").findValuesAsText("core:sample_count"))
        .containsExactly("100", "60");
    assertThat(written.get("annotations")).hasSize(2);

    Files.writeString(
        folder.resolve("p.yaml"),
        "carrier: 915 MHz\nnodes: [{name: a, role: tx}, {name: b, role: rx}]\n"
            + "defaults: {fading: none, taps: [{delay: 5 us, power: 0 dB}]}");
    assertThat(emulate(meta, "y.sigmf-data", "--latency=keep").expect(0).err())
        .doesNotContain("warning");
    assertThat(Cli.json(folder.resolve("y.sigmf-meta")).findValuesAsText("core:sample_start"))
        .containsExactly("0", "17", "907", "1507");
  }

  @Test
  void aBenchGivesEachPortItsFormat() throws IOException {
    emulate(write("x.cf32", Iq.bytes(TONE)), "x.bin", "--out-format=cs8").expect(0);
    Path bench =
        Files.writeString(
            folder.resolve("bench.yaml"),
            "sample_rate: 1 MS/s\nradios: [{node: a, in: x.bin, in_format: cs8},"
                + " {node: b, out: y.bin, out_format: cs16}]");

    Cli.run("emulate", folder.resolve("p.yaml"), "--bench", bench).expect(0);
    emulate("y.bin", "y.cf32", "--in-format=sc16").expect(0);
    assertTone(8);
  }

  @Test
  @Tag("slow")
  void filesAgreeWithPythonInBothDirections() throws Exception {
    write("x.cf32", Iq.bytes(TONE));
    python(
        """
        x = numpy.fromfile('x.cf32', '<f4').reshape(-1, 2)
        wavfile.write('8.wav', 48000, numpy.rint(x * 128 + 128).astype('u1'))
        wavfile.write('16.wav', 48000, numpy.rint(x * 2**15).astype('i2'))
        wavfile.write('32.wav', 48000, x)
        wavfile.write('64.wav', 48000, x.astype('f8'))
        with wave.open('24.wav', 'w') as w:
            w.setparams((2, 3, 48000, 0, 'NONE', ''))
            w.writeframes(numpy.rint(x * 2**23).astype('<i4').view('u1').reshape(-1, 4)[:, :3].tobytes())
        x.astype('>f8').tofile('r.sigmf-data')
        json.dump({'global': {'core:datatype': 'cf64_be'}}, open('r.sigmf-meta', 'w'))
        with tarfile.open('64.sigmf', 'w', format=tarfile.PAX_FORMAT) as tar:
            for half in 'data', 'meta':
                tar.add('r.sigmf-' + half, 'long' * 40 + '/r.sigmf-' + half)
        """);
    Files.copy(folder.resolve("16.wav"), folder.resolve("16.cf32"));
    for (String name :
        List.of("8.wav", "16.wav", "24.wav", "32.wav", "64.wav", "64.sigmf", "16.cf32")) {
      emulate(name, "y.cf32").expect(0);
      assertTone(Integer.parseInt(name.substring(0, name.indexOf('.'))));
    }

    emulate("x.cf32", "integers.wav").expect(0);
    emulate("x.cf32", "floats.wav", "--out-format=cf32").expect(0);
    emulate("x.cf32", "e".repeat(60) + ".sigmf", "--out-format=ci32_be").expect(0);
    python(
        """
        x = numpy.fromfile('x.cf32', '<f4').reshape(-1, 2)
        rate, y = wavfile.read('integers.wav')
        assert rate == 48000 and (y == numpy.rint(x * 2**15)).all()
        assert (wavfile.read('floats.wav')[1] == x).all()
        stem = 'e' * 60
        with tarfile.open(stem + '.sigmf') as tar:
            meta = json.load(tar.extractfile(f'{stem}/{stem}.sigmf-meta'))['global']
            y = numpy.frombuffer(tar.extractfile(f'{stem}/{stem}.sigmf-data').read(), '>i4')
        assert meta['core:datatype'] == 'ci32_be' and meta['core:sample_rate'] == 48000
        assert (y == numpy.rint(x.ravel() * 2**31)).all()
        """);
  }

  @Test
  void whatIsNotIqIsNamedForWhatItIs() throws IOException {
    emulate(write("x.cf32", Iq.bytes(TONE)), "x.wav").expect(0);
    byte[] wav = Files.readAllBytes(folder.resolve("x.wav"));
    byte[] mono = wav.clone();
    mono[new String(wav, ISO_8859_1).indexOf("fmt ") + 10] = 1;
    var packed = new ByteArrayOutputStream();
    try (var gzip = new GZIPOutputStream(packed)) {
      gzip.write(wav);
    }
    write("x.sigmf-data", Iq.bytes(TONE));

    assertRefused(write("mono.wav", mono), "1 channel, so it is audio");
    assertRefused(write("cut.wav", Arrays.copyOf(wav, 1000)), "truncated");
    assertRefused(write("x.sigmf.gz", packed.toByteArray()), "compressed with gzip");
    assertRefused(write("x.bin", "\u0093NUMPY\1\0".getBytes(ISO_8859_1)), "a NumPy array");
    assertRefused(write("x.csv", "0.5,0.1\n".repeat(99).getBytes(ISO_8859_1)), "is text");
    assertRefused(meta("'core:datatype': 'rf32_le'", "", ""), "real samples");
    assertRefused(meta("'core:num_channels': 2", "", ""), "2 channels");
    assertRefused(meta("'core:dataset': '../x.cf32'", "", ""), "in the same folder");
    assertRefused(meta("'core:metadata_only': true", "", ""), "without its samples");
    assertThat(emulate("x.wav", "y.cf32", "--in-format=cu8").expect(2).err())
        .contains("says that it is WAV of ci16_le");
    assertThat(emulate("x.wav", "y.cf32", "--out-format=cu8").expect(2).err())
        .contains("would be misread");
  }

  @Test
  void oneSnapshotIsAStaticChannelAndLongerTapsSayWhatIsLeftOver() throws IOException {
    Path in = Iq.write(folder.resolve("x.cf32"), Iq.constant(5000, 1));

    assertThat(throughTaps(1, in).err()).doesNotContain("warning");
    float[] y = Iq.read(folder.resolve("y.cf32"));
    assertThat(y).hasSize(2 * 5000).startsWith(1, 0, 1, 0.5f).endsWith(1, 0.5f);
    assertThat(throughTaps(2, in).err())
        .contains("the taps end after 2 ms, so 3000 of the 5000 samples", "left over");
    assertThat(throughTaps(5, in).err()).doesNotContain("warning");
  }

  private Cli.Result throughTaps(int frames, Path in) {
    Path taps = folder.resolve("taps.npy");
    try (var file = new NpyWriter(taps, frames, 1, 2)) {
      for (int frame = 0; frame < frames; frame++) {
        file.write(new float[] {1, 0, 0, 0.5f}, 4);
      }
      file.commit();
    }
    Path out = folder.resolve("y.cf32");
    return Cli.run(
            "emulate",
            taps,
            "--rate=1kHz",
            "--delays=0us,1us",
            "--sample-rate=1MHz",
            "--in",
            in,
            "--out",
            out)
        .expect(0);
  }

  private static float[] tone(double amplitude) {
    float[] samples = new float[2 * SAMPLES];
    for (int n = 0; n < SAMPLES; n++) {
      samples[2 * n] = (float) (amplitude * Math.cos(0.0817 * n));
      samples[2 * n + 1] = (float) (amplitude * Math.sin(0.0817 * n));
    }
    return samples;
  }

  private static byte[] integers(float[] values, int bits, boolean unsigned, ByteOrder order) {
    ByteBuffer bytes = ByteBuffer.allocate(values.length * bits / 8).order(order);
    double half = Math.pow(2, bits - 1);
    for (float value : values) {
      long code = Math.round(value * half + (unsigned ? half - 0.5 : 0));
      switch (bits) {
        case 8 -> bytes.put((byte) code);
        case 16 -> bytes.putShort((short) code);
        default -> bytes.putInt((int) code);
      }
    }
    return bytes.array();
  }

  /** The output is the tone, to half a step of so many bits or of a float. */
  private void assertTone(int bits) throws IOException {
    float[] y = Iq.read(folder.resolve("y.cf32"));
    assertThat(y).hasSameSizeAs(TONE);
    assertThat(
            IntStream.range(0, y.length)
                .mapToDouble(i -> Math.abs((double) y[i] - TONE[i]))
                .max()
                .orElseThrow())
        .isLessThanOrEqualTo(Math.pow(2, -Math.min(24, bits)));
  }

  private void assertRefused(String in, String cause) throws IOException {
    assertThat(emulate(in, "y.cf32").expect(2).err()).contains(in, cause);
  }

  private String write(String name, byte[] bytes) throws IOException {
    Files.write(folder.resolve(name), bytes);
    return name;
  }

  private String meta(String global, String captures, String annotations) throws IOException {
    String json =
        "{'global': {%s}, 'captures': [%s], 'annotations': [%s]}"
            .formatted(global, captures, annotations);
    return write("x.sigmf-meta", json.replace('\'', '"').getBytes(ISO_8859_1));
  }

  private static void feed(Path pipe, byte[] bytes) {
    Times.startDaemon(
        "feeder",
        () -> {
          try {
            Files.write(pipe, bytes);
          } catch (IOException readerHasGivenUp) {
            // Its exit code says why.
          }
        });
  }

  private void python(String script) throws Exception {
    String start = "from scipy.io import wavfile\nos.chdir(sys.argv[1])\n";
    Outside.run(Outside.python("json, numpy, os, scipy, tarfile, wave", start + script, folder));
  }

  private Cli.Result emulate(String in, String out, String... flags) throws IOException {
    Path profile = folder.resolve("p.yaml");
    if (!Files.exists(profile)) {
      Files.writeString(
          profile, "nodes: [{name: a, role: tx}, {name: b, role: rx}]\ndefaults: {fading: none}");
    }
    Stream<Object> fixed =
        Stream.of(
            "emulate",
            profile,
            "--sample-rate=48kHz",
            "--in",
            folder.resolve(in),
            "--out",
            folder.resolve(out));
    return Cli.run(Stream.concat(fixed, Stream.of(flags)).toArray());
  }
}
