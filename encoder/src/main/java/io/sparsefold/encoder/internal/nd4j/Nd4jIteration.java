package io.sparsefold.encoder.internal.nd4j;

import io.sparsefold.models.internal.runtime.NetworkSpec;
import java.util.ArrayList;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** z ← activation(xW + zS), where the activation moves some values towards zero by a threshold. */
public abstract class Nd4jIteration implements Nd4jCell {
  /**
   * The result of the activation.
   *
   * @param signs the sign of each value that passed through, and zero for the others
   */
  public record Activated(INDArray codes, INDArray signs) {}

  public final NetworkSpec spec;
  private final INDArray recurrent;
  private final List<Activated> layers = new ArrayList<>();

  public Nd4jIteration(NetworkSpec spec, ParameterBlocks weights) {
    this.spec = spec;
    this.recurrent = weights.get("S");
  }

  public abstract Activated activate(INDArray values);

  /** Passes on the gradient of each row's and atom's threshold. */
  public abstract void addThresholdGradient(INDArray gradient, ParameterBlocks gradients);

  @Override
  public INDArray forward(INDArray drive) {
    Activated last = activate(drive);
    layers.add(last);
    while (layers.size() < spec.layers()) {
      last = activate(drive.add(last.codes().mmul(recurrent)));
      layers.add(last);
    }
    return last.codes();
  }

  @Override
  public INDArray backward(INDArray codeGradient, ParameterBlocks gradients) {
    INDArray driveGradient = Nd4j.zerosLike(codeGradient);
    INDArray gradient = codeGradient;
    for (int layer = layers.size() - 1; layer >= 0; layer--) {
      INDArray signs = layers.get(layer).signs();
      INDArray signed = gradient.mul(signs);
      addThresholdGradient(signed.neg(), gradients);
      INDArray valueGradient = signed.muli(signs);
      driveGradient.addi(valueGradient);
      if (layer > 0) {
        gradients.get("S").addi(layers.get(layer - 1).codes().transpose().mmul(valueGradient));
        gradient = valueGradient.mmul(recurrent.transpose());
      }
    }
    return driveGradient;
  }
}
