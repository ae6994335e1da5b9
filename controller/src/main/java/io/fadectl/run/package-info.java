/** A job: one playing with its live changes, its recording, the user's test and its verdict. */
@Internal
@NullMarked
package io.fadectl.run;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
