package io.fadectl.instruments.parts;

import static java.util.Objects.requireNonNull;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceException;
import io.fadectl.device.DeviceUri;
import io.fadectl.instruments.Dialogue;
import io.fadectl.instruments.minicircuits.MiniCircuitsTransport;
import io.fadectl.notation.Words;
import io.fadectl.sounder.Switch;
import io.fadectl.time.Times;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A switch of the RC series. A box may hold several, which have letters from A. */
final class MiniCircuitsSwitch implements Switch {
  static final List<String> OPTIONS = MiniCircuitsTransport.optionsWith("type", "switch");

  enum SwitchType {
    SPDT(2),
    SP4T(4),
    SP6T(6),
    SP8T(8);

    final int ports;

    SwitchType(int ports) {
      this.ports = ports;
    }

    static SwitchType of(DeviceUri uri) {
      return uri.option("type", text -> Words.choice(text, SwitchType.class)).orElse(SP8T);
    }
  }

  private final DeviceUri uri;
  private final MiniCircuitsTransport box;
  private final SwitchType type;
  private final char letter;

  /** Reading back takes as long as switching, so each port is read back only the first time. */
  private final Set<Integer> portsRead = new HashSet<>();

  /** A box with a single SP8T takes its commands without a letter. */
  private boolean lettered;

  private volatile boolean unreadable;
  private @Nullable Dialogue dialogue;

  MiniCircuitsSwitch(DeviceUri uri, DeviceContext context) {
    uri.allowOnly(OPTIONS);
    this.uri = uri;
    box = new MiniCircuitsTransport(uri, context);
    type = SwitchType.of(uri);
    Optional<String> stated = uri.option("switch", text -> text.toUpperCase(Locale.ROOT));
    if (!stated.orElse("A").matches("[A-H]")) {
      throw uri.error("switch: expected a letter from A to H");
    }
    letter = stated.orElse("A").charAt(0);
    lettered = type != SwitchType.SP8T || stated.isPresent();
  }

  @Override
  public String connect() throws DeviceException {
    dialogue = box.open(Times.SECOND);
    return "Mini-Circuits " + box.logIn(dialogue);
  }

  @Override
  public void requirePorts(int count) {
    if (count > type.ports) {
      throw new InputException(
              Message.of("%s ports are needed, and it has %s", count, type.ports)
                  .remedy("pick fewer links with %s", Setting.LINKS))
          .at(uri.toString());
    }
  }

  @Override
  public void select(int port) throws DeviceException {
    Dialogue line = requireNonNull(dialogue);
    String reply = line.query(command(port));
    if (!MiniCircuitsTransport.isDone(reply)
        && type == SwitchType.SP8T
        && letter == 'A'
        && portsRead.isEmpty()) {
      // Both forms mean the first switch, and the box takes only one of them.
      lettered = !lettered;
      reply = line.query(command(port));
    }
    if (!MiniCircuitsTransport.isDone(reply)) {
      throw line.failure(
          "the switch answers " + Words.quote(reply) + ", and not 1; check type= and switch=");
    }
    if (portsRead.add(port)) {
      readBack(line, port);
    }
  }

  @Override
  public List<String> unconfirmed() {
    return unreadable
        ? List.of("the position of " + uri + ", which it does not read back")
        : List.of();
  }

  @Override
  public void close() {
    if (dialogue != null) {
      dialogue.close();
    }
  }

  private String command(int port) {
    return type == SwitchType.SPDT ? "SET" + letter + "=" + (port - 1) : state() + ":" + port;
  }

  private String state() {
    return lettered ? type.name() + letter + ":STATE" : ":SP8T:STATE";
  }

  /** SWPORT? has a bit for each SPDT, with A lowest. */
  private void readBack(Dialogue line, int port) throws DeviceException {
    String reply = line.query(type == SwitchType.SPDT ? "SWPORT?" : state() + "?");
    if (!reply.matches("\\d{1,3}")) {
      unreadable = true;
      return;
    }
    int state = Integer.parseInt(reply);
    int found = type == SwitchType.SPDT ? 1 + ((state >> (letter - 'A')) & 1) : state;
    if (found != port) {
      throw line.failure("the switch is on port " + found + ", and not on " + port);
    }
  }
}
