/** A run with all that goes on around it. The command line, the API and HTTP each drive one. */
@Internal
@NullMarked
package io.fadectl.job;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
