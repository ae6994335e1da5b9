/**
 * The channel applied to radios' samples. In arrays, a sample is its real part followed by its
 * imaginary part, and counts and indices are in samples.
 */
@Internal
@NullMarked
package io.fadectl.iq;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
