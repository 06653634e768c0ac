package io.sparsefold.encoder.internal.shortlist;

import io.sparsefold.encoder.internal.nd4j.Nd4jPass;
import io.sparsefold.encoder.internal.nd4j.Ops;
import io.sparsefold.encoder.internal.nd4j.Ops.Transpose;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import java.util.function.Supplier;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The scorer's layer, rPᵀWᵀ, without the rounding that speeds up inference. */
final class Nd4jScorer implements Nd4jPass {
  private final ParameterBlocks weights;
  private final INDArray residuals;
  private final INDArray projected;
  private final INDArray scores;

  Nd4jScorer(ParameterBlocks weights, INDArray residuals) {
    this.weights = weights;
    this.residuals = residuals;
    this.projected = Ops.product(residuals, weights.get("P"), Transpose.RIGHT);
    this.scores = Ops.product(projected, weights.get("W"), Transpose.RIGHT);
  }

  /** One score for each atom. */
  @Override
  public INDArray codes() {
    return scores;
  }

  @Override
  public Supplier<INDArray> backward(INDArray scoreGradient, ParameterBlocks gradients) {
    INDArray inner = Ops.product(scoreGradient, weights.get("W"), Transpose.NONE);
    Ops.addProduct(1, scoreGradient, projected, Transpose.LEFT, gradients.get("W"));
    Ops.addProduct(1, inner, residuals, Transpose.LEFT, gradients.get("P"));
    return () -> Ops.product(inner, weights.get("P"), Transpose.NONE);
  }
}
