package io.sparsefold.encoder.internal.deepsrsc;

import static io.sparsefold.encoder.internal.nd4j.Ops.add;
import static io.sparsefold.encoder.internal.nd4j.Ops.exp;
import static io.sparsefold.encoder.internal.nd4j.Ops.like;
import static io.sparsefold.encoder.internal.nd4j.Ops.magnitude;
import static io.sparsefold.encoder.internal.nd4j.Ops.multiply;
import static io.sparsefold.encoder.internal.nd4j.Ops.positive;
import static io.sparsefold.encoder.internal.nd4j.Ops.relu;
import static io.sparsefold.encoder.internal.nd4j.Ops.scale;
import static io.sparsefold.encoder.internal.nd4j.Ops.sign;
import static io.sparsefold.encoder.internal.nd4j.Ops.sqrtInPlace;
import static io.sparsefold.encoder.internal.nd4j.Ops.subtract;
import static io.sparsefold.encoder.internal.nd4j.Ops.sum;

import io.sparsefold.encoder.internal.nd4j.Nd4jIteration;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.deepsrsc.DeepSrscCell;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Deep-SRSC's soft threshold at λ/L, and its min-pooling. */
final class Nd4jDeepSrsc extends Nd4jIteration {
  private final INDArray threshold;
  private final INDArray barriers;

  /** ε where the neighbours are in favour of an atom, and else zero. */
  private final INDArray marks;

  Nd4jDeepSrsc(NetworkSpec spec, ParameterBlocks weights, INDArray votes) {
    super(spec, weights);
    INDArray step = exp(scale(weights.get("logL"), -1, like(weights.get("logL"))));
    threshold = scale(step, spec.problem().lambda(), like(step));
    barriers = relu(votes, like(votes));
    sqrtInPlace(multiply(barriers, scale(step, 2 * spec.problem().gamma(), step), barriers));
    marks = scale(votes, -1, like(votes));
    scale(positive(marks, marks), DeepSrscCell.EPSILON, marks);
  }

  @Override
  protected Activated activate(INDArray values) {
    INDArray excess = magnitude(values, spec.nonNegative(), like(values));
    subtract(excess, threshold, excess);
    INDArray kept = subtract(excess, barriers, like(values));
    positive(kept, kept);
    INDArray signs = sign(values, like(values));
    multiply(signs, kept, signs);
    INDArray marked = subtract(marks, multiply(kept, marks, kept), like(values));
    return new Activated(add(multiply(excess, signs, excess), marked, excess), signs);
  }

  @Override
  protected void thresholdGradient(INDArray lowering, ParameterBlocks gradients) {
    multiply(sum(lowering, 1, like(threshold)), threshold, gradients.get("logL"));
  }
}
