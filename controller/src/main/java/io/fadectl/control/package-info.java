/** fadectl as a library. Begin with {@link io.fadectl.control.Scenario}. */
@NullMarked
package io.fadectl.control;

import org.jspecify.annotations.NullMarked;
