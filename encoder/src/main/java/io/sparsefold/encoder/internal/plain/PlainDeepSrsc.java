package io.sparsefold.encoder.internal.plain;

import static io.sparsefold.encoder.internal.plain.PlainCell.isPositive;
import static io.sparsefold.encoder.internal.plain.PlainCell.magnitude;
import static io.sparsefold.encoder.internal.plain.PlainCell.positivePart;

import io.sparsefold.models.internal.runtime.DeepSrscCell;
import io.sparsefold.models.internal.runtime.Layout;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/** Deep-SRSC's soft threshold at λ/L, and its min-pooling. */
final class PlainDeepSrsc extends PlainIteration {
  private final double threshold;
  private final INDArray barriers;
  private final INDArray favored;

  PlainDeepSrsc(Layout layout, Blocks weights, INDArray votes) {
    super(layout, weights);
    double lipschitz = Math.exp(weights.get("logL").getDouble(0));
    threshold = layout.lambda() / lipschitz;
    barriers = Transforms.sqrt(positivePart(votes).muli(2 * layout.gamma() / lipschitz), false);
    favored = isPositive(votes.neg());
  }

  @Override
  Activated activate(INDArray values) {
    INDArray excess = magnitude(values, layout.nonNegative()).subi(threshold);
    INDArray kept = isPositive(excess.sub(barriers));
    INDArray signs = Transforms.sign(values, true).muli(kept);
    INDArray marks = kept.rsub(1).muli(favored).muli(DeepSrscCell.EPSILON);
    return new Activated(excess.muli(signs).addi(marks), signs);
  }

  @Override
  void addThresholdGradient(INDArray gradient, Blocks gradients) {
    gradients.addSum("logL", 0, 0, gradient.mul(-threshold));
  }
}
