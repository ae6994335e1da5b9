/**
 * What the drivers for other people's devices share. Each device has a package below this one, with
 * its driver and its simulation. docs/evidence.md gives the sources of their protocols.
 */
@Internal
@NullMarked
package io.fadectl.instruments;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
