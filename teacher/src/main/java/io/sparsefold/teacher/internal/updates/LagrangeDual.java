package io.sparsefold.teacher.internal.updates;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.simd.internal.DoubleKernels;
import io.sparsefold.simd.internal.KernelProvider;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * The best atoms for fixed codes, D = (ZᵀZ + Λ)⁻¹ZᵀX, with the multipliers Λ of the length limits
 * found by projected Newton steps: section 4.3 of Zheng et al., "Graph regularized sparse coding
 * for image representation".
 *
 * <p>ZᵀZ may be singular. A small proximal term around the old atoms makes it definite, and picks,
 * among the equally good dictionaries, the nearest. Each atom's coefficients are scaled to unit
 * energy, so that neither that term nor the tolerance depends on the scale of the data.
 */
final class LagrangeDual implements DictionaryUpdate {
  private static final DoubleKernels KERNELS = KernelProvider.get().doubles();
  private static final double PROXIMAL_WEIGHT = 1e-7;
  private static final double LENGTH_TOLERANCE = 1e-5;
  private static final int NEWTON_STEPS = 60;
  private static final int HALVINGS = 30;

  /** Blockwise passes that guess the multipliers. Together they cost less than a Newton step. */
  private static final int STARTING_PASSES = 12;

  @Override
  public DenseMatrix update(
      DenseMatrix atoms, SufficientStatistics sums, ExecutionContext context) {
    int[] used = IntStream.range(0, atoms.rows()).filter(sums::uses).toArray();
    if (used.length == 0) {
      return atoms;
    }
    Limits.requireHeap(
        8.0 * used.length * (9.0 * used.length + 3.0 * atoms.columns()),
        "the lagrange-dual update",
        "lower `atoms`, or use the blockwise update");
    DenseMatrix start = atoms;
    for (int pass = 0; pass < STARTING_PASSES; pass++) {
      start = new BlockwiseUpdate().update(start, sums, context);
    }
    Dual dual = new Dual(start, sums, used, context);
    Point point = dual.at(dual.multipliersAt(start));
    if (point == null) {
      return start;
    }
    for (int step = 0; step < NEWTON_STEPS; step++) {
      context.stopIfCancelled();
      Point next = dual.newtonStep(point);
      if (next == null) {
        break;
      }
      point = next;
    }
    DenseMatrix solved = dual.atomsAt(point, start);
    return sums.misfit(solved) <= sums.misfit(start) ? solved : start;
  }

  /**
   * The dual at some multipliers.
   *
   * @param root the inverse of the Cholesky factor of ZᵀZ + Λ
   * @param half that inverse times ZᵀX
   */
  private record Point(double[] multipliers, DMatrixRMaj root, DMatrixRMaj half, double value) {}

  /** The dual problem over the used atoms, where atom k has squared length at most energy[k]. */
  private static final class Dual {
    private final ExecutionContext context;
    private final int[] used;
    private final double[] energy;
    private final DMatrixRMaj gram;
    private final DMatrixRMaj target;

    /** Has the same row products as the target, and no more columns than there are atoms. */
    private final DMatrixRMaj narrowTarget;

    Dual(DenseMatrix atoms, SufficientStatistics sums, int[] used, ExecutionContext context) {
      this.used = used;
      this.context = context;
      energy = Arrays.stream(used).mapToDouble(k -> sums.codeGram()[k][k]).toArray();
      gram = new DMatrixRMaj(used.length, used.length);
      target = new DMatrixRMaj(used.length, atoms.columns());
      for (int k = 0; k < used.length; k++) {
        double scale = Math.sqrt(energy[k]);
        for (int l = 0; l < used.length; l++) {
          gram.set(k, l, sums.codeGram()[used[k]][used[l]] / (scale * Math.sqrt(energy[l])));
        }
        gram.add(k, k, PROXIMAL_WEIGHT);
        for (int j = 0; j < atoms.columns(); j++) {
          target.set(
              k,
              j,
              sums.codeRows()[used[k]][j] / scale
                  + PROXIMAL_WEIGHT * scale * atoms.row(used[k])[j]);
        }
      }
      narrowTarget = target.numCols > used.length ? narrowed(target) : target;
    }

    /** The multipliers that would hold the given atoms in place. */
    double[] multipliersAt(DenseMatrix atoms) {
      DMatrixRMaj scaled = target.createLike();
      for (int k = 0; k < used.length; k++) {
        for (int j = 0; j < scaled.numCols; j++) {
          scaled.set(k, j, Math.sqrt(energy[k]) * atoms.row(used[k])[j]);
        }
      }
      DMatrixRMaj force = CommonOps_DDRM.subtract(target, product(gram, scaled), null);
      CommonOps_DDRM.elementMult(force, scaled);
      double[] outward = CommonOps_DDRM.sumRows(force, null).data;
      Arrays.setAll(outward, k -> Math.max(0, outward[k] / energy[k]));
      return outward;
    }

