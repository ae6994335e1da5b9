/** What this machine sustains. */
@Internal
@NullMarked
package io.fadectl.capacity;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
