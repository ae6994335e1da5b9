/** A profile that plays a measurement's links back, with their levels, delays and Doppler. */
@Internal
@NullMarked
package io.fadectl.measure.playback;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
