package io.fadectl.cli;

import io.fadectl.device.Driver;
import io.fadectl.device.Drivers;
import io.fadectl.transport.SerialLibrary;
import java.io.IOException;
import java.util.Collection;
import java.util.Map;
import picocli.CommandLine.Command;

@Command(name = "devices", description = "Lists the drivers and this machine's serial ports.")
final class DevicesCommand extends Subcommand {
  @Override
  public Integer call() {
    Collection<Driver> drivers = Drivers.all().values();
    int width = drivers.stream().mapToInt(driver -> driver.example().length()).max().orElse(0);
    out().println("Drivers:");
    for (Driver driver : drivers) {
      out()
          .println(
              "  "
                  + driver.example()
                  + " ".repeat(width + 2 - driver.example().length())
                  + driver.summary());
    }
    try {
      Map<String, String> ports = SerialLibrary.ports();
      out().println("\nSerial ports:" + (ports.isEmpty() ? " none found" : ""));
      ports.forEach((path, description) -> out().println("  " + path + "  " + description));
    } catch (IOException e) {
      warn("serial ports are not listed: " + e.getMessage());
    }
    return Main.CLEAN;
  }
}
