package io.fadectl.measure.explain;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.InputException;
import io.fadectl.formats.Damage;
import io.fadectl.measure.explain.PacketLog.Packet;
import io.fadectl.notation.Numbers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The same packets in each form of log. They are sent every 25 ms, and counted from 1. */
class PacketLogTest {
  private static final int PACKETS = 1000;

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();

  /** One outage is longer than a counter of 8 bits, and another lies across its wrap. */
  private static boolean isLost(int n) {
    return n % 17 == 0 || (n >= 250 && n < 260) || (n >= 400 && n < 800);
  }

  private static double sentS(int n) {
    return 1_700_000_000 + 0.025 * n;
  }

  private static String time(int n) {
    return Numbers.fixed(sentS(n), 6);
  }

  private static String log(String header, IntFunction<String> lines) {
    return IntStream.rangeClosed(1, PACKETS)
        .mapToObj(lines)
        .collect(Collectors.joining("", header + "\n", ""));
  }

  private static String arrivals(long firstCounter, long modulus) {
    return log(
        "time,seq,rssi",
        n ->
            isLost(n)
                ? ""
                : time(n) + "," + (firstCounter + n) % modulus + ",-" + (60 + n % 9) + "\n");
  }

  private static String ping(boolean outstanding, double tripMs) {
    return log(
        "PING 127.0.0.1 (127.0.0.1) 56(84) bytes of data.",
        n ->
            (outstanding && (isLost(n) || tripMs > 25)
                    ? "[%s] no answer yet for icmp_seq=%s\n".formatted(time(n + 1), n)
                    : "")
                + (isLost(n)
                    ? "[%s] From 127.0.0.1 icmp_seq=%s Destination Host Unreachable\n"
                        .formatted(time(n + 120), n)
                    : "[%s] 64 bytes from 127.0.0.1: icmp_seq=%s ttl=64 time=%s ms\n"
                        .formatted(Numbers.fixed(sentS(n) + tripMs / 1e3, 6), n, tripMs)));
  }

  static Stream<String> forms() {
    return Stream.of(
        log(
            "timestamp,seq,received",
            n -> time(n) + "," + n + (isLost(n) ? ",False\n" : ",True\n")),
        log("Time (ms);Lost", n -> Math.round(1e3 * sentS(n)) + (isLost(n) ? ";1\n" : ";0\n")),
        log("time,ok", n -> Math.round(1e6 * sentS(n)) + (isLost(n) ? ",0\n" : ",1\n")),
        arrivals(0, 1L << 32),
        arrivals(0, 256),
        arrivals(65_000, 65_536),
        arrivals((1L << 32) - 9, 1L << 32),
        ping(true, 2),
        ping(false, 2),
        ping(true, 180));
  }

  @ParameterizedTest
  @MethodSource("forms")
  void eachFormGivesThePacketsThatWereSent(String text) throws IOException {
    List<Packet> packets = read(text);

    assertThat(packets).hasSize(PACKETS);
    for (int n = 1; n <= PACKETS; n++) {
      assertThat(packets.get(n - 1).lost()).as("packet %s", n).isEqualTo(isLost(n));
      assertThat(packets.get(n - 1).timeS()).isCloseTo(sentS(n), within(1e-5));
    }
  }

  @ParameterizedTest
  @MethodSource("forms")
  void aLogThatIsCutAnywhereInItsLastLineKeepsTheRestAndInventsNothing(String text)
      throws IOException {
    List<Packet> whole = read(text);
    for (int end = text.lastIndexOf('\n', text.length() - 2) + 2; end < text.length(); end++) {
      List<Packet> packets = read(text.substring(0, end));

      assertThat(packets.size()).isBetween(PACKETS - 1, PACKETS);
      assertThat(packets.stream().filter(Packet::lost).count())
          .as(text.substring(end - 30, end))
          .isEqualTo(whole.stream().filter(Packet::lost).count());
    }
    assertThat(warnings).anyMatch(warning -> warning.contains("cut off"));
  }

  @Test
  void pingsBeforeTheFirstReplyAndAfterTheLastAreLost() throws IOException {
    List<Packet> packets =
        read(
            """
            PING host (127.0.0.1) 56(84) bytes of data.
            [13.001] 64 bytes from 127.0.0.1: icmp_seq=3 ttl=64 time=1 ms
            [14.001] 64 bytes from 127.0.0.1: icmp_seq=4 ttl=64 time=1 ms
            [14.500] 64 bytes from 127.0.0.1: icmp_seq=4 ttl=64 time=500 ms (DUP!)

            --- host ping statistics ---
            7 packets transmitted, 2 received, +1 duplicates, 71.4286% packet loss, time 6000ms
            """);

    assertThat(packets)
        .extracting(Packet::lost)
        .containsExactly(true, true, false, false, true, true);
    assertThat(packets)
        .extracting(packet -> Math.round(packet.timeS()))
        .containsExactly(11L, 12L, 13L, 14L, 15L, 16L);
  }

