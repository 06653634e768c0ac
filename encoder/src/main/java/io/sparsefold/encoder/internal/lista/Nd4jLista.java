package io.sparsefold.encoder.internal.lista;

import static io.sparsefold.encoder.internal.nd4j.Ops.like;
import static io.sparsefold.encoder.internal.nd4j.Ops.magnitude;
import static io.sparsefold.encoder.internal.nd4j.Ops.multiply;
import static io.sparsefold.encoder.internal.nd4j.Ops.relu;
import static io.sparsefold.encoder.internal.nd4j.Ops.scale;
import static io.sparsefold.encoder.internal.nd4j.Ops.sign;
import static io.sparsefold.encoder.internal.nd4j.Ops.subtract;

import io.sparsefold.encoder.internal.nd4j.Nd4jIteration;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import org.nd4j.linalg.api.ndarray.INDArray;

/** LISTA's soft threshold. */
final class Nd4jLista extends Nd4jIteration {
  private final INDArray thresholds;

  Nd4jLista(NetworkSpec spec, ParameterBlocks weights) {
    super(spec, weights);
    thresholds = relu(weights.get("theta"), like(weights.get("theta")));
  }

  @Override
  protected Activated activate(INDArray values) {
    INDArray excess = magnitude(values, spec.nonNegative(), like(values));
    relu(subtract(excess, thresholds, excess), excess);
    INDArray signs = sign(values, like(values));
    INDArray codes = multiply(excess, signs, excess);
    return new Activated(codes, sign(codes, signs));
  }

  @Override
  protected void thresholdGradient(INDArray lowering, ParameterBlocks gradients) {
    multiply(lowering, sign(thresholds, like(thresholds)), lowering);
    scale(lowering, -1, gradients.get("theta"));
  }
}
