package io.sparsefold.encoder.internal.plain;

import static io.sparsefold.encoder.internal.plain.PlainCell.isPositive;
import static io.sparsefold.encoder.internal.plain.PlainCell.magnitude;
import static io.sparsefold.encoder.internal.plain.PlainCell.positivePart;

import io.sparsefold.models.internal.runtime.Layout;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/** LISTA's soft threshold. */
final class PlainLista extends PlainIteration {
  private final INDArray thresholds;

  PlainLista(Layout layout, Blocks weights) {
    super(layout, weights);
    thresholds = positivePart(weights.get("theta"));
  }

  @Override
  Activated activate(INDArray values) {
    INDArray excess = magnitude(values, layout.nonNegative()).subiRowVector(thresholds);
    INDArray signs = Transforms.sign(values, true).muli(isPositive(excess));
    return new Activated(excess.muli(signs), signs);
  }

  @Override
  void addThresholdGradient(INDArray gradient, Blocks gradients) {
    gradients.get("theta").addi(gradient.sum(true, 0).muli(isPositive(thresholds)));
  }
}