  @Test
  void eachLinkHasItsCounterAndLateOrRepeatedPacketsAreNoLosses() throws IOException {
    List<Packet> packets =
        read(
            "time,seq,link\n"
                + "1,1,a:c\n"
                + "1,70,b:c\n"
                + "2,2,a:c\n"
                + "2,71,b:c\n"
                + "2.1,71,b:c\n"
                + "4,4,a:c\n"
                + "4,73,b:c\n"
                + "4.1,3,a:c\n"
                + "5,5,a:c\n");

    assertThat(packets)
        .hasSize(9)
        .filteredOn(Packet::lost)
        .singleElement()
        .extracting(Packet::link)
        .isEqualTo("b:c");
  }

  @Test
  void aWrapDuringAnOutageIsNamed() throws IOException {
    read(arrivals(0, 1 << 16));
    assertThat(warnings).noneMatch(warning -> warning.contains("wrapped"));
    read(arrivals(0, 256));
    assertThat(warnings).anyMatch(warning -> warning.contains("wrapped"));
  }

  @Test
  void aPingLogWithoutItsEarlyLinesBeginsWhereItDoes() throws IOException {
    String trimmed = ping(true, 2).replaceFirst("(?s)\n.*icmp_seq=900 [^\n]*", "");

    assertThat(read(trimmed)).hasSize(100);
  }

  @Test
  void rowsOutOfOrderAreNoGaps() throws IOException {
    assertThat(read("time,seq,ok\n1,1,1\n2,2,1\n3,3,1\n4,4,1\n7,7,1\n8,8,1\n5,5,1\n6,6,1\n"))
        .hasSize(8);
    assertThat(warnings).isEmpty();
  }

  @Test
  void unevenTrafficGetsAWarning() throws IOException {
    read(arrivals(0, 1 << 16));
    assertThat(warnings).noneMatch(warning -> warning.contains("unevenly"));
    read("time,seq\n0,1\n1,2\n1.1,3\n5,4\n5.2,5\n9,7\n");
    assertThat(warnings).anyMatch(warning -> warning.contains("unevenly"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
              time,seq~1,500~2,501~3,0~4,1 | log:4: the counter goes from 501 to 0
              time,seq~1,1~2,2~3,9000~4,4 | log:4: the counter goes from 2 to 9000
              time,seq~1,10~2,20~3,30 | cannot be placed
              time,seq~1,1~2,2.5 | log:3: seq: a counter is a whole number
              time,seq,crc~1,1,1~2,2,0~4,4,1 | the column crc may say
              time,seq,status~1,1,fine~2,2,timeout | the column status may say
              time,seq,check~1,1,good~2,2,bad~4,4,good | the column check may say
          time,seq,crc_errors~1,1,0~2,2,3~4,4,5 | the column crc_errors may say
          time,seq,dropped~1,1,0~2,2,0~3,3,0~5,5,0 | seq has gaps
          time,seq,ok~1,1,1~2,2,1~3,3,1~5,5,1 | ok marks none as lost
          time,seq~1,248~2,249~3,0 | log:4: the counter goes from 249 to 0
          time,seq~1,254~2,255~3,1 | log:4: the counter goes from 255 to 1
          time,received,lost~1,1,0 | both received and lost
              tx_time,rx_time,ok~1,1,1 | both tx_time and rx_time
              time,ok~1,1~2,~3,1 | log:3: ok
              time,ok~1,1~2, | log:3: ok
              time,rssi~1,-70 | time and ok, or time and seq
              64 bytes from 127.0.0.1: icmp_seq=1 ttl=64 time=1 ms | log:1: this reply has no time
              PING a~PING b | log:2: a second run
              PING a | no reply
          """)
  void aLogThatCouldBeMisreadIsRefused(String text, String message) {
    assertThatThrownBy(() -> read(text.replace('~', '\n') + "\n"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aDamagedLogIsReadOrRefused() throws IOException {
    var random = new Random(28);
    List<String> forms = forms().map(text -> text.substring(0, 600)).toList();
    int refused = 0;
    for (int i = 0; i < 1000; i++) {
      Path log =
          Files.write(
              folder.resolve("log"),
              Damage.of(forms.get(i % forms.size()).getBytes(UTF_8), random));
      try {
        PacketLog.read(log, warnings::add);
      } catch (InputException expected) {
        refused++;
      }
    }
    assertThat(refused).isBetween(100, 900);
  }

  private List<Packet> read(String text) throws IOException {
    return PacketLog.read(Files.writeString(folder.resolve("log"), text), warnings::add).packets();
  }
}
