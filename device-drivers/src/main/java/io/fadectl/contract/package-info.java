/** The checks that every driver must pass, whether it is shipped or a lab's own. */
@NullMarked
package io.fadectl.contract;

import org.jspecify.annotations.NullMarked;
