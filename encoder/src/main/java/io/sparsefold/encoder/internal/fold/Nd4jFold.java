package io.sparsefold.encoder.internal.fold;

import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.nd4j.Nd4jCell;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.fold.FoldCell;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The equations of {@link FoldCell}, and their derivatives, in ND4J operations. */
final class Nd4jFold implements Nd4jCell {
  private final NetworkSpec spec;
  private final ParameterBlocks weights;
  private final @Nullable INDArray neighbors;
  private final AuxiliaryLoss auxiliary;
  private @Nullable Nd4jFoldForward forward;

  Nd4jFold(
      NetworkSpec spec,
      ParameterBlocks weights,
      @Nullable INDArray neighbors,
      AuxiliaryLoss auxiliary) {
    this.spec = spec;
    this.weights = weights;
    this.neighbors = neighbors;
    this.auxiliary = auxiliary;
  }

  @Override
  public INDArray forward(INDArray drive) {
    forward = new Nd4jFoldForward(spec, weights, drive.rows(), neighbors);
    return forward.run(drive);
  }

  @Override
  public INDArray backward(INDArray codeGradient, ParameterBlocks gradients) {
    return new Nd4jFoldBackward(Objects.requireNonNull(forward), auxiliary, codeGradient, gradients)
        .run();
  }
}
