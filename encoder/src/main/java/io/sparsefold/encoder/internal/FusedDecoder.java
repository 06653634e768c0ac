package io.sparsefold.encoder.internal;

import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.Arrays;

/** A sparse code times a matrix, and its backward pass, for one thread's share of a batch. */
abstract class FusedDecoder implements Loss.Rows {
  private final float[][] atoms;

  /** The gradient of the matrix, row by row. */
  private final float[] sums;

  private final int offset;

  /** For the weights' own decoder. */
  FusedDecoder(Weights weights) {
    NetworkSpec.Block block = weights.spec().block(NetworkSpec.DECODER);
    this.atoms = weights.matrix(block.name()).array();
    this.sums = new float[block.size()];
    this.offset = block.offset();
  }

  /** Sets out to the decoded row less the clean one. */
  void residual(LayerActivation code, float[] clean, float[] out) {
    Kernels.scale(-1, clean, out, clean.length);
    for (int i = 0; i < code.count; i++) {
      Kernels.addScaled(code.values[i], atoms[code.atoms[i]], out, clean.length);
    }
  }

  /** From a decoded row's gradient to that of the code's nonzeros. The other atoms get zero. */
  void backward(LayerActivation code, float[] rowGradient, float[] codeGradient) {
    int width = rowGradient.length;
    Arrays.fill(codeGradient, 0);
    for (int i = 0; i < code.count; i++) {
      int atom = code.atoms[i];
      codeGradient[atom] = Kernels.dot(atoms[atom], rowGradient, width);
      Kernels.addScaled(code.values[i], rowGradient, 0, sums, atom * width, width);
    }
  }

  @Override
  public void drainTo(float[] gradient) {
    Kernels.addScaled(1, sums, 0, gradient, offset, sums.length);
  }
}
