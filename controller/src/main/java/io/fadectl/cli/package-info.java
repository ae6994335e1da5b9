/** The command line. It only parses, calls and prints. */
@Internal
@NullMarked
package io.fadectl.cli;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
