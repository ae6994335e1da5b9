/** Keysight PROPSIM, through its ATE commands on TCP. */
@Internal
@NullMarked
package io.fadectl.instruments.propsim;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
