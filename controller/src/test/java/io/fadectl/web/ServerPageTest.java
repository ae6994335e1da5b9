package io.fadectl.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Page;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The page of a server, over several cases and clients. */
@Tag("slow")
class ServerPageTest {
  @RegisterExtension static final Chromium CHROMIUM = new Chromium();

  @TempDir Path folder;

  @Test
  void itFollowsTheHolderTheQueueAndCaseAfterCase() throws Exception {
    try (var served = new ServedCases(folder, ServedCases.PATIENT)) {
      Page page = CHROMIUM.newPage();
      page.navigate(served.web.url());
      Seen.text(page, "#phase", "^idle$");
      Seen.text(page, "#holder", "^Free$");
      Seen.text(page, "#bench", "muted");

      String first = served.acquire("<b>nightly</b>", 10);
      String second = served.acquire("review", 3600);
      served.play("{'profile': 'office-crowd', 'name': 'test_roaming', 'seed': 7}", first);
      Seen.text(page, "#holder", "^Held by <b>nightly</b>");
      Seen.text(page, "#queue", "^review waits");
      Seen.ink(page, "overview", Seen.PLAYED);
      page.locator("#floor-plan > svg").waitFor();
      assertThat(page.locator("#stop").isDisabled()).isTrue();
      assertThat(page.locator("#loss").isDisabled()).isTrue();

      served.pass(11);
      Seen.text(page, "#cases", "^1: degraded");
      Seen.text(page, "#cases", "ran out$");
      Seen.text(page, "#holder", "^Held by review");
      served.play("{'profile': 'pair'}", second);
      Seen.value(page, "link", "a:b");
      Seen.text(page, "#profile", "^case 2: pair.yaml");
      assertThat(page.locator("#matrix .link").count()).isEqualTo(1);
      assertThat(page.locator("#floor-plan").isHidden()).isTrue();
      served.stop(second);
      Seen.text(page, "#phase", "^ended: clean$");

      served.post("release", "", second).json();
      served.post("load", "{'profile': 'pair'}").json();
      Seen.noInk(page, "overview", Seen.PLAYED);
      page.locator("#play").click();
      Seen.text(page, "#holder", "without a lease");
      served.shutDown();
      Seen.text(page, "#phase", "^no contact$");
      Seen.text(page, "#cases", "the server was stopped");
    }
  }
}
