/**
 * The switches and network analysers that a sounder is put together from, and their simulations.
 */
@Internal
@NullMarked
package io.fadectl.instruments.parts;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
