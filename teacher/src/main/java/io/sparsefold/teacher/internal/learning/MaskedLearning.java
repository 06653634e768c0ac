package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.lasso.MaskedSolver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Online dictionary learning from rows whose gaps are NaN: code a batch with its masks, then move
 * each atom in turn along the residuals of the observed values. The step is one over the atom's
 * decaying sum of z², as in expectation maximisation, so a value that few rows have moves little.
 *
 * <p>An atom that is wrong in a column is chosen by the rows that lack that column, and would never
 * be corrected. So the solver is not shown some further values, but the update is.
 */
public final class MaskedLearning {
  private static final int MIN_BATCH = 256;
  private static final int DEFAULT_PASSES = 20;
  private static final int MAX_DEFAULT_STEPS = 200;
  private static final StoppingCriterion ROUGH = new StoppingCriterion(0.005, 160);

  /**
   * The largest share of values that the solver is not shown. Tried on USPS, Samson and the
   * gestures.
   */
  private static final double MAX_HIDDEN = 0.3;

  /** The share of the steps after which a new atom would get too few updates. */
  private static final double RESEEDING_SHARE = 0.8;

  private final float @Nullable [] offset;
  private final float[] curvatures;
  private final long[] lastUsed;
  private float[][] atoms;

  /** One row's use of an atom. The mask is 1 where it has a value, and the residual 0 elsewhere. */
  private record Use(float value, float[] mask, float[] residual) {}

  private MaskedLearning(DenseMatrix first, float @Nullable [] offset) {
    this.offset = offset;
    atoms = first.array();
    curvatures = new float[first.rows()];
    lastUsed = new long[first.rows()];
  }

  /**
   * The task with a learned dictionary.
   *
   * @param offset as {@link MaskedSolver} takes it
   * @param passes how often each row is coded; 0 leaves that to the number of rows
   * @param nonzeros if above 0, λ is steered so that codes have so many on average
   */
  public static CodingTask learn(
      CodingTask task,
      float @Nullable [] offset,
      int passes,
      int nonzeros,
      SplittableRandom random,
      ExecutionContext context) {
    DenseMatrix rows = task.rows().toDense();
    int batches = Math.max(1, rows.rows() / Math.max(MIN_BATCH, task.dictionary().size() / 2));
    long usual = Math.max(batches, Math.min(DEFAULT_PASSES * (1L + batches), MAX_DEFAULT_STEPS));
    OnlineSchedule schedule =
        new OnlineSchedule(batches, passes > 0 ? (long) passes * batches : usual);
    MaskedLearning learning = new MaskedLearning(task.dictionary().atoms(), offset);
    Problem problem = task.problem();
    Dictionary dictionary = task.dictionary();
    int[] order = {};
    for (long step = 0; step < schedule.steps(); step++) {
      context.progress("learning the dictionary", step, schedule.steps());
      order = step % batches == 0 ? Shuffle.order(rows.rows(), random) : order;
      DenseMatrix batch = schedule.batch(rows, order, step).toDense();
      MaskedSolver solver = new MaskedSolver(dictionary, offset);
      SparseMatrix codes = solver.solve(problem, thinned(batch, random), ROUGH, context).codes();
      DenseMatrix fitted = solver.approximate(batch, codes, context);
      learning.absorb(batch, codes, fitted, schedule.forgettingFactor(step), step);
      if (step + 1 < RESEEDING_SHARE * schedule.steps()) {
        learning.reseed(Gaps.filled(batch, fitted), codes, step + 1, schedule.patience(), context);
      }
      dictionary = Dictionary.of(DenseMatrix.of(learning.atoms), context);
      problem = nonzeros > 0 ? LambdaSearch.steered(problem, codes, nonzeros) : problem;
    }
    context.progress("learning the dictionary", schedule.steps(), schedule.steps());
    return task.withDictionary(dictionary).withProblem(problem);
  }

  /** A batch with further gaps: each row loses about the same share of its values again. */
  private static DenseMatrix thinned(DenseMatrix batch, SplittableRandom random) {
    double observed = Arrays.stream(batch.array()).mapToInt(Gaps::observed).average().orElse(0);
    double share = Math.min(MAX_HIDDEN, 1 - observed / batch.columns());
    float[][] rows = new float[batch.rows()][];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = batch.row(i).clone();
      for (int j = 0; j < rows[i].length; j++) {
        rows[i][j] = random.nextDouble() < share ? Float.NaN : rows[i][j];
      }
    }
    return DenseMatrix.of(rows, batch.columns());
  }

  private void absorb(
      DenseMatrix batch, SparseMatrix codes, DenseMatrix fitted, float decay, long step) {
    List<List<Use>> uses = new ArrayList<>();
    Arrays.stream(atoms).forEach(atom -> uses.add(new ArrayList<>()));
    for (int i = 0; i < batch.rows(); i++) {
      float[] row = batch.row(i);
      float[] mask = new float[row.length];
      float[] residual = new float[row.length];
      for (int j = 0; j < row.length; j++) {
        mask[j] = Float.isNaN(row[j]) ? 0 : 1;
        residual[j] = Float.isNaN(row[j]) ? 0 : row[j] - fitted.row(i)[j];
      }
      SparseVector code = codes.row(i);
      for (int e = 0; e < code.nonzeros(); e++) {
        uses.get(code.indices()[e]).add(new Use(code.values()[e], mask, residual));
        lastUsed[code.indices()[e]] = step + 1;
      }
    }
    atoms = atoms.clone();
    for (int k = 0; k < atoms.length; k++) {
      curvatures[k] *= decay;
      for (Use use : uses.get(k)) {
        curvatures[k] += use.value * use.value;
      }
      if (!uses.get(k).isEmpty() && curvatures[k] >= Float.MIN_NORMAL) {
        atoms[k] = moved(atoms[k], curvatures[k], uses.get(k));
      }
    }
  }

  /** An atom after a step of coordinate descent, at length 1. The residuals follow it. */
  private float[] moved(float[] atom, float curvature, List<Use> uses) {
    int width = atom.length;
    float[] target = atom.clone();
    for (Use use : uses) {
      Kernels.addScaled(use.value / curvature, use.residual, target, width);
    }
    center(target);
    float[] moved = new float[width];
    new UnitLength().apply(target, width, moved);
    float[] change = moved.clone();
    Kernels.addScaled(-1, atom, change, width);
    for (Use use : uses) {
      subtractMasked(use.value, change, use.mask, use.residual);
    }
    return moved;
  }

  private static void subtractMasked(float gain, float[] change, float[] mask, float[] residual) {
    for (int j = 0; j < residual.length; j++) {
      residual[j] -= gain * change[j] * mask[j];
    }
  }

  /** Masked codes do not see an atom's offset, but whole rows do: it is made what theirs is, 0. */
  private void center(float[] atom) {
    if (offset != null) {
      double sum = 0;
      for (int j = 0; j < atom.length; j++) {
        sum += atom[j] / offset[j];
      }
      Kernels.addScaled((float) (-sum / atom.length), offset, atom, atom.length);
    }
  }

  private void reseed(
      DenseMatrix filled, SparseMatrix codes, long now, int patience, ExecutionContext context) {
    int[] dead =
        IntStream.range(0, atoms.length).filter(k -> now - lastUsed[k] >= patience).toArray();
    for (int k : dead) {
      lastUsed[k] = now;
      curvatures[k] = 0;
    }
    atoms = AtomInitializer.reseeded(DenseMatrix.of(atoms), dead, filled, codes, context).array();
  }
}
