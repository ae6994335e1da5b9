/** Writes the files that playback emulators take. docs/instruments.md gives their sources. */
@Internal
@NullMarked
package io.fadectl.export;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
