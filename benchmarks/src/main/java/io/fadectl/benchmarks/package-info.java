/** JMH benchmarks. benchmarks/run starts them beside their baselines. */
@Internal
@NullMarked
package io.fadectl.benchmarks;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
