package io.fadectl.frames;

import io.fadectl.device.Topology;
import io.fadectl.profile.Profile;
import java.util.List;
import java.util.Optional;

/** Other frames for the links of a sequence, which describes them. */
public interface DerivedFrames extends FrameSequence {
  FrameSequence base();

  @Override
  default String name() {
    return base().name();
  }

  @Override
  default Optional<Profile> profile() {
    return base().profile();
  }

  @Override
  default double carrierHz() {
    return base().carrierHz();
  }

  @Override
  default List<LinkDescription> links() {
    return base().links();
  }

  @Override
  default Topology topology() {
    return base().topology();
  }

  @Override
  default int tapsPerLink() {
    return base().tapsPerLink();
  }
}
