/** A link's path loss from a log of levels. */
@Internal
@NullMarked
package io.fadectl.profile.levels;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
