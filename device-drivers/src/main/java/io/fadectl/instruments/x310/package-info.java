/** The emergenCITY channel emulator on a USRP X310, which takes its taps over UDP. */
@Internal
@NullMarked
package io.fadectl.instruments.x310;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
