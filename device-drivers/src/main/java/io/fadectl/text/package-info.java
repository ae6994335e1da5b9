/** Numbers, quantities and names as people write and read them, whatever the locale. */
@Internal
@NullMarked
package io.fadectl.text;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
