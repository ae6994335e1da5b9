/** Exact time arithmetic, and the clock that everything timed is given. */
@NullMarked
package io.fadectl.time;

import org.jspecify.annotations.NullMarked;
