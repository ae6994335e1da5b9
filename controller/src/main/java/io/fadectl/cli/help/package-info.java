/** The layout of --help: commands by task, and each command's options by subject. */
@Internal
@NullMarked
package io.fadectl.cli.help;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
