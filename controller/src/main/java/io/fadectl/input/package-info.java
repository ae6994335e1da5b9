/** Reads the text files that people write, and keeps each value's place for error messages. */
@Internal
@NullMarked
package io.fadectl.input;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
