/**
 * ZeroMQ's REQ and REP over TCP: ZMTP 3.0 and 3.1 (ZeroMQ's RFCs 23 and 37), without security. A
 * socket reads and writes on its user's thread, through buffers that it reuses. A peer that breaks
 * the protocol is hung up on, and the socket's user gets a {@link java.net.ProtocolException}.
 */
@Internal
@NullMarked
package io.fadectl.transport.zmtp;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
