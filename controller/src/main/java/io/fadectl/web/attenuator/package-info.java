/** Answers as a Mini-Circuits attenuator, whose settings are the links' added losses. */
@Internal
@NullMarked
package io.fadectl.web.attenuator;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
