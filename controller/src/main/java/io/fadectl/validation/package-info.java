/** Holds generated, captured or sounded fading against theory, and writes the report. */
@Internal
@NullMarked
package io.fadectl.validation;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
