package io.fadectl.iq.job;

import static java.util.stream.Collectors.joining;

import io.fadectl.Digests;
import io.fadectl.formats.samples.SampleFile;
import io.fadectl.formats.samples.SampleWriter;
import io.fadectl.iq.Levels;
import io.fadectl.iq.Radio;
import io.fadectl.iq.SampleEmulator;
import io.fadectl.iq.ports.FilePort;
import io.fadectl.notation.FileErrors;
import io.fadectl.notation.Numbers;
import io.fadectl.notation.Quantity;
import io.fadectl.run.sweep.results.SweepIdentity;
import io.fadectl.text.FileClaims;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Words what an emulation does besides the channel, for {@link SweepIdentity#bench}. */
final class RadiosIdentity {
  private RadiosIdentity() {}

  /** It reads the input files whole. */
  static Map<String, String> of(SampleEmulator emulator, Optional<Long> durationNs) {
    List<Radio> radios =
        emulator.radios().stream().sorted(Comparator.comparing(Radio::node)).toList();
    Stream<String> timing =
        Stream.of(
            number(emulator.sampleRateHz()) + " samples a second",
            emulator.removesLatency() ? "no latency" : "with latency");
    Map<String, String> parts = new LinkedHashMap<>();
    parts.put(
        "radios",
        SweepIdentity.part(Stream.concat(timing, radios.stream().map(RadiosIdentity::ports))));
    parts.put(
        "input samples",
        SweepIdentity.part(
            Stream.concat(
                radios.stream()
                    .flatMap(
                        radio ->
                            radio.inFiles().stream()
                                .map(port -> radio.node() + " sends " + content(port))),
                durationNs.stream().map(ns -> "cut off after " + Quantity.exactSeconds(ns)))));
    boolean hasSnr = radios.stream().anyMatch(radio -> radio.levels().snrDb().isPresent());
    parts.put("noise", SweepIdentity.part(radios.stream().flatMap(radio -> noise(radio, hasSnr))));
    return parts;
  }

  private static String ports(Radio radio) {
    String outputs =
        radio.out().stream()
            .map(
                port ->
                    port instanceof FilePort file
                        ? SampleWriter.datatype(file.path(), file.format()).toString()
                        : "ZeroMQ")
            .collect(joining(" ", "(", ")"));
    return "%s with %s in and %s out%s%s"
        .formatted(
            radio.node(),
            radio.in().size(),
            radio.out().isEmpty() ? "0" : outputs,
            radio.oscillatorHz() == 0
                ? ""
                : ", its oscillator off by " + number(radio.oscillatorHz()) + " Hz",
            radio.optional() ? ", optional" : "");
  }

  /** Of the samples alone, whatever else the file's header or metadata say. */
  private static String content(FilePort port) {
    SampleFile file = port.file();
    MessageDigest digest = Digests.sha256();
    ByteBuffer chunk = ByteBuffer.allocate(1 << 16);
    try (FileChannel in = FileChannel.open(FileClaims.input(file.data()))) {
      for (SampleFile.Span span : file.spans()) {
        long end = span.offset() + span.bytes();
        for (long at = span.offset(); at < end; at += chunk.limit()) {
          if (in.read(chunk.clear().limit((int) Math.min(chunk.capacity(), end - at)), at) < 0) {
            throw new EOFException("it has become shorter");
          }
          digest.update(chunk.flip());
        }
      }
    } catch (IOException e) {
      throw FileErrors.unreadable(file.data(), e);
    }
    return file.datatype() + " with the SHA-256 " + Digests.hex(digest).substring(0, 32) + "...";
  }

  private static Stream<String> noise(Radio radio, boolean anySnr) {
    Levels levels = radio.levels();
    List<String> words = new ArrayList<>();
    if (anySnr && !radio.in().isEmpty()) {
      words.add(
          "sends "
              + levels.inputPower().statedDb().map(db -> number(db) + " dB").orElse("as measured"));
    }
    if (!radio.out().isEmpty()) {
      levels.noisePowerDb().ifPresent(db -> words.add("has noise of " + number(db) + " dB"));
      levels
          .snrDb()
          .ifPresent(
              db ->
                  words.add(
                      "has an SNR of "
                          + number(db)
                          + " dB"
                          + levels
                              .snrBandwidthHz()
                              .map(hz -> " in " + number(hz) + " Hz")
                              .orElse("")
                          + levels.wanted().nodes().stream()
                              .sorted()
                              .map(node -> " for " + node)
                              .collect(joining())));
    }
    return words.stream().map(text -> radio.node() + " " + text);
  }

  private static String number(double value) {
    return Numbers.format(value, 12);
  }
}
