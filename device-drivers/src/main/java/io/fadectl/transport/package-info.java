/** Moves bytes over TCP, serial ports and Netty's in-process channel. It knows no protocol. */
@Internal
@NullMarked
package io.fadectl.transport;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
