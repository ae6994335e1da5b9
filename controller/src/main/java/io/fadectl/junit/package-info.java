/** The JUnit 5 extension. JUnit itself comes from the project that uses it. */
@NullMarked
package io.fadectl.junit;

import org.jspecify.annotations.NullMarked;
