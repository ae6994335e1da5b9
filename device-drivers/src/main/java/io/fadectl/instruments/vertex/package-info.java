/** Spirent Vertex, through its remote programming interface on Telnet. */
@Internal
@NullMarked
package io.fadectl.instruments.vertex;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
