/** A bench that outlives its jobs: its clients, its cases and their files. */
@Internal
@NullMarked
package io.fadectl.run.serve;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
