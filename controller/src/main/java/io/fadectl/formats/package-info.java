/** What the readers of all formats share. */
@Internal
@NullMarked
package io.fadectl.formats;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
