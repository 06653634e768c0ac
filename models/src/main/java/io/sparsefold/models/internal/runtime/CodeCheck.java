package io.sparsefold.models.internal.runtime;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Lazy;
import io.sparsefold.core.internal.ThreadScratch;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.GuardSettings;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.lasso.ActiveSetBatch;
import io.sparsefold.models.internal.lasso.Codes;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import java.util.Arrays;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;

/**
 * Checks a network's codes by how well they rebuild their rows, and replaces those that fail.
 * Thread-safe.
 */
public final class CodeCheck {
  private final PackedMatrix atoms;
  private final double limit;
  private final Fallback fallback;
  private final LongAdder replaced;
  private final ThreadScratch<float[][]> scratch;

  /** Gives prepared rows, whose predicted codes failed, codes that are no worse. */
  public interface Fallback {
    /** The codes. A row keeps its predicted one if none better was found. */
    SparseMatrix codes(Matrix prepared, SparseMatrix predicted, ExecutionContext context);
  }

  /** A check that fails squared errors above a limit, and counts the codes that it replaces. */
  public CodeCheck(DenseMatrix atoms, double limit, Fallback fallback, LongAdder replaced) {
    this.atoms = PackedMatrix.of(atoms);
    this.limit = limit;
    this.fallback = fallback;
    this.replaced = replaced;
    int stride = this.atoms.stride();
    this.scratch = new ThreadScratch<>(() -> new float[2][stride]);
  }

  /**
   * The check of a guard, which needs no training rows. Its solver is made for the first row that
   * fails.
   */
  public static CodeCheck of(Model model, GuardSettings guard, LongAdder replaced) {
    Problem problem = model.problem().withoutGraph();
    DenseMatrix atoms = model.dictionaryMatrix();
    Lazy<Coder> solver =
        new Lazy<>(
            () -> new ActiveSetBatch(Dictionary.of(atoms), problem, StoppingCriterion.EXACT));
    Fallback fallback =
        (rows, predicted, context) -> {
          SparseMatrix solved = solver.get().code(rows, context);
          double[] before = ReconstructionErrors.of(atoms, rows, predicted, context);
          double[] after = ReconstructionErrors.of(atoms, rows, solved, context);
          // A pursuit is greedy, so the network can beat it.
          return SparseMatrix.of(
              rows.rows(),
              atoms.rows(),
              i ->
                  problem.cost(before[i], predicted.row(i)) <= problem.cost(after[i], solved.row(i))
                      ? predicted.row(i)
                      : guard.mended(predicted.row(i), solved.row(i), model.method()));
        };
    return new CodeCheck(atoms, guard.limit(), fallback, replaced);
  }

  /** A network's coder, with this check on its codes. */
  public Coder around(Coder network) {
    return (prepared, context) -> {
      SparseMatrix predicted = network.code(prepared, context);
      SparseVector[] codes = new SparseVector[predicted.rows()];
      Arrays.setAll(codes, predicted::row);
      boolean[] failed = new boolean[codes.length];
      context.blocks(
          codes.length,
          8 * Network.BLOCK,
          (from, to) -> {
            float[][] room = scratch.get();
            for (int i = from; i < to; i++) {
              prepared.copyRow(i, room[1]);
              failed[i] =
                  fails(
                      room[1], codes[i].indices(), codes[i].values(), codes[i].nonzeros(), room[0]);
            }
          });
      int[] places = IntStream.range(0, codes.length).filter(i -> failed[i]).toArray();
      Codes.fill(
          codes,
          places,
          places.length,
          some -> mend(prepared.select(some), predicted.select(some), context));
      return SparseMatrix.of(codes, predicted.columns());
    };
  }

  /** Checks one code, and replaces it if need be. One that passes allocates nothing. */
  void check(float[] prepared, LayerActivation code) {
    boolean clear = code.error < 0.99 * limit; // Only rounding differs from the check itself.
    if (!clear && fails(prepared, code.atoms, code.values, code.count, scratch.get()[0])) {
      SparseMatrix predicted = Codes.alone(code.toVector(atoms.rows()));
      SparseVector mended =
          mend(DenseMatrix.of(new float[][] {prepared}), predicted, ExecutionContext.SERIAL).row(0);
      code.count = mended.nonzeros();
      System.arraycopy(mended.indices(), 0, code.atoms, 0, code.count);
      System.arraycopy(mended.values(), 0, code.values, 0, code.count);
    }
  }

  private boolean fails(float[] row, int[] used, float[] values, int count, float[] rebuilt) {
    atoms.combine(used, values, count, rebuilt);
    return !(Kernels.squaredDistance(row, rebuilt, atoms.columns()) <= limit);
  }

  private SparseMatrix mend(Matrix rows, SparseMatrix predicted, ExecutionContext context) {
    SparseMatrix mended = fallback.codes(rows, predicted, context);
    replaced.add(
        IntStream.range(0, rows.rows())
            .filter(i -> !mended.row(i).equals(predicted.row(i)))
            .count());
    return mended;
  }
}
