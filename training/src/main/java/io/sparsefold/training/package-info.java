/**
 * Trains encoders to predict a teacher's codes, searches for their best settings, and exports them.
 */
@NullMarked
package io.sparsefold.training;

import org.jspecify.annotations.NullMarked;
