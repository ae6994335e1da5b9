package io.fadectl.instruments.parts;

import static io.fadectl.instruments.CommandSet.NUMBER;
import static io.fadectl.instruments.CommandSet.require;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import io.fadectl.device.DeviceUri;
import io.fadectl.instruments.CommandSet;
import io.fadectl.instruments.TextInstrument;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.DoubleStream;

/** A PNA or a ZNB. Each knows only its own dialect, and starts out big-endian and in text. */
final class SimulatedAnalyser extends TextInstrument {
  private static final String CONFLICT = "-221,\"Settings conflict\"";

  private final CommandSet commands;
  private final Set<String> traces = new HashSet<>();
  private boolean selected;
  private boolean armed;
  private boolean binary;
  private ByteOrder order = ByteOrder.BIG_ENDIAN;
  private double startHz = 1e9;
  private double stopHz = 2e9;
  private int points = 201;
  private double[] data = {};

  SimulatedAnalyser(boolean pna, DeviceUri uri, Rack rack) {
    super(uri, List.of(), 0);
    commands =
        new CommandSet(
            "Simulated," + (pna ? "PNA" : "ZNB") + ",0,fadectl", "SYST:ERR\\?", "+0,\"No error\"");
    commands.query("\\*OPC\\?", match -> "1");
    commands.set(
        pna ? "CALC1:PAR:EXT '(\\w+)',S21" : "CALC1:PAR:SDEF '(\\w+)','S21'",
        match -> require(traces.add(match.group(1)) || !pna, CONFLICT));
    commands.set("CALC1:PAR:SEL '(\\w+)'", match -> selected = traces.contains(match.group(1)));
    commands.set(
        "SENS1:FREQ:STAR " + NUMBER, match -> startHz = Double.parseDouble(match.group(1)));
    commands.set("SENS1:FREQ:STOP " + NUMBER, match -> stopHz = Double.parseDouble(match.group(1)));
    commands.set("SENS1:SWE:POIN " + NUMBER, match -> points = CommandSet.index(match, 1, 100_001));
    commands.set("(?:SENS1:BAND|SOUR:POW) " + NUMBER, match -> {});
    commands.set(pna ? "TRIG:SOUR IMM" : "INIT:CONT OFF", match -> armed = true);
    commands.set(
        "FORM (REAL,32|ASC(?:,0)?)", match -> binary = match.group(1).equalsIgnoreCase("REAL,32"));
    commands.set(
        "FORM:BORD (NORM|SWAP)",
        match ->
            order = match.group(1).equalsIgnoreCase("SWAP") ? LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    commands.set(
        pna ? "SENS1:SWE:MODE SING" : "INIT1:IMM",
        match -> {
          require(armed, CONFLICT);
          data = rack.measure(startHz, stopHz, points);
        });
    commands.query(pna ? "CALC1:DATA\\? SDATA" : "CALC1:DATA\\? SDAT", match -> transfer());
  }

  @Override
  protected String answer(String line) {
    return commands.executeLine(line);
  }

  private String transfer() {
    require(selected && data.length > 0, CONFLICT);
    if (!binary) {
      return DoubleStream.of(data)
          .mapToObj(value -> String.format(Locale.ROOT, "%+.11E", value))
          .collect(joining(","));
    }
    ByteBuffer bytes = ByteBuffer.allocate(4 * data.length).order(order);
    DoubleStream.of(data).forEach(value -> bytes.putFloat((float) value));
    String length = Integer.toString(bytes.capacity());
    return "#" + length.length() + length + new String(bytes.array(), ISO_8859_1);
  }
}
