package io.fadectl.device;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.InputException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeviceUriTest {
  @Test
  void readsItsParts() {
    DeviceUri uri = DeviceUri.parse("SERIAL:///dev/my port?Baud=9600&file=D:\\a+b%26c");
    assertThat(List.of(uri.scheme(), uri.path())).containsExactly("serial", "/dev/my port");
    assertThat(uri.wholeOption("baud", 1, 10_000)).contains(9600);
    assertThat(uri.option("file", text -> text)).contains("D:\\a+b&c");
  }

  @ParameterizedTest
  @CsvSource({"tcp://:5, 127.0.0.1, 5", "tcp://[::1]:80/, ::1, 80", "tcp://bench_7, bench_7, 23"})
  void anAddressIsLoopbackUnlessAHostIsGiven(String text, String host, int port) {
    assertThat(DeviceUri.parse(text).address(OptionalInt.of(23)))
        .isEqualTo(InetSocketAddress.createUnresolved(host, port));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "/dev/ttyUSB0 | not a device URI",
        "tpc://a:1 | unknown scheme 'tpc'",
        "tcp://a | the port is missing",
        "tcp://a:70000 | port: '70000' is out of range",
        "sim:?qeue=5 | did you mean 'queue'?",
        "sim:?queue=5&queue=6 | is repeated",
        "sim:?drop=5s | expected LENGTH@START",
        "serial://dev/ttyS0 | three slashes",
        "serial:///dev/x?baud=fast | baud: 'fast' is not a number"
      })
  void refusesAWrongUriWithoutTouchingAnything(String text, String message) {
    assertThatThrownBy(() -> Drivers.device(DeviceUri.parse(text), DeviceContext.system()))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }
}
