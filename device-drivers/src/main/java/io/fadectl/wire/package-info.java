/** fadectl's own protocol, as docs/protocol.md gives it: framing, formats, the controller's end. */
@Internal
@NullMarked
package io.fadectl.wire;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
