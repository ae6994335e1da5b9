/** What a run or an export plays, whether it is computed or stored. */
@Internal
@NullMarked
package io.fadectl.source;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
