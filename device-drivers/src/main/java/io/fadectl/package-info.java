/** Markers shared by all of fadectl's modules. */
@NullMarked
package io.fadectl;

import org.jspecify.annotations.NullMarked;
