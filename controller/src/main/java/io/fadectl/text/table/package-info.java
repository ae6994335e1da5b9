/** Tables of measured values as radios and instruments log them, whatever their layout. */
@Internal
@NullMarked
package io.fadectl.text.table;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
