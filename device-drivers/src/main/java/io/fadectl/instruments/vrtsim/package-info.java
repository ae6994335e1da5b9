/** OpenAirInterface's vrtsim, which subscribes to taps that are published over nanomsg. */
@Internal
@NullMarked
package io.fadectl.instruments.vrtsim;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
