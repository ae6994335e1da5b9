/** Pauses, seeks, loops and link changes, which turn a scenario's frames into a run's. */
@Internal
@NullMarked
package io.fadectl.live;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
