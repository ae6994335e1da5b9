/** Finds the paths of a delay profile in measured taps or tones. */
@Internal
@NullMarked
package io.fadectl.measure.validation.paths;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
