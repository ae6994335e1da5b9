package io.fadectl.frames;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fadectl.InputException;
import io.fadectl.Profiles;
import io.fadectl.model.Channel;
import org.junit.jupiter.api.Test;

class ParallelRendererTest {
  @Test
  void linksThatCannotFitInTheHeapAreRefusedBeforeAnyIsSetUp() {
    Channel fading = Profiles.grid(32, 1, 32, 1, Profiles.taps(8)).channel();
    Channel unfaded = Profiles.grid(32, 1, 32, 1, "fading: none").channel();

    assertThatThrownBy(() -> ParallelRenderer.requireMemory(fading, 8 << 20))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("Java may use 8 MiB", "JAVA_OPTS=-Xmx1g");
    assertThatCode(() -> ParallelRenderer.requireMemory(fading, 64 << 20))
        .doesNotThrowAnyException();
    assertThatCode(() -> ParallelRenderer.requireMemory(unfaded, 1 << 20))
        .doesNotThrowAnyException();
  }
}
