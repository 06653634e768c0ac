package io.sparsefold.encoder.internal.nd4j;

import static io.sparsefold.encoder.internal.nd4j.Ops.add;
import static io.sparsefold.encoder.internal.nd4j.Ops.addProduct;
import static io.sparsefold.encoder.internal.nd4j.Ops.empty;
import static io.sparsefold.encoder.internal.nd4j.Ops.like;
import static io.sparsefold.encoder.internal.nd4j.Ops.multiply;
import static io.sparsefold.encoder.internal.nd4j.Ops.product;
import static io.sparsefold.encoder.internal.nd4j.Ops.sum;
import static io.sparsefold.encoder.internal.nd4j.Ops.zeros;

import io.sparsefold.encoder.internal.nd4j.Ops.Transpose;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import java.util.ArrayList;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;

/** z ← activation(xW + zS), where the activation moves some values towards zero by a threshold. */
public abstract class Nd4jIteration implements Nd4jCell {
  /**
   * The result of the activation.
   *
   * @param signs the sign of each value that passed through, and zero for the others
   */
  public record Activated(INDArray codes, INDArray signs) {}

  protected final NetworkSpec spec;
  private final INDArray recurrent;
  private final List<Activated> layers = new ArrayList<>();

  protected Nd4jIteration(NetworkSpec spec, ParameterBlocks weights) {
    this.spec = spec;
    this.recurrent = weights.get("S");
  }

  /** Applies the activation, and leaves the values as they are. */
  protected abstract Activated activate(INDArray values);

  /**
   * Sets the cell's own gradient, given what lowering each atom's threshold would add to the loss.
   */
  protected abstract void thresholdGradient(INDArray lowering, ParameterBlocks gradients);

  @Override
  public INDArray forward(INDArray drive) {
    Activated last = activate(drive);
    layers.add(last);
    while (layers.size() < spec.layers()) {
      INDArray feedback = product(last.codes(), recurrent, Transpose.NONE);
      last = activate(add(feedback, drive, feedback));
      layers.add(last);
    }
    return last.codes();
  }

  @Override
  public INDArray backward(INDArray codeGradient, ParameterBlocks gradients) {
    INDArray driveGradient = zeros(codeGradient, codeGradient.shape());
    INDArray lowering = zeros(codeGradient, codeGradient.shape());
    INDArray gradient = codeGradient;
    for (int layer = layers.size() - 1; layer >= 0; layer--) {
      INDArray signs = layers.get(layer).signs();
      INDArray signed = multiply(gradient, signs, like(gradient));
      add(lowering, signed, lowering);
      INDArray valueGradient = multiply(signed, signs, signed);
      add(driveGradient, valueGradient, driveGradient);
      if (layer > 0) {
        addProduct(
            1, layers.get(layer - 1).codes(), valueGradient, Transpose.LEFT, gradients.get("S"));
        gradient = product(valueGradient, recurrent, Transpose.RIGHT);
      }
    }
    thresholdGradient(sum(lowering, 0, empty(lowering, 1, spec.atoms())), gradients);
    return driveGradient;
  }
}
