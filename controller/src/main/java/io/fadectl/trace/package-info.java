/** Files of taps and states, and how any result gets onto the disk whole. */
@Internal
@NullMarked
package io.fadectl.trace;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
