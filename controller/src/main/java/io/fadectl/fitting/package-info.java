/** The one step that fits a channel to a device's limits, and says what that cost. */
@Internal
@NullMarked
package io.fadectl.fitting;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
