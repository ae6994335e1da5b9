/** The switched-array sounder: over our protocol, or from switches and a network analyser. */
@Internal
@NullMarked
package io.fadectl.sounder;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
