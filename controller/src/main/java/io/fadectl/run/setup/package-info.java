/** From the user's settings to a channel and a bench, alike for the command line and for Java. */
@Internal
@NullMarked
package io.fadectl.run.setup;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
