package io.sparsefold.teacher.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.ActiveSetCoder;
import io.sparsefold.models.internal.lasso.Codes;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.MaskedAtoms;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.models.internal.preprocessing.MaskedPreprocessing;
import io.sparsefold.teacher.internal.stable.PrecisionFallback;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The active set method for rows whose gaps are NaN: the lasso or matching pursuit, with the
 * squared error summed over the observed columns (Mairal, Elad and Sapiro 2008). A tolerance is
 * scaled by the observed share of the columns. Immutable and thread-safe.
 */
public final class MaskedSolver {
  private static final int BLOCK = 16;

  /**
   * Pursuit scales atoms to length 1, so one that is hardly seen would get a huge value, and fill
   * the gaps with it. It must have this share of the energy that the observed columns usually hold.
   */
  private static final double PURSUIT_MIN_SHARE = 0.01;

  private final Dictionary dictionary;
  private final PackedMatrix squares;
  private final float @Nullable [] offset;

  /**
   * A solver with some atoms.
   *
   * @param offset a direction in which a code may miss its row at no cost, such as all ones for an
   *     unknown mean; or null
   */
  public MaskedSolver(Dictionary dictionary, float @Nullable [] offset) {
    this.dictionary = dictionary;
    this.squares = MaskedAtoms.squares(dictionary);
    this.offset = offset;
  }

  /**
   * Refuses a named solver, unless it is this one or the method's default, which hands gaps over.
   */
  public static void requireAble(@Nullable String solver, Method method) {
    if (solver != null
        && !solver.equals(Solvers.defaultFor(method))
        && !(Solvers.named(solver) instanceof ActiveSetSolver)) {
      throw new InputException(
          ("solver %s cannot take rows with gaps, because it uses the same inner products of atoms"
                  + " for all rows, and each mask has its own: leave out `solver`, or use `missing=skip`")
              .formatted(solver));
    }
  }

  /** The codes of some rows. A graph term is left out, and a row of only gaps gets no atoms. */
  public Solution solve(
      Problem problem, DenseMatrix rows, StoppingCriterion stopping, ExecutionContext context) {
    Problem alone = problem.withoutGraph();
    double minShare = alone.greedy() ? PURSUIT_MIN_SHARE : 0;
    SparseVector[] codes = new SparseVector[rows.rows()];
    double[] certificates = new double[codes.length];
    context.forEachWith(
        codes.length,
        BLOCK,
        () -> {
          MaskedAtoms atoms = new MaskedAtoms(dictionary, squares, offset, minShare);
          float[] target = new float[dictionary.stride()];
          return i -> {
            Solution one = solve(alone, rows.row(i), stopping, atoms, target);
            codes[i] = one.codes().row(0);
            certificates[i] = one.certificate();
          };
        });
    double worst = Arrays.stream(certificates).max().orElse(0);
    return new Solution(
        SparseMatrix.of(codes, dictionary.size()), worst, worst <= stopping.tolerance());
  }

  /** What a row's code stands for in every column: zD, with the offset that fits the row best. */
  public float[] approximate(float[] row, SparseVector code) {
    float[] sum = Codes.combine(code, dictionary.atoms());
    MaskedPreprocessing.addOffset(sum, row, offset);
    return sum;
  }

  private Solution solve(
      Problem whole, float[] row, StoppingCriterion stopping, MaskedAtoms atoms, float[] target) {
    double energy = atoms.turnTo(row, target);
    int freedom = atoms.observed() - (offset == null ? 0 : 1);
    if (freedom <= 0 || atoms.longest() == 0) {
      return new Solution(Codes.zeros(1, dictionary.size()), 0, true);
    }
    Problem problem =
        whole.greedy()
            ? whole.withPursuit(
                Math.min(whole.nonzeros(), freedom),
                whole.tolerance() * atoms.observed() / row.length)
            : whole;
    ActiveSetCoder coder = new ActiveSetCoder(atoms, problem, stopping);
    coder.setRowEnergy(energy);
    SparseVector code = coder.solve(target, problem.ridge(), null);
    if (!PrecisionFallback.needed(
        stopping, stopping.tolerance(), coder.certificate(), coder.precision())) {
      return new Solution(Codes.alone(code), coder.certificate(), true);
    }
    DenseMatrix restricted = DenseMatrix.of(new float[][] {atoms.restricted(row)});
    CodingTask task = CodingTask.of(Dictionary.of(atoms.restricted()), problem, restricted);
    PrecisionFallback fallback =
        new PrecisionFallback(task.withStopping(stopping), stopping.tolerance());
    fallback.put(0, code, coder.certificate(), coder.precision());
    return fallback.finish(ExecutionContext.SERIAL);
  }
}
