/**
 * Plays a programme on a bench in real time. A {@link io.fadectl.schedule.Run} gives each device a
 * thread and a Session, which handles its faults; a Player, one for each kind of device, decides
 * what is sent when. Frames are a pure function of their index, so nothing is buffered: a frame
 * that must be sent again is computed again.
 */
@Internal
@NullMarked
package io.fadectl.schedule;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
