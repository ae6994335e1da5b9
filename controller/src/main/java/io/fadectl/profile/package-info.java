/** Profiles, fading tables and delay profiles: from the files that users write to a channel. */
@Internal
@NullMarked
package io.fadectl.profile;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
