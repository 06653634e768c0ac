package io.sparsefold.encoder.internal.shortlist;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.HeapPass;
import io.sparsefold.models.internal.lasso.GrowingInverse;
import io.sparsefold.models.internal.pursuit.Refinement;
import io.sparsefold.models.internal.pursuit.ShortlistCoder;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.shortlist.ShortlistNetwork;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A whole shortlist encoder inside a network, run by the inference code. A code is a step function
 * of the scorer, which so gets no gradient. A row gets that of the exact fit on its code's atoms.
 */
public final class ShortlistPass implements HeapPass {
  /** The least energy outside the other atoms' span that float inner products can show. */
  private static final double INDEPENDENT = 5e-7;

  @Override
  public float[][] activate(Weights weights, DenseMatrix input) {
    return ShortlistNetwork.coder(weights).code(input, ExecutionContext.SERIAL).toDense().array();
  }

  @Override
  public float[][] backprop(
      Weights weights, DenseMatrix input, DenseMatrix codeGradient, float[] gradient) {
    ShortlistCoder coder = ShortlistNetwork.coder(weights);
    SparseMatrix codes = coder.code(input, ExecutionContext.SERIAL);
    DenseMatrix dictionary = weights.matrix(NetworkSpec.DICTIONARY);
    float[][] slopes = new float[input.rows()][];
    Arrays.setAll(
        slopes,
        i ->
            rowGradient(
                coder.refinement(), dictionary, codes.row(i).indices(), codeGradient.row(i)));
    return slopes;
  }

  /** gain · g(DDᵀ + ridge)⁻¹D, over the independent atoms of a code. */
  private static float[] rowGradient(
      Refinement refinement, DenseMatrix dictionary, int[] support, float[] codeGradient) {
    GrowingInverse inverse = new GrowingInverse(support.length);
    double[] column = inverse.newVector();
    double[] solved = inverse.newVector();
    List<Integer> kept = new ArrayList<>();
    for (int index : support) {
      float[] atom = dictionary.row(index);
      for (int i = 0; i < kept.size(); i++) {
        column[i] = Kernels.dot(dictionary.row(kept.get(i)), atom, atom.length);
      }
      inverse.multiply(column, solved);
      double energy = Kernels.dot(atom, atom, atom.length) + refinement.ridge();
      double schur = energy;
      for (int i = 0; i < kept.size(); i++) {
        schur -= column[i] * solved[i];
      }
      if (schur > INDEPENDENT * energy) {
        inverse.append(solved, schur);
        kept.add(index);
      }
    }
    double gain = refinement instanceof Refinement.Descent descent ? descent.gain() : 1;
    for (int i = 0; i < kept.size(); i++) {
      column[i] = gain * codeGradient[kept.get(i)];
    }
    inverse.multiply(column, solved);
    float[] gradient = new float[dictionary.columns()];
    for (int i = 0; i < kept.size(); i++) {
      Kernels.addScaled((float) solved[i], dictionary.row(kept.get(i)), gradient, gradient.length);
    }
    return gradient;
  }
}
