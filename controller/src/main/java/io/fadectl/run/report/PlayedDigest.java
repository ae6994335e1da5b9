package io.fadectl.run.report;

import static java.util.stream.Collectors.joining;

import io.fadectl.Digests;
import io.fadectl.frames.FrameSequence;
import io.fadectl.frames.LinkDescription;
import io.fadectl.notation.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The digest of a run's frames together with what else decides what the radios meet: the links'
 * delays, the update rate, offsets, calibration, back-off, rounding and noise. It never equals the
 * frames' own. Users store it, so it must never change.
 */
final class PlayedDigest {
  /** The option of a playback device's URI by which its files are played louder or softer. */
  private static final Pattern GAIN = Pattern.compile("(?i)[?&]gain=([^&]*)");

  private PlayedDigest() {}

  /** Null if a device's frames have no digest. */
  static @Nullable String of(RunReport report, FrameSequence channel) {
    String digest = report.digests().digest();
    if (digest == null) {
      return null;
    }
    List<String> parts = new ArrayList<>(List.of(digest, text(report.settings().updateRateHz())));
    for (LinkDescription link : channel.links()) {
      parts.add(
          link.name()
              + link.taps().stream().map(tap -> " " + text(tap.delayNs())).collect(joining()));
    }
    for (DeviceReport device : report.devices()) {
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
    for (RadioReport radio : report.radios()) {
      if (radio.levels().noisePowerDb() != null) {
        parts.add(radio.node() + " " + text(radio.levels().noisePowerDb()));
      }
    }
    return Digests.ofText(String.join("\n", parts));
  }

  private static String text(@Nullable Double value) {
    return value == null ? "" : Numbers.format(value, 9);
  }
}
