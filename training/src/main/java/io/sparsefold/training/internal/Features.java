package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.internal.Dictionary;

/**
 * What the network sees of a row while it trains. A row much wider than its code is replaced by its
 * inner products with the atoms, which are all that its code depends on, so that a step's cost does
 * not grow with the width. The trained W is then multiplied out, to take whole rows.
 */
record Features(Dictionary dictionary) {
  private boolean reduced() {
    return dictionary.width() > 4 * dictionary.size();
  }

  int width() {
    return reduced() ? dictionary.size() : dictionary.width();
  }

  DenseMatrix of(Matrix prepared) {
    return reduced() ? dictionary.transposed().product(prepared) : prepared.toDense();
  }

  /** The W that, on features, gives xDᵀP for a symmetric P. */
  DenseMatrix weightsFor(DenseMatrix symmetric) {
    return reduced() ? symmetric : dictionary.packed().product(symmetric);
  }

  /** The same network, for whole rows. */
  Weights forWholeRows(Weights trained) {
    if (!reduced()) {
      return trained;
    }
    var layout = trained.layout().withWidth(dictionary.width());
    Weights whole = new Weights(layout, new float[layout.size()]);
    PackedMatrix atoms = dictionary.packed();
    trained
        .matrices()
        .forEach((name, block) -> whole.set(name, name.equals("W") ? atoms.product(block) : block));
    return whole;
  }
}
