/** The HTTP API and the page of a running job. The routes are stable; these classes are not. */
@Internal
@NullMarked
package io.fadectl.web;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
