package io.fadectl.instruments;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.Docs;
import io.fadectl.Profiles;
import io.fadectl.ScriptedUnit;
import io.fadectl.Witness;
import io.fadectl.cli.Cli;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceException;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.Drivers;
import io.fadectl.device.FrameRange;
import io.fadectl.device.ImmediateDevice;
import io.fadectl.device.RunSetup;
import io.fadectl.device.SafeState;
import io.fadectl.instruments.parts.SimulatedCabling;
import io.fadectl.instruments.parts.SounderParts;
import io.fadectl.run.schedule.LiveRun;
import io.fadectl.sim.DeviceObserver;
import io.fadectl.sounder.Switch;
import io.fadectl.time.NanoClock;
import io.fadectl.time.Period;
import io.fadectl.time.Times;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The attenuators' drivers, against their simulations and against the lines that sources show. */
class AttenuatorTest {
  private static final String PASSWORD = "Tr0ub4dor&3";
  private static final String UNRECOGNISED =
      "-99 Unrecognized Command. Model: RCDAT-6000-90   \t\t SN=11407310057";

  @TempDir Path folder;
  private Path passwordFile;
  private final List<String> transcript = new ArrayList<>();
  private final DeviceContext context = new DeviceContext(NanoClock.system(), transcript::add);
  private final Map<String, String> settings = new ConcurrentHashMap<>();