    @Nullable Point at(double[] multipliers) {
      DMatrixRMaj root = gram.copy();
      double value = 0;
      for (int k = 0; k < used.length; k++) {
        root.add(k, k, multipliers[k]);
        value += multipliers[k] * energy[k];
      }
      if (!DecompositionFactory_DDRM.chol(true).decompose(root)) {
        return null;
      }
      TriangularSolver_DDRM.invertLower(root.data, used.length);
      DMatrixRMaj half = product(root, narrowTarget);
      for (double entry : half.data) {
        value += entry * entry;
      }
      return new Point(multipliers, root, half, value);
    }

    /** A better point, or null once the lengths are right or no step helps. */
    @Nullable Point newtonStep(Point point) {
      DMatrixRMaj atoms = product(transposed(point.root()), point.half());
      double[] excess =
          CommonOps_DDRM.sumRows(CommonOps_DDRM.elementMult(atoms, atoms, null), null).data;
      Arrays.setAll(excess, k -> excess[k] - energy[k]);
      int[] free =
          IntStream.range(0, used.length)
              .filter(k -> excess[k] > 0 || point.multipliers()[k] > 0)
              .toArray();
      if (Arrays.stream(free).allMatch(k -> Math.abs(excess[k]) <= LENGTH_TOLERANCE * energy[k])) {
        return null;
      }
      double[] direction = newtonDirection(point, atoms, excess, free);
      for (int halving = 0; halving < HALVINGS; halving++) {
        double[] moved = point.multipliers().clone();
        for (int k = 0; k < moved.length; k++) {
          moved[k] = Math.max(0, moved[k] + Math.scalb(direction[k], -halving));
        }
        Point trial = at(moved);
        if (trial != null && trial.value() < point.value()) {
          return trial;
        }
      }
      return null;
    }

    /** The Hessian is 2(DDᵀ) ∘ (ZᵀZ + Λ)⁻¹. Multipliers about to reach zero step on their own. */
    private double[] newtonDirection(Point point, DMatrixRMaj atoms, double[] excess, int[] free) {
      DMatrixRMaj hessian = outer(atoms);
      CommonOps_DDRM.elementMult(hessian, product(transposed(point.root()), point.root()));
      CommonOps_DDRM.scale(2, hessian);
      double[] direction = new double[excess.length];
      for (int k : free) {
        direction[k] = excess[k] / Math.max(hessian.get(k, k), Double.MIN_NORMAL);
      }
      int[] inner =
          Arrays.stream(free).filter(k -> point.multipliers()[k] + direction[k] > 0).toArray();
      if (inner.length == 0) {
        return direction;
      }
      var solver = LinearSolverFactory_DDRM.chol(inner.length);
      if (solver.setA(
          CommonOps_DDRM.extract(hessian, inner, inner.length, inner, inner.length, null))) {
        DMatrixRMaj step = new DMatrixRMaj(inner.length, 1);
        solver.solve(
            new DMatrixRMaj(Arrays.stream(inner).mapToDouble(k -> excess[k]).toArray()), step);
        for (int i = 0; i < inner.length; i++) {
          direction[inner[i]] = step.get(i);
        }
      }
      return direction;
    }

    DenseMatrix atomsAt(Point point, DenseMatrix old) {
      DMatrixRMaj scaled = product(transposed(point.root()), product(point.root(), target));
      float[][] atoms = old.copy().array();
      for (int k = 0; k < used.length; k++) {
        double squared = 0;
        for (int j = 0; j < scaled.numCols; j++) {
          squared += scaled.get(k, j) * scaled.get(k, j);
        }
        double length = Math.sqrt(Math.max(squared, energy[k]));
        for (int j = 0; j < scaled.numCols; j++) {
          atoms[used[k]][j] = (float) (scaled.get(k, j) / length);
        }
      }
      return DenseMatrix.of(atoms, old.columns());
    }

    private DMatrixRMaj narrowed(DMatrixRMaj wide) {
      DMatrixRMaj products = outer(wide);
      for (int k = 0; k < products.numRows; k++) {
        products.set(k, k, products.get(k, k) * (1 + 1e-13));
      }
      return DecompositionFactory_DDRM.chol(true).decompose(products) ? products : wide;
    }

    private DMatrixRMaj outer(DMatrixRMaj rows) {
      return product(rows, transposed(rows));
    }

    /** EJML's own products are neither vectorised nor threaded. */
    private DMatrixRMaj product(DMatrixRMaj a, DMatrixRMaj b) {
      DMatrixRMaj out = new DMatrixRMaj(a.numRows, b.numCols);
      context.blocks(
          a.numRows,
          32,
          (from, to) -> KERNELS.product(a.data, b.data, a.numCols, b.numCols, from, to, out.data));
      return out;
    }

    private static DMatrixRMaj transposed(DMatrixRMaj matrix) {
      return CommonOps_DDRM.transpose(matrix, null);
    }
  }
}
