package io.sparsefold.encoder.internal.lista;

import static io.sparsefold.encoder.internal.nd4j.Nd4jCell.isPositive;
import static io.sparsefold.encoder.internal.nd4j.Nd4jCell.magnitude;
import static io.sparsefold.encoder.internal.nd4j.Nd4jCell.positivePart;

import io.sparsefold.encoder.internal.nd4j.Nd4jIteration;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/** LISTA's soft threshold. */
final class Nd4jLista extends Nd4jIteration {
  private final INDArray thresholds;

  Nd4jLista(NetworkSpec spec, ParameterBlocks weights) {
    super(spec, weights);
    thresholds = positivePart(weights.get("theta"));
  }

  @Override
  public Activated activate(INDArray values) {
    INDArray excess = magnitude(values, spec.nonNegative()).subiRowVector(thresholds);
    INDArray signs = Transforms.sign(values, true).muli(isPositive(excess));
    return new Activated(excess.muli(signs), signs);
  }

  @Override
  public void addThresholdGradient(INDArray gradient, ParameterBlocks gradients) {
    gradients.get("theta").addi(gradient.sum(true, 0).muli(isPositive(thresholds)));
  }
}
