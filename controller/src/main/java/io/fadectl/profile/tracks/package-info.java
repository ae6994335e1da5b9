/** Reads a node's waypoints from a file: CSV, GPX or the movements of ns-2. */
@Internal
@NullMarked
package io.fadectl.profile.tracks;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
