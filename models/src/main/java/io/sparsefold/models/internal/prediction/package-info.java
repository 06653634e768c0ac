/** The predictor that a model keeps of its clusters or classes, and the features that it reads. */
@NullMarked
package io.sparsefold.models.internal.prediction;

import org.jspecify.annotations.NullMarked;
