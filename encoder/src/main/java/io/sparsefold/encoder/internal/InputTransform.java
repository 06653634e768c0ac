package io.sparsefold.encoder.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.internal.LeastSquares;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * What the network sees of a row while it trains. The row may first be {@linkplain
 * InputPreconditioner preconditioned}. One much wider than its code is then replaced by its inner
 * products with the atoms, which are all that its code depends on, so that a step's cost does not
 * grow with the width. Both maps are linear, and are multiplied into the trained W, which then
 * takes whole rows.
 */
public final class InputTransform {
  /** Which of the maps a network takes. */
  public enum Kind {
    /** Neither. */
    WHOLE,
    /** Inner products in place of a wide row. */
    REDUCED,
    /** Both. */
    PRECONDITIONED;

    /** The width of the inputs. It is known without making them. */
    public int width(Dictionary dictionary) {
      return this != WHOLE && dictionary.width() > WIDE * dictionary.size()
          ? dictionary.size()
          : dictionary.width();
    }
  }

  /** A row is wide if it has more than this many columns for each atom. */
  private static final int WIDE = 4;

  private final int width;
  private final Dictionary original;
  private final @Nullable InputPreconditioner preconditioner;
  private final Dictionary preconditioned;

  /** Its inner products with a prepared row are those of the preconditioned atoms and row. */
  private final Dictionary probes;

  /** The maps of a kind, for the teacher's dictionary. */
  public InputTransform(Dictionary dictionary, Kind kind) {
    this.width = kind.width(dictionary);
    this.original = dictionary;
    this.preconditioner = kind == Kind.PRECONDITIONED ? InputPreconditioner.of(dictionary) : null;
    this.preconditioned =
        preconditioner == null ? dictionary : Dictionary.of(precondition(dictionary.atoms()));
    this.probes =
        preconditioner == null || !reduced()
            ? preconditioned
            : Dictionary.of(precondition(preconditioned.atoms()));
  }

  /** The teacher's dictionary. */
  public Dictionary original() {
    return original;
  }

  /** The dictionary after any preconditioning. */
  public Dictionary dictionary() {
    return preconditioned;
  }

  /** Whether the rows are so alike that they are preconditioned. */
  public boolean isPreconditioned() {
    return preconditioner != null;
  }

  /** The inputs for prepared rows. */
  public DenseMatrix of(Matrix prepared) {
    return reduced() ? probes.transposed().product(prepared) : precondition(prepared.toDense());
  }

  /** The W that, on these inputs, gives the preconditioned xDᵀ times a symmetric P. */
  public DenseMatrix weightsFor(DenseMatrix symmetric) {
    return reduced() ? symmetric : preconditioned.packed().product(symmetric);
  }

  /** The same network, for whole rows. */
  public Weights forWholeRows(Weights trained) {
    if (!reduced() && preconditioner == null) {
      return trained;
    }
    var spec = trained.spec().withWidth(original.width());
    Weights whole = Weights.zeros(spec);
    trained
        .matrices()
        .forEach((name, block) -> whole.set(name, name.equals("W") ? wholeInput(block) : block));
    return whole;
  }

  /** The W that comes closest on these inputs to a W for whole rows. */
  public DenseMatrix fromWholeRows(DenseMatrix whole) {
    if (!reduced()) {
      return preconditioner == null
          ? whole
          : new InputPreconditioner(
                  preconditioner.axis(), 1 / preconditioner.along(), 1 / preconditioner.across())
              .apply(whole);
    }
    // The least-squares solution of least norm, since atoms may depend on each other.
    DMatrixRMaj inverse = new DMatrixRMaj(original.width(), width);
    CommonOps_DDRM.pinv(LeastSquares.widened(probes.atoms()), inverse);
    return LeastSquares.narrowed(CommonOps_DDRM.mult(LeastSquares.widened(whole), inverse, null));
  }

  private DenseMatrix wholeInput(DenseMatrix trained) {
    return reduced() ? probes.packed().product(trained) : precondition(trained);
  }

  private boolean reduced() {
    return width < original.width();
  }

  private DenseMatrix precondition(DenseMatrix rows) {
    return preconditioner == null ? rows : preconditioner.apply(rows);
  }
}
