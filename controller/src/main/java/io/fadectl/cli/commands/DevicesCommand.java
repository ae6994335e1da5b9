package io.fadectl.cli.commands;

import io.fadectl.cli.console.ExitCode;
import io.fadectl.cli.help.Task;
import io.fadectl.cli.help.Usage;
import io.fadectl.cli.options.Subcommand;
import io.fadectl.device.Drivers;
import io.fadectl.formats.attenuators.DescribedDriver;
import io.fadectl.instruments.parts.SounderParts;
import io.fadectl.transport.SerialLibrary;
import java.io.IOException;
import java.util.Comparator;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

@Usage(
    task = Task.SET_UP,
    summary = "List the drivers and serial ports",
    examples = "fadectl devices",
    page = "instruments.md")
@Command(name = "devices", description = "Lists the drivers and this machine's serial ports.")
public final class DevicesCommand extends Subcommand {
  private static final String ROW = "  %-38s %s%n";

  @Override
  public Integer call() {
    print("Drivers:");
    Drivers.all().values().stream()
        .sorted(Comparator.comparing(DescribedDriver.class::isInstance))
        .forEach(driver -> out().printf(ROW, driver.example(), driver.summary()));
    print("\nParts of a sounder:");
    Stream.of(SounderParts.values())
        .forEach(part -> out().printf(ROW, part.example(), part.summary()));
    try {
      Map<String, String> ports = SerialLibrary.ports();
      print("\nSerial ports:" + (ports.isEmpty() ? " none found" : ""));
      ports.forEach((path, description) -> print("  " + path + "  " + description));
    } catch (IOException e) {
      warn("serial ports are not listed: " + e.getMessage());
    }
    return ExitCode.OK;
  }
}
