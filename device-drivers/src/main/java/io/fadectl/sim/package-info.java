/** The simulated emulator, a real device end of the wire protocol, and what simulations share. */
@Internal
@NullMarked
package io.fadectl.sim;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