  @BeforeEach
  void writePassword() throws Exception {
    passwordFile = Files.writeString(folder.resolve("password"), PASSWORD + "\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"minicircuits", "minicircuits-switch"})
  void anUnrecognisedCommandIsNotAnIdentity(String scheme) throws Exception {
    try (var unit = new ScriptedUnit("\n", "\r\n", command -> UNRECOGNISED + "\r\n")) {
      assertThat(Cli.run("probe", unit.uri(scheme)).expect(3).err()).contains("':MN?' with -99");
    }
  }

  /** The body has no length, and the target's last question mark matters. */
  @Test
  void overHttpACommandIsTheTargetAfterThePassword() throws Exception {
    UnaryOperator<String> page =
        request -> "HTTP/1.0 200 OK\r\n\r\n" + rcdat(request.split("[; ]", -1)[2]);
    try (var unit = new ScriptedUnit("", "\r\n\r\n", page)) {
      play(unit.uri("minicircuits") + "?protocol=http&password-file=" + passwordFile, 1);

      assertThat(unit.received)
          .map(request -> request.lines().findFirst().orElseThrow())
          .containsSubsequence(
              "GET /PWD=Tr0ub4dor&3;:MN? HTTP/1.1",
              "GET /PWD=Tr0ub4dor&3;:HOP:MODE:OFF HTTP/1.1",
              "GET /PWD=Tr0ub4dor&3;:SETATT=20 HTTP/1.1",
              "GET /PWD=Tr0ub4dor&3;:SETATT=90 HTTP/1.1");
    }
  }

  @Test
  void aRacksChannelsAreCountedThroughItsBlocks() throws Exception {
    var witness = new Witness();
    String blocks = "&blocks=01-02,06";
    try (var rack = LiveRun.simulate("minicircuits://:0?protocol=http" + blocks, witness)) {
      play(rack.uri() + blocks, 10);
      assertThatThrownBy(() -> play(rack.uri() + "&blocks=01-03", 1))
          .hasMessageContaining("':03:CHAN:4:ATT?': that block does not answer");
    }

    assertThat(transcript)
        .map(line -> line.replaceFirst(".*? ", ""))
        .containsSubsequence("> :HOP:MASTERMODE:OFF", "> :06:CHAN:2:SETATT:20", "< :06:1");
    assertThat(witness.frames.get(0L)[2 * 9]).isEqualTo(0.1f);
  }

  @Test
  void aSettingThatReadsBackDifferentSpoilsTheRunAndAMuteThatDoesIsNotConfirmed() throws Exception {
    UnaryOperator<String> stuck = command -> (command.equals(":ATT?") ? "3.0" : rcdat(command));
    try (var unit = new ScriptedUnit("\n", "\r\n", command -> stuck.apply(command) + "\n\r");
        ImmediateDevice device = apply(unit.uri("minicircuits"), 1)) {
      assertThatThrownBy(device::enterSafeState).hasMessageContaining("90 dB and reads 3 dB");
      assertThat(device.alarms()).singleElement().asString().contains("20 dB and reads 3 dB");
    }
  }

  @ParameterizedTest
  @CsvSource({"?channels=2, has 1 channel", "?max=95dB, goes only to 90 dB"})
  void optionsBeyondTheUnitAreRefusedBeforeAnySetting(String option, String message)
      throws Exception {
    try (var unit = new ScriptedUnit("\n", "\r\n", command -> rcdat(command) + "\r\n")) {
      assertThatThrownBy(() -> play(unit.uri("minicircuits") + option, 1))
          .hasMessageContaining(message);
    }
    assertThat(settings).isEmpty();
  }

  @Test
  void eachSwitchOfABoxKeepsItsLetter() throws Exception {
    DeviceUri listen = DeviceUri.parse("minicircuits-switch://:0?switch=A,B&protocol=http");
    try (var box = SounderParts.MINICIRCUITS_SWITCH.simulate(listen, new SimulatedCabling())) {
      for (String option : List.of("", "&switch=B")) {
        try (Switch end =
            SounderParts.create(DeviceUri.parse(box.uri() + option), Switch.class, context)) {
          end.connect();
          end.select(option.isEmpty() ? 3 : 8);
          assertThat(end.unconfirmed()).isEmpty();
        }
      }
    }

    assertThat(transcript)
        .map(line -> line.replaceFirst(".*? ", ""))
        .containsSubsequence("> SP8TA:STATE:3", "< 1", "> SP8TA:STATE?", "< 3")
        .containsSubsequence("> SP8TB:STATE:8", "< 1", "> SP8TB:STATE?", "< 8");
  }

  @Test
  void aSecondSwitchIsNotMistakenForTheOnlyOne() throws Exception {
    DeviceUri listen = DeviceUri.parse("minicircuits-switch://:0");
    try (var box = SounderParts.MINICIRCUITS_SWITCH.simulate(listen, new SimulatedCabling());
        Switch end =
            SounderParts.create(DeviceUri.parse(box.uri() + "?switch=B"), Switch.class, context)) {
      end.connect();
      assertThatThrownBy(() -> end.select(2)).hasMessageContaining("check type= and switch=");
    }
  }

  /** It offers to echo, which must be declined, and then echoes all the same. */
  @Test
  void anAdauraOnTelnetIsLoggedInTo() throws Exception {
    UnaryOperator<String> adaura =
        line -> {
          if (line.startsWith("set 2 ")) {
            settings.put("2", line.substring(6) + ".0");
            return "Channel 2 successfully set to " + settings.get("2") + "\r\n";
          }
          return line.equals("status")
              ? "Channel 1: 0.0\r\nChannel 2: " + settings.getOrDefault("2", "0.0") + "\r\n"
              : line + (line.endsWith("admin") ? "\r\nPassword: " : "\r\n");
        };
    try (var unit = new ScriptedUnit("\u00ff\u00fb\u0001Login: ", "\n", adaura)) {
      play(unit.uri("adaura") + "?gap=0s&password-file=" + passwordFile, 2);

      assertThat(unit.received)
          .startsWith("\u00ff\u00fe\u0001admin", PASSWORD)
          .containsSubsequence("set 2 20", "set 2 95");
    }
    assertThat(transcript).noneMatch(line -> line.contains(PASSWORD));
  }

  /** The token is "lab:Tr0ub4dor&3" in Base64. The unit repeats what it is sent. */
  @ParameterizedTest
  @CsvSource({"false, ''", "true, bGFiOlRyMHViNGRvciYz"})
  void anAdauraOnHttpGetsItsCommandsAsScriptsWriteThem(boolean hasLogin, String token)
      throws Exception {
    UnaryOperator<String> adaura =
        request -> {
          String[] words = request.split(" ", -1)[1].split("\\+", -1);
          String body = "Channel 1: 0.0\r\nChannel 2: " + settings.getOrDefault("2", "0.0");
          if (words[0].equals("/execute.php?SET")) {
            settings.put(words[1], words[2]);
            body = "Channel " + words[1] + " successfully set to " + words[2];
          }
          return "HTTP/1.1 200 OK\r\n\r\n" + (hasLogin ? token + PASSWORD + "\r\n" : "") + body;
        };
    try (var unit = new ScriptedUnit("", "\r\n\r\n", adaura)) {
      String login = hasLogin ? "&user=lab&password-file=" + passwordFile : "";
      play(unit.uri("adaura") + "?protocol=http&gap=0s" + login, 2);

      assertThat(unit.received)
          .allMatch(request -> request.contains("\r\nAuthorization: Basic " + token) == hasLogin)
          .map(request -> request.split(" ", -1)[1])
          .containsSubsequence(
              "/execute.php?STATUS", "/execute.php?SET+2+20", "/execute.php?SET+2+95");
    }
    assertThat(transcript).noneMatch(line -> line.contains(PASSWORD) || line.contains("bGFi"));
  }

  @ParameterizedTest
  @CsvSource({"false, add password-file=FILE", "true, check user= and the password"})
  void aLoginThatAnAdauraRefusesOverHttpIsTriedOnce(boolean hasLogin, String advice)
      throws Exception {
    try (var unit = new ScriptedUnit("", "\r\n\r\n", request -> "HTTP/1.1 401 No\r\n\r\n")) {
      String login = hasLogin ? "&password-file=" + passwordFile : "";

      assertThat(Cli.run("probe", unit.uri("adaura") + "?protocol=http" + login).expect(3).err())
          .contains("401", advice)
          .doesNotContain(PASSWORD);
      assertThat(unit.received).hasSize(1);
    }
  }

  @Test
  void aUserThatHttpCouldNotSendIsRefused() {
    String uri = "adaura://:1?protocol=http&user=";

    assertThat(Cli.run("probe", uri + "lab").expect(2).err()).contains("needs the unit's password");
    assertThat(Cli.run("probe", uri + "a:b&password-file=" + passwordFile).expect(2).err())
        .contains("a colon");
  }

  @Test
  void aJfwIsCountedAndEachSettingIsReadBack() throws Exception {
    UnaryOperator<String> jfw =
        command -> {
          String[] words = command.split(" ", -1);
          if (Integer.parseInt(words[1]) > 3) {
            return "Error: no such attenuator\r\n";
          }
          if (words[0].equals("SA")) {
            settings.put(words[1], words[2]);
            return "";
          }
          return "Atten #" + words[1] + " = " + settings.getOrDefault(words[1], "0") + "dB\r\n";
        };
    try (var unit = new ScriptedUnit("Connection Open\r\n", "\r", jfw);
        ImmediateDevice device = apply(unit.uri("jfw"), 3)) {
      assertThat(device.limits().channels()).isEqualTo(3);
      assertThat(device.unconfirmed()).containsExactly("that the unit goes to 127 dB");
      device.enterSafeState();

      assertThat(device.unconfirmed()).isEmpty();
      assertThat(unit.received).containsSequence("SA 3 20", "RA 3").contains("SA 3 127");
    }
  }

  @Test
  void aWeinschelGivesItsOwnRangeThroughEchoesAndPrompts() throws Exception {
    UnaryOperator<String> weinschel =
        command -> {
          if (command.startsWith("ATTN 2 ")) {
            settings.put("2", command.substring(7));
          }
          String reply =
              switch (command) {
                case "RFCONFIG? CHAN" -> "4\r\n";
                case "RFCONFIG? ATTN 1" -> "4205-95.5, 95.5, 0.5, 0, 0, \"200KHz-6GHz\"\r\n";
                default ->
                    command.startsWith("ATTN?") ? settings.getOrDefault("2", "0") + "\r\n" : "";
              };
          return command + "\r\n" + reply + ">";
        };
    try (var unit = new ScriptedUnit(">", "\r\n", weinschel);
        ImmediateDevice device = apply(unit.uri("weinschel"), 2)) {
      device.enterSafeState();

      assertThat(device.limits().channels()).isEqualTo(4);
      assertThat(device.details()).containsValue("0 to 95.5 dB in steps of 0.5 dB");
      assertThat(unit.received).startsWith("*CLS").containsSubsequence("ATTN 2 20", "ATTN 2 95.5");
    }
  }

  @Test
  void theManualsDescriptionDrivesAUnitThatAcknowledges() throws Exception {
    Path file =
        Files.writeString(
            folder.resolve("make.yaml"), Docs.blocks("attenuators.md", "yaml").get(0));
    UnaryOperator<String> example =
        command -> {
          if (command.endsWith("?")) {
            return settings.getOrDefault(command.substring(0, 4), "0") + "DB\n";
          }
          settings.put(command.substring(0, 4), command.substring(5));
          return "ok\n";
        };
    try (var unit = new ScriptedUnit("", "\n", example)) {
      play(unit.uri("attenuator") + "?description=" + file, 2);

      assertThat(unit.received).endsWith("ATT2 20", "ATT2?", "ATT2 31.5", "ATT2?");
    }
  }

  @Test
  void aCoarserStepThanTheDescriptionsIsAFault() throws Exception {
    try (var unit = LiveRun.simulate("jfw://:0?step=3dB", DeviceObserver.NONE)) {
      assertThatThrownBy(() -> play(unit.uri(), 1))
          .hasMessageContaining("set to 20 dB and reads 21 dB");
    }
  }

  @ParameterizedTest
  @Tag("slow")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "\"SA {channel} {dB}\" | \"SA {channel} {dB};*RST\" | :12: command: 'SA {channel}"
            + " {dB};*RST' has a ;",
        "\"SA {channel} {dB}\" | \"SA {channel} {dB}\\r"
            + "*RST\" | not one short line of printable ASCII",
        "\"SA {channel} {dB}\" | \"SA {chanel} {dB}\" | did you mean '{channel}'?",
        "\"SA {channel} {dB}\" | \"SA 1 {dB}\" | :12: command: {channel} is missing",
        "\"Atten #{channel} = {dB}dB\" | Atten #{channel} = {dB}dB | :15: reply: {dB} is missing",
        "\"Atten #{channel} = {dB}dB\" | {dB} | put it in quotes",
        "step: 1 dB | step: 1 | has no unit",
        "line_end: CR | line_end: NL | none of CR, LF and CRLF"
      })
  void aBadDescriptionIsRefusedWithItsPlace(String good, String bad, String message)
      throws Exception {
    String text = Files.readString(Profiles.ROOT.resolve("profiles/attenuators/jfw.yaml"));
    Path file = Files.writeString(folder.resolve("make.yaml"), text.replace(good, bad));

    assertThat(Cli.run("probe", "attenuator://:1?description=" + file).expect(2).err())
        .contains("make.yaml:", message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "a;:SETATT=0", "secret\r\nX-Header: 1", "secret\u00e9"})
  void aPasswordThatCouldBecomeACommandOrAHeaderIsRefusedUnshown(String password) throws Exception {
    Files.writeString(passwordFile, password);

    assertThat(Cli.run("probe", "minicircuits://:1?password-file=" + passwordFile).expect(2).err())
        .doesNotContain("secret", "SETATT");
  }

