/** Which devices play which links. */
@Internal
@NullMarked
package io.fadectl.bench;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
