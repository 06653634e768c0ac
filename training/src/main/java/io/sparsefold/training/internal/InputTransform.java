package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.internal.Dictionary;
import org.jspecify.annotations.Nullable;

/**
 * What the network sees of a row while it trains. The row may first be {@linkplain Stretch
 * stretched}. One much wider than its code is then replaced by its inner products with the atoms,
 * which are all that its code depends on, so that a step's cost does not grow with the width. Both
 * maps are linear, and are multiplied into the trained W, which then takes whole rows.
 */
final class InputTransform {
  private final Dictionary original;
  private final @Nullable InputPreconditioner preconditioner;
  private final Dictionary stretched;

  /** Its inner products with a prepared row are those of the stretched atoms and row. */
  private final Dictionary probes;

  InputTransform(Dictionary dictionary, @Nullable InputPreconditioner preconditioner) {
    this.original = dictionary;
    this.preconditioner = preconditioner;
    this.stretched =
        preconditioner == null ? dictionary : Dictionary.of(stretch(dictionary.atoms()));
    this.probes =
        preconditioner == null || !reduced()
            ? stretched
            : Dictionary.of(stretch(stretched.atoms()));
  }

  /** The teacher's dictionary. */
  Dictionary original() {
    return original;
  }

  /** The dictionary after any stretch. */
  Dictionary dictionary() {
    return stretched;
  }

  boolean isStretched() {
    return preconditioner != null;
  }

  /** The width of the features of a dictionary's rows, which no stretch changes. */
  static int width(Dictionary dictionary) {
    return dictionary.width() > 4 * dictionary.size() ? dictionary.size() : dictionary.width();
  }

  DenseMatrix of(Matrix prepared) {
    return reduced() ? probes.transposed().product(prepared) : stretch(prepared.toDense());
  }

  /** The W that, on features, gives the stretched xDᵀ times a symmetric P. */
  DenseMatrix weightsFor(DenseMatrix symmetric) {
    return reduced() ? symmetric : stretched.packed().product(symmetric);
  }

  /** The same network, for whole rows. */
  Weights forWholeRows(Weights trained) {
    var spec = trained.spec().withWidth(original.width());
    Weights whole = new Weights(spec, new float[spec.size()]);
    trained
        .matrices()
        .forEach((name, block) -> whole.set(name, name.equals("W") ? wholeInput(block) : block));
    return whole;
  }

  private DenseMatrix wholeInput(DenseMatrix trained) {
    return reduced() ? probes.packed().product(trained) : stretch(trained);
  }

  private boolean reduced() {
    return width(original) < original.width();
  }

  private DenseMatrix stretch(DenseMatrix rows) {
    return preconditioner == null ? rows : preconditioner.apply(rows);
  }
}