  @Test
  @Tag("slow")
  void aPasswordMayComeFromPowerShellOrTheEnvironmentAndItsFileIsNeverOverwritten()
      throws Exception {
    Files.writeString(passwordFile, "\uFEFF" + PASSWORD + "\r\n", UTF_16LE);
    String uri = "minicircuits://:1?password-file=" + passwordFile;

    assertThat(Password.of(DeviceUri.parse(uri), context).map(Password::reveal)).contains(PASSWORD);
    assertThat(Cli.run("probe", "adaura://:1?password-env=FADECTL_ABSENT").expect(2).err())
        .contains("no variable 'FADECTL_ABSENT'");
    Cli.run("probe", uri, "--self-test", "-o", passwordFile).expect(2);
    assertThat(Files.readString(passwordFile, UTF_16LE)).contains(PASSWORD);
  }

  @ParameterizedTest
  @Tag("slow")
  @ValueSource(
      strings = {
        "minicircuits://:0?",
        "minicircuits://:0?protocol=http&",
        "adaura://:0?",
        "adaura://:0?protocol=http&"
      })
  void aPasswordIsInNoOutputBeItRightOrWrong(String listen) throws Exception {
    Path out = Files.createDirectory(folder.resolve("out"));
    Path wrong = Files.writeString(folder.resolve("wrong"), PASSWORD + "x");
    List<String> outputs = new ArrayList<>();
    try (var unit = LiveRun.simulate(listen + "password-file=" + passwordFile, new Witness())) {
      String uri = unit.uri() + (unit.uri().contains("?") ? "&" : "?") + "password-file=";
      Cli.Result run =
          Cli.run(
              "run",
              "self-test",
              "--rate=1Hz",
              "--duration=1s",
              "--device=" + uri + passwordFile,
              "--report=" + out.resolve("report.json"),
              "--record=" + out.resolve("recording"),
              "--transcript=" + out.resolve("transcript"));
      Cli.Result refused = Cli.run("probe", uri + wrong, "--self-test", "-o", out.resolve("test"));
      assertThat(refused.expect(3).err()).containsPattern("check .*the password");
      outputs.addAll(List.of(run.expect(0).toString(), refused.toString()));
    }
    for (String name : List.of("report.json", "recording", "transcript", "test")) {
      outputs.add(Files.readString(out.resolve(name), ISO_8859_1));
    }

    assertThat(outputs).noneMatch(text -> text.contains(PASSWORD));
  }

