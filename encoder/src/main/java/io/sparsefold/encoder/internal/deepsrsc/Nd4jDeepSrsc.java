package io.sparsefold.encoder.internal.deepsrsc;

import static io.sparsefold.encoder.internal.nd4j.Nd4jCell.isPositive;
import static io.sparsefold.encoder.internal.nd4j.Nd4jCell.magnitude;
import static io.sparsefold.encoder.internal.nd4j.Nd4jCell.positivePart;

import io.sparsefold.encoder.internal.nd4j.Nd4jIteration;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.deepsrsc.DeepSrscCell;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/** Deep-SRSC's soft threshold at λ/L, and its min-pooling. */
final class Nd4jDeepSrsc extends Nd4jIteration {
  private final double threshold;
  private final INDArray barriers;
  private final INDArray favored;

  Nd4jDeepSrsc(NetworkSpec spec, ParameterBlocks weights, INDArray votes) {
    super(spec, weights);
    double lipschitz = Math.exp(weights.get("logL").getDouble(0));
    threshold = spec.problem().lambda() / lipschitz;
    barriers =
        Transforms.sqrt(positivePart(votes).muli(2 * spec.problem().gamma() / lipschitz), false);
    favored = isPositive(votes.neg());
  }

  @Override
  public Activated activate(INDArray values) {
    INDArray excess = magnitude(values, spec.nonNegative()).subi(threshold);
    INDArray kept = isPositive(excess.sub(barriers));
    INDArray signs = Transforms.sign(values, true).muli(kept);
    INDArray marks = kept.rsub(1).muli(favored).muli(DeepSrscCell.EPSILON);
    return new Activated(excess.muli(signs).addi(marks), signs);
  }

  @Override
  public void addThresholdGradient(INDArray gradient, ParameterBlocks gradients) {
    gradients.addSum("logL", 0, 0, gradient.mul(-threshold));
  }
}
