package io.sparsefold.teacher.internal.convex;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.lasso.Certificate;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.Precision;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.stable.PrecisionFallback;
import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The codes that a solver is working on: all rows of a batch graph, or a few independent rows.
 *
 * <p>With its neighbours fixed, row i minimises ½‖x − zD‖² + ½a‖z‖² − b·z + λ‖z‖₁. Its ridge a is
 * that of the problem plus γΣw, and b is γΣwz over the neighbours.
 */
public final class SolverState {
  /** Rows that a thread takes at a time. */
  static final int BLOCK = 32;

  // Thresholds between two ways to the same optimum. The ridges are in atoms' squared lengths.
  private static final double LARGE_RIDGE = 1.5;
  private static final double LARGE_RIDGE_IN_SWEEP = 0.2;
  private static final double DENSE_CODE_SHARE = 0.6;

  /** The ridge, in the longest atom's squared length, that evens out the atoms' lengths. */
  private static final double EVEN_RIDGE = 0.01;

  /** As {@link Certificate#SMALL_PENALTY}, for the looser tolerance of these solvers. */
  private static final double SMALL_PENALTY = 10 * Certificate.SMALL_PENALTY;

  public final CodingTask task;
  public final Dictionary dictionary;
  public final Proximal proximal;
  public final int size;

  /** The edges among these rows, or null if they are independent. */
  public final @Nullable Graph graph;

  /** Z. */
  public final float[][] codes;

  /** ZDDᵀ, which solvers keep in step with the codes. */
  public final float[][] fitted;

  /** XDᵀ, plus b where the neighbours are fixed. */
  public final float[][] targets;

  public final float[] ridge;

  /** What a row's violations are relative to: the λ that would just leave its code empty. */
  final float[] scales;

  final float[] residuals;
  private final boolean[] lost;
  private volatile boolean stuck;

  /** The rows of a task from {@code from} up to {@code to}, at their starting codes. */
  SolverState(CodingTask task, int from, int to, ExecutionContext context) {
    this.task = task;
    dictionary = task.dictionary();
    proximal = Proximal.of(task.problem().lambda(), task.problem().nonNegative());
    size = to - from;
    graph = coupled(task) ? task.graph() : null;
    Limits.requireHeap(
        20.0 * size * dictionary.stride(),
        "coding " + size + " rows together",
        "lower `sample` or `atoms`, or use `graph=reference`");
    codes = newMatrix();
    fitted = newMatrix();
    targets = newMatrix();
    ridge = new float[size];
    scales = new float[size];
    residuals = new float[size];
    lost = new boolean[size];
    context.blocks(
        size,
        2 * BLOCK,
        (first, last) -> {
          float[][] block = Arrays.copyOfRange(targets, first, last);
          dictionary.transposed().multiply(task.rows(), from + first, from + last, block);
          for (int i = first; i < last; i++) {
            begin(i, from + i);
          }
        });
    if (graph != null) {
      shareScales();
    }
    refit(context);
  }

  /** Whether a task's graph term couples its rows. */
  static boolean coupled(CodingTask task) {
    return task.coupled() && task.laplacian() != null;
  }

  /**
   * Whether a row's ridge is large enough for gradient steps to beat an exact solve. In a sweep
   * they do so sooner, because the neighbours' next moves would undo the exactness.
   */
  boolean hasLargeRidge(int row) {
    return ridge[row]
        > (graph == null ? LARGE_RIDGE : LARGE_RIDGE_IN_SWEEP)
            * dictionary.longest()
            * dictionary.longest();
  }

  /** Zeros in the shape of the codes. */
  public float[][] newMatrix() {
    return new float[size][dictionary.stride()];
  }

  /** A little more than the largest eigenvalue of DDᵀ, which is known only approximately. */
  public float lipschitz() {
    return (float) Math.max(1.01 * dictionary.largestEigenvalue(), 1e-30);
  }

  /** Visits every row in no fixed order. Each thread makes a visitor around its own cursor. */
  public void forEach(ExecutionContext context, Function<RowSubproblem, Runnable> visitors) {
    context.blocksWith(
        size,
        BLOCK,
        () -> {
          RowSubproblem row = new RowSubproblem(this);
          Runnable visitor = visitors.apply(row);
          return (from, to) -> {
            for (int i = from; i < to; i++) {
              row.moveTo(i);
              visitor.run();
            }
          };
        });
  }

