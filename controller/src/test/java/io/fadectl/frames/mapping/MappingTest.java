package io.fadectl.frames.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fadectl.Profiles;
import io.fadectl.Wording;
import io.fadectl.device.Device;
import io.fadectl.device.DeviceContext;
import io.fadectl.device.DeviceUri;
import io.fadectl.device.Drivers;
import io.fadectl.device.Limits;
import io.fadectl.device.Quantiser;
import io.fadectl.device.SafeState;
import io.fadectl.frames.FrameSequence;
import io.fadectl.instruments.FixedPoint;
import io.fadectl.profile.Profile;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MappingTest {
  private static final double ANY = Double.POSITIVE_INFINITY;

  @ParameterizedTest
  @ValueSource(doubles = {0, 2.4, 2.5, 7.4, 10, 12.6})
  void aTapKeepsItsPowerWhereverItFallsOnTheGrid(double delayNs) {
    Profile profile =
        Profiles.grid(
            1,
            1,
            1,
            0,
            "fading: rayleigh, taps: [{delay: 10 ns, power: 0 dB}, {delay: "
                + delayNs
                + " ns, power: 0 dB}]");
    DeviceMapping mapping = mapping(profile, new Limits(1, 8, ANY, 5, 100), Quantiser.EXACT);
    assertThat(linkPowersDb(mapping)[0]).isCloseTo(0, within(0.1));
    assertThat(mapping.estimate().largestDelayShiftNs())
        .isCloseTo(Math.min(delayNs % 5, 5 - delayNs % 5), within(1e-9));
    assertThat(mapping.shape().floats()).isEqualTo(delayNs == 10 ? 2 : 4);
  }

  @Test
  void powerRatiosBetweenLinksSurviveDroppedTapsAndBackOff() {
    Profile profile =
        Profiles.parse(
            Profiles.gridText(1, 1, 2, 0, "fading: rayleigh")
                + "links: [{from: t0, to: r1, path_loss: 17 dB, "
                + Profiles.taps(8)
                + "}]");
    DeviceMapping mapping = mapping(profile, new Limits(2, 4, ANY, 10, 100), FixedPoint.Q15);
    assertThat(linkPowersDb(mapping)).containsExactly(new double[] {-15, -32}, within(0.1));

    // Taps 3 dB apart: the four that are dropped hold 1/17 of the power, and making that up
    // changes the kept ones by a little more.
    MappingCost cost = mapping.estimate();
    assertThat(cost.droppedPowerShare()).isCloseTo(1 / 16.85, within(1e-3));
    assertThat(cost.errorDb()).isCloseTo(-12.2, within(0.3));
    assertThat(cost.delaySpreadAfterNs()).isLessThan(0.75 * cost.delaySpreadBeforeNs());
  }

  /** A Rayleigh tap is more than 3 dB above its mean for exp(−2) of the time. */
  @Test
  void tooLittleHeadroomShowsAsClippedSamples() {
    FrameSequence sequence =
        FrameSequence.of(Profiles.lasting(Profiles.grid(1, 1, 1, 0, "fading: rayleigh"), 5000, 10));
    Device attenuator =
        Drivers.device(DeviceUri.parse("minicircuits://:1"), DeviceContext.system());
    var layout =
        new DeviceLayout(
            sequence,
            Route.inOrder(1),
            attenuator.limits(),
            new MappingOptions(3.01, 0, 1, Wording.FLAGS));
    Quantiser steps = attenuator.accept(layout.setup(SafeState.MUTE, 0, 0));
    MappingCost cost = new DeviceMapping(layout, steps, layout.backOffDb(steps)).estimate();
    // Half a step of 0.25 dB above full scale still rounds to it.
    assertThat((double) cost.clippedSamples() / cost.samples())
        .isCloseTo(Math.exp(-2 * Math.pow(10, 0.0125)), within(0.005));
  }

  @Test
  void theDefaultUnfadedChannelIsExactlyUnityOnAFixedPointDevice() {
    float[] frame =
        Profiles.mapped(
            mapping(
                Profiles.grid(1, 0, 1, 0, "fading: none"),
                new Limits(1, 41, ANY, 5, 200),
                FixedPoint.Q15),
            1);
    assertThat(frame).containsExactly(1, 0);
  }

  private static DeviceMapping mapping(Profile profile, Limits limits, Quantiser quantiser) {
    var layout =
        new DeviceLayout(
            FrameSequence.of(Profiles.lasting(profile, 5000, 10)),
            Route.inOrder(profile.links().size()),
            limits,
            MappingOptions.DEFAULT);
    return new DeviceMapping(layout, quantiser, layout.backOffDb(quantiser));
  }

  private static double[] linkPowersDb(DeviceMapping mapping) {
    double[] sums = new double[mapping.sequence().links().size()];
    float[] frame = new float[mapping.shape().floats()];
    float[] frames = Profiles.mapped(mapping, 50_000);
    for (int n = 0; n < 50_000; n++) {
      System.arraycopy(frames, n * frame.length, frame, 0, frame.length);
      for (int i = 0; i < frame.length; i++) {
        sums[i * sums.length / frame.length] += frame[i] * frame[i];
      }
    }
    return DoubleStream.of(sums).map(sum -> 10 * Math.log10(sum / 50_000)).toArray();
  }
}
