/** The switched-array sounding of the paper's section II, beside a playing emulator or alone. */
@Internal
@NullMarked
package io.fadectl.sounding;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