  /** Computes ZDDᵀ afresh, by the sparse or the dense product, whichever is faster. */
  void refit(ExecutionContext context) {
    context.blocksWith(
        size,
        BLOCK,
        () -> {
          RowSubproblem row = new RowSubproblem(this);
          return (from, to) -> {
            if (row.fit(codes[from], fitted[from]) > DENSE_CODE_SHARE * dictionary.size()) {
              dictionary.gram().multiply(codes, from, to, Arrays.copyOfRange(fitted, from, to));
              return;
            }
            for (int i = from + 1; i < to; i++) {
              row.fit(codes[i], fitted[i]);
            }
          };
        });
  }

  /** The largest relative violation of an optimality condition, computed from the codes alone. */
  public double certify(ExecutionContext context) {
    refit(context);
    return residual(context);
  }

  /** The same, trusting the products that the solver has kept. */
  public double residual(ExecutionContext context) {

    forEach(context, row -> row::assess);
    return largestResidual();
  }

  /** The largest of the residuals that the rows last noted. */
  public double largestResidual() {
    return Kernels.largestMagnitude(residuals, size);
  }

  /** Makes other codes the current ones, and leaves the old ones in their place. */
  public void exchange(float[][] others, ExecutionContext context) {
    for (int i = 0; i < size; i++) {
      float[] old = codes[i];
      codes[i] = others[i];
      others[i] = old;
    }
    refit(context);
  }

  /** Notes that a row is beyond 32-bit arithmetic. */
  void losePrecision(int row) {
    lost[row] = true;
    stuck = true;
  }

  /** Whether further passes cannot reach the tolerance. */
  boolean stuck() {
    return stuck;
  }

  /** Hands over the codes, just {@linkplain #certify certified}, as a task's rows from one on. */
  void export(PrecisionFallback into, int at) {
    RowSubproblem row = new RowSubproblem(this);
    for (int i = 0; i < size; i++) {
      SparseVector code = row.sparse(codes[i]);
      into.put(at + i, code, residuals[i], precision(i, code));
    }
  }

  /** These solvers have one tolerance for all atoms, and learn nothing of their conditioning. */
  private Precision precision(int i, SparseVector code) {
    double energy = dictionary.longest() * dictionary.longest();
    double mass = 0;
    for (float value : code.values()) {
      mass += Math.abs(value) * energy;
    }
    double penalty = Math.max(task.problem().lambda() / scales[i], ridge[i] / energy);
    boolean doubtful =
        (dictionary.uneven() && ridge[i] < EVEN_RIDGE * energy)
            || penalty < SMALL_PENALTY
            || mass > 2 * Certificate.MAX_RAISE * scales[i];
    return lost[i] ? Precision.LOST : doubtful ? Precision.DOUBTFUL : Precision.SOUND;
  }

  private void begin(int i, int taskRow) {
    ridge[i] = (float) task.ridge(taskRow);
    if (task.laplacian() != null && task.referenceCodes() != null) {
      task.addReferenceCodes(codes[i], taskRow);
      Kernels.addScaled(1, codes[i], targets[i], targets[i].length);
      // A row with a large ridge starts at its neighbours' mean, and any other at zero.
      float share = hasLargeRidge(i) ? 1 / ridge[i] : 0;
      Proximal.mix(share, codes[i], 0, codes[i], codes[i]);
    }
    SparseMatrix start = task.start();
    if (start != null) {
      start.copyRow(taskRow, codes[i]);
    }
    for (int k = 0; task.problem().nonNegative() && k < dictionary.size(); k++) {
      codes[i][k] = Math.max(0, codes[i][k]);
    }
    scales[i] = Math.max(Float.MIN_NORMAL, Kernels.largestMagnitude(targets[i], targets[i].length));
  }

  /** A faint row takes its code from its neighbours, and so needs their scale. */
  private void shareScales() {
    double mean = 0;
    for (float scale : scales) {
      mean += (double) scale / size;
    }
    for (int i = 0; i < size; i++) {
      scales[i] = Math.max(scales[i], (float) mean);
    }
  }
}
