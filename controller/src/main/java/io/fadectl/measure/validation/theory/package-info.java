/** What the equations of the model say of a link. Nothing here uses the generator. */
@Internal
@NullMarked
package io.fadectl.measure.validation.theory;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
