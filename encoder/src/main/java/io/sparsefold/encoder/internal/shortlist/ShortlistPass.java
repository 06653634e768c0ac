package io.sparsefold.encoder.internal.shortlist;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.Dl4jNetworks;
import io.sparsefold.encoder.internal.nd4j.Nd4jPass;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.lasso.GrowingInverse;
import io.sparsefold.models.internal.pursuit.Refinement;
import io.sparsefold.models.internal.pursuit.ShortlistCoder;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.shortlist.ShortlistNetwork;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * A whole shortlist encoder inside a network, run by the inference code. A code is a step function
 * of the scorer, which so gets no gradient. A row gets that of the exact fit on its code's atoms.
 */
final class ShortlistPass implements Nd4jPass {
  /** The least energy outside the other atoms' span that float inner products can show. */
  private static final double INDEPENDENT = 5e-7;

  private final INDArray rows;
  private final Weights weights;
  private final Refinement refinement;
  private final SparseMatrix codes;

  ShortlistPass(NetworkSpec spec, ParameterBlocks blocks, INDArray rows) {
    this.rows = rows;
    this.weights = Weights.zeros(spec);
    for (NetworkSpec.Block block : spec.blocks()) {
      float[] values = Dl4jNetworks.values(blocks.get(block.name()));
      System.arraycopy(values, 0, weights.values(), block.offset(), block.size());
    }
    ShortlistCoder coder = ShortlistNetwork.coder(weights);
    this.refinement = coder.refinement();
    this.codes = coder.code(DenseMatrix.of(rows.toFloatMatrix()), ExecutionContext.SERIAL);
  }

  @Override
  public INDArray codes() {
    return Nd4j.createFromArray(codes.toDense().array()).castTo(rows.dataType());
  }

  @Override
  public Supplier<INDArray> backward(INDArray codeGradient, ParameterBlocks gradients) {
    return () -> {
      DenseMatrix dictionary = weights.matrix(NetworkSpec.DICTIONARY);
      float[][] slopes = codeGradient.toFloatMatrix();
      Arrays.setAll(slopes, i -> rowGradient(dictionary, codes.row(i).indices(), slopes[i]));
      return Nd4j.createFromArray(slopes).castTo(rows.dataType());
    };
  }

  /** gain · g(DDᵀ + ridge)⁻¹D, over the independent atoms of a code. */
  private float[] rowGradient(DenseMatrix dictionary, int[] support, float[] codeGradient) {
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
