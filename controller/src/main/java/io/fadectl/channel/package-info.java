/**
 * The channel model: pure mathematics, without I/O, threads or clocks. docs/model.md has the
 * equations, which are numbered as in Gan et al. (VTC Spring 2011).
 *
 * <p>Every bit that this package computes is frozen as model version 1. It uses only operations
 * that Java defines exactly (+, −, ×, ÷, square root, StrictMath, and Commons Math, which is built
 * on them), in a fixed order. A change that moves a golden digest belongs in a new model version.
 */
@Internal
@NullMarked
package io.fadectl.channel;

import io.fadectl.Internal;
import org.jspecify.annotations.NullMarked;
