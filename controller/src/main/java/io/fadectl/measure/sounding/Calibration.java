package io.fadectl.measure.sounding;

import io.fadectl.InputException;
import io.fadectl.device.LinkId;
import io.fadectl.formats.measurements.MeasuredArray;
import io.fadectl.formats.measurements.MeasurementFile;
import io.fadectl.formats.measurements.SoundingSidecar;
import io.fadectl.notation.Words;
import io.fadectl.run.bench.CalibrationFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * What an unfaded sounding says should be played: a gain for each plain link, and a matrix for each
 * link with several antennas.
 *
 * @param text of the {@link CalibrationFile}
 * @param summary a line for each matrix
 */
public record Calibration(String text, List<String> summary) {
  /**
   * What a matrix must achieve, and may cost.
   *
   * @param headroomDb by how much it may raise a channel's peaks, beyond making up for the loss
   */
  public record Limits(double isolationDb, double headroomDb) {
    public static final Limits DEFAULT = new Limits(25, 20);
  }

  public static Calibration of(Path sounding, Limits limits, Consumer<String> warnings) {
    MeasuredArray file = MeasurementFile.readSounding(sounding);
    SoundingSidecar sidecar =
        SoundingSidecar.read(file)
            .orElseThrow(
                () ->
                    new InputException(
                        sounding
                            + " has no sidecar with its links' names; make it with 'fadectl sound"
                            + " --unfaded'"));
    List<CalibrationFile.Entry> entries = new ArrayList<>();
    List<String> summary = new ArrayList<>();
    Set<Integer> inMatrices = new HashSet<>();
    for (SoundingSidecar.Pairs pairs :
        sidecar.turns().map(SoundingSidecar.Turns::links).orElse(List.of())) {
      String link = Words.printable(pairs.link());
      try {
        var cable = new WirelessCable(new TransferMatrix(file, sidecar, pairs.rows()), limits);
        entries.addAll(cable.entries());
        summary.add(link + ": " + cable.summary());
      } catch (InputException e) {
        throw e.at(sounding + ": link " + link);
      }
      if (pairs.leftOut() > 0) {
        warnings.accept(
            "the sounding lacks %s of link %s, and what leaks there is neither measured nor"
                    .formatted(Words.count(pairs.leftOut(), "antenna pair"), link)
                + " cancelled; over the air, sound and play them all");
      }
      inMatrices.addAll(pairs.rows());
    }
    for (int row = 0; row < file.links(); row++) {
      if (!inMatrices.contains(row)) {
        entries.add(
            new CalibrationFile.Entry(
                sidecar.links().get(row), OffsetCalibration.offsetDb(file, sidecar, row)));
      }
    }
    if (inMatrices.isEmpty()
        && LinkId.parseAll(sidecar.links()).stream().anyMatch(LinkId::isPair)) {
      warnings.accept(
          "if these links are antenna pairs, their crosstalk and phases stay as they are; to"
              + " measure those, sound with --unfaded on a device");
    }
    List<Double> tonesHz = sidecar.frequenciesHz();
    double carrierHz = (tonesHz.get(0) + tonesHz.get(tonesHz.size() - 1)) / 2;
    return new Calibration(CalibrationFile.text(entries, carrierHz), summary);
  }
}
