/** Recordings of runs, in the format of docs/recordings.md, and users' own taps. */
@Internal
@NullMarked
package io.fadectl.recording;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