  @Test
  @Tag("slow")
  void theSelfTestPassesOnEveryNewWayIn() throws Exception {
    String password = "password-file=" + passwordFile;
    // One at a time: each run collects garbage before time zero, which would stall the others.
    for (String address :
        List.of(
            "minicircuits://:0?protocol=http&blocks=01-02&" + password,
            "adaura://:0?" + password,
            "jfw://:0?channels=2",
            "weinschel://:0?channels=2")) {
      assertThat(selfTest(address)).as(address).isEqualTo("passed");
    }
  }

  private String selfTest(String listen) throws Exception {
    Path file = Files.createTempDirectory(folder, "test").resolve("result.json");
    var witness = new Witness();
    try (var unit = LiveRun.simulate(listen, witness)) {
      Cli.run(
          "probe",
          listen.replace(":0?", ":" + LiveRun.port(unit) + "?"),
          "--self-test",
          "-o",
          file);
    }
    assertThat(witness.frames.values())
        .map(frame -> Math.round(20 * Math.log10(frame[0])))
        .containsSubsequence(-10L, -20L, -30L);
    assertThat(witness.silent).isTrue();
    return Cli.json(file).get("result").asText();
  }

  /** An RCDAT-6000-90's reply. */
  private String rcdat(String command) {
    if (command.startsWith(":SETATT=")) {
      settings.put("1", command.substring(8));
      return "1";
    }
    return switch (command) {
      case ":MN?" -> "MN=RCDAT-6000-90";
      case ":ATT?" -> settings.getOrDefault("1", "0.0");
      default -> UNRECOGNISED;
    };
  }

  /** Sets a channel to 20 dB, and mutes it. */
  private void play(String uri, int channel) throws DeviceException {
    try (ImmediateDevice device = apply(uri, channel)) {
      assertThat(device.enterSafeState()).isTrue();
      assertThat(device.alarms()).isEmpty();
    }
  }

  private ImmediateDevice apply(String uri, int channel) throws DeviceException {
    var device = (ImmediateDevice) Drivers.device(DeviceUri.parse(uri), context);
    var path = new RunSetup.Path("a:b", channel, List.of(0.0));
    try {
      device.connect(Times.SECOND);
      device.configure(
          new RunSetup(
              1e9,
              0,
              Period.ofHz(1),
              new FrameRange(0, 1),
              List.of(path),
              1,
              SafeState.MUTE,
              0,
              0));
      device.apply(new float[] {0.1f, 0});
      return device;
    } catch (DeviceException e) {
      device.close();
      throw e;
    }
  }
}
