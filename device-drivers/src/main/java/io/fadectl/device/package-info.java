/**
 * What a driver implements. A lab adds its own by putting a jar on the class path that provides
 * {@link io.fadectl.device.Driver} as a service; docs/architecture.md shows how.
 *
 * <p>A frame is the channel at one instant: floats ordered [link][tap][real, imaginary].
 */
@NullMarked
package io.fadectl.device;

import org.jspecify.annotations.NullMarked;
