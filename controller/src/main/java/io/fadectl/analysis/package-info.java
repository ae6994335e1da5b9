/** The paper's estimator (sections III and V): from a measurement to a fading table. */
@Internal
@NullMarked
package io.fadectl.analysis;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
