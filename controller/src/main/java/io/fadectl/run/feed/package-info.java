/** Computes each frame of a run once, in time for its device, and keeps it for the digests. */
@Internal
@NullMarked
package io.fadectl.run.feed;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
