/** Programmable attenuators as flat faders. */
@Internal
@NullMarked
package io.fadectl.instruments.attenuator;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
