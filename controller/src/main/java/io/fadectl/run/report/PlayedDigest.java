package io.fadectl.run.report;

import io.fadectl.Digests;
import io.fadectl.notation.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The digest of a run's frames together with all that sets the levels at the radios: offsets,
 * calibration, back-off, rounding and noise. If nothing does, it is that of the frames. Users store
 * it, so it must never change.
 */
final class PlayedDigest {
  /** The option of a playback device's URI by which its files are played louder or softer. */
  private static final Pattern GAIN = Pattern.compile("(?i)[?&]gain=([^&]*)");

  private PlayedDigest() {}

  /** Null if a device's frames have no digest. */
  static @Nullable String of(String digest, List<DeviceReport> devices, List<RadioReport> radios) {
    List<String> parts = new ArrayList<>();
    for (DeviceReport device : devices) {
      String sent = device.digests().sentDigest();
      if (sent == null && device.kind() != DeviceKind.SOFTWARE) {
        return null;
      }
      if (sent != null && !sent.equals(device.digests().digest())) {
        parts.add(sent);
      }
      GAIN.matcher(device.uri())
          .results()
          .forEach(gain -> parts.add("gain " + gain.group(1).replace(" ", "")));
      for (DeviceReport.Snr noise : device.noise()) {
        parts.add(String.join(" ", noise.link(), text(noise.snrDb()), text(noise.bandwidthHz())));
      }
    }
    for (RadioReport radio : radios) {
      if (radio.levels().noisePowerDb() != null) {
        parts.add(radio.node() + " " + text(radio.levels().noisePowerDb()));
      }
    }
    return parts.isEmpty() ? digest : Digests.ofText(digest + "\n" + String.join("\n", parts));
  }

  private static String text(@Nullable Double value) {
    return value == null ? "" : Numbers.format(value, 9);
  }
}
