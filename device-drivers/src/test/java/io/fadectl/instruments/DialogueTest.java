package io.fadectl.instruments;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceException;
import io.fadectl.time.Times;
import io.fadectl.time.VirtualClock;
import io.fadectl.transport.Connection;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The line layer against scripted replies, which arrive one byte at a time on a virtual clock. */
class DialogueTest {
  private final VirtualClock clock = new VirtualClock();
  private final List<String> written = new ArrayList<>();
  private final List<String> transcript = new ArrayList<>();
  private final ArrayDeque<String> script = new ArrayDeque<>();
  private final StringBuilder arriving = new StringBuilder();

  /** Each write lets the script's next entry arrive. */
  private final Connection line =
      new Connection() {
        @Override
        public void write(byte[] bytes, int length) {
          written.add(new String(bytes, 0, length, US_ASCII));
          arriving.append(Objects.toString(script.poll(), ""));
        }

        @Override
        public int read(byte[] into, long timeoutNs) {
          if (arriving.length() == 0) {
            clock.parkUntil(clock.nowNs() + timeoutNs);
            return 0;
          }
          into[0] = (byte) arriving.charAt(0);
          arriving.deleteCharAt(0);
          return 1;
        }

        @Override
        public boolean congested() {
          return false;
        }

        @Override
        public void close() {}
      };

  private final Dialogue dialogue =
      new Dialogue(line, "unit", "\n", new DeviceContext(clock, transcript::add));

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n", "\n\r"})
  void takesAnyLineEndAndSendsExactlyOne(String end) throws DeviceException {
    script.addAll(List.of("1" + end, "2" + end));
    assertThat(List.of(dialogue.query("A?"), dialogue.query("B?"))).containsExactly("1", "2");
    assertThat(written).containsExactly("A?\n", "B?\n");
    assertThat(transcript).containsExactly("unit > A?", "unit < 1", "unit > B?", "unit < 2");
  }

  @Test
  void halfAReplyIsAnErrorThatShowsIt() {
    script.add("12");
    assertThatThrownBy(() -> dialogue.query("A?"))
        .hasMessage("'A?': no complete reply within 700 ms; got '12'");
    assertThatThrownBy(() -> dialogue.query("B?"))
        .hasMessageContaining("'A?' is still outstanding");
  }

  @Test
  void aLateReplyNeverAnswersTheNextQuestion() throws DeviceException {
    script.addAll(
        List.of("Maker,Model\n", "", "late\nMaker,Model\n", "0,\"No error\"\n", "mine\n"));
    Scpi scpi = Scpi.raw(dialogue);
    scpi.identify();
    assertThatThrownBy(() -> scpi.query("A?")).hasMessageContaining("'A?': no reply");
    assertThat(scpi.query("B?")).isEqualTo("mine");
  }

  @Test
  void aRejectedQueryIsExplainedFromTheErrorQueue() throws DeviceException {
    script.addAll(
        List.of(
            "Maker,Model\n", "", "Maker,Model\n", "-100,\"Command error\"\n", "+0,\"No Error\"\n"));
    Scpi scpi = Scpi.raw(dialogue);
    scpi.identify();
    assertThatThrownBy(() -> scpi.query("A?"))
        .hasMessage("'A?': the instrument reports -100,\"Command error\"");
  }

  @Test
  void aPromptEndsAReplyAndAnEchoIsNoPartOfIt() throws DeviceException {
    script.add("A?\r\n\r\n7\r\nvertex >");
    dialogue.send("A?");
    assertThat(dialogue.readToPrompt(Pattern.compile("vertex ?>$"), Times.SECOND))
        .containsExactly("7");
  }

  @Test
  void aBlockMayHoldLineEnds() throws DeviceException {
    script.addAll(List.of("#204\n\r\u00ff\n\n", "next\n"));
    assertThat(Scpi.raw(dialogue).queryBlock("DATA?")).containsExactly(10, 13, 255, 10);
    assertThat(dialogue.query("B?")).isEqualTo("next");
  }

  @ParameterizedTest
  @ValueSource(strings = {"de-DE", "nl-NL", "ar-EG"})
  void numbersAreTheSameInEveryLocale(String tag) throws DeviceException {
    Locale usual = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag(tag));
    try {
      assertThat(DoubleStream.of(30e-9, 3.5e9, -0.25).mapToObj(Scpi::format))
          .containsExactly("0.00000003", "3500000000", "-0.25");
      assertThat(dialogue.number("+1.200000E+03")).isEqualTo(1200);
    } finally {
      Locale.setDefault(usual);
    }
  }
}
