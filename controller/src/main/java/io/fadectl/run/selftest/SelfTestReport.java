package io.fadectl.run.selftest;

import io.fadectl.notation.Words;
import io.fadectl.run.report.RunReport;
import io.fadectl.wire.conformance.Finding;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that a self-test found: the one file that a device's owner sends in.
 *
 * @param version of this format
 * @param fadectl the versions of the program, the model and the protocol
 * @param system the host's operating system and Java
 * @param details the device's kind and limits
 * @param rules empty unless the device speaks fadectl's protocol
 * @param runs each attempt at playing the known channel
 * @param transcript each line with its time in seconds since the start
 */
public record SelfTestReport(
    int version,
    Grade result,
    List<String> problems,
    String fadectl,
    String system,
    String startedAt,
    String uri,
    @Nullable String identity,
    Map<String, String> details,
    List<Finding> rules,
    List<RunReport> runs,
    List<String> transcript) {
  static final int VERSION = 1;

  /** How a self-test went. Of several results, the later in this list counts. */
  public enum Grade {
    PASSED,
    /** Nothing was found wrong, but the test was interrupted or could not play on time. */
    INCOMPLETE,
    FAILED,
    DEVICE_FAULT;

    @Override
    public String toString() {
      return Words.label(this);
    }
  }
}
