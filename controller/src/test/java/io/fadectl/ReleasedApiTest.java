package io.fadectl;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Holds today's public surface against that of the latest release, 36e763d, as {@link
 * PublicSurface} lists it. That list includes the first release's.
 */
class ReleasedApiTest {
  private static List<String> released;
  private static Set<String> today;

  @BeforeAll
  static void list() throws Exception {
    released =
        Files.readAllLines(
            Path.of(ReleasedApiTest.class.getResource("surface-36e763d.txt").toURI()));
    today = PublicSurface.lines();
  }

  /** An abstract method may have gained a default, so what a type requires is tested apart. */
  @Test
  void everyReleasedSignatureFlagAndRouteIsStillThere() {
    assertThat(released).contains("fadectl run --device", "route post /api/pause");
    assertThat(released).filteredOn(line -> !isRequirement(line)).isSubsetOf(today);
  }

  @Test
  void noReleasedInterfaceRequiresMoreOfItsImplementations() {
    Set<String> types = released.stream().map(ReleasedApiTest::subject).collect(toSet());
    assertThat(today)
        .filteredOn(line -> isRequirement(line) && types.contains(subject(line)))
        .isNotEmpty()
        .isSubsetOf(released);
  }

  private static boolean isRequirement(String line) {
    return line.startsWith(subject(line) + " requires ");
  }

  private static String subject(String line) {
    return line.substring(0, line.indexOf(' '));
  }
}
