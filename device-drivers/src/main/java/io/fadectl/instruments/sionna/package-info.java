/** The channel emulator of NVIDIA's Sionna Research Kit, which takes JSON over ZeroMQ. */
@Internal
@NullMarked
package io.fadectl.instruments.sionna;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
