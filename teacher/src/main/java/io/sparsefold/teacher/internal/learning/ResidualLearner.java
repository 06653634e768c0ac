package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.models.internal.pursuit.AtomScorer;
import io.sparsefold.models.internal.pursuit.Refinement;
import io.sparsefold.models.internal.pursuit.ShortlistCoder;
import io.sparsefold.teacher.internal.CodingTask;
import java.util.function.Function;

/**
 * The step for a large dictionary or for rows with gaps, which keeps no sums over earlier batches.
 * It codes whole rows from shortlists, and takes one pass of approximate K-SVD's atom updates
 * (Rubinstein, Zibulevsky and Elad 2008) on the batch's residuals, with a step size that falls to
 * 0.
 */
final class ResidualLearner implements OnlineLearning.Learner {
  // Tuned on GloVe (16 nonzeros) and WordNet (32) embeddings with 2,048 atoms.
  private static final double FIRST_STEP_SIZE = 1.8;
  private static final int MIN_ROUNDS = 3;
  private static final int NONZEROS_PER_ROUND = 8;
  private static final int SHORTLIST = 24;
  private static final int PURSUIT_SWEEPS = 1;

  // The lasso's codes can have more atoms than a few short lists hold.
  private static final int LASSO_ROUNDS = 4;
  private static final int LASSO_SHORTLIST = 32;
  private static final int LASSO_SWEEPS = 2;

  /** The weight of the past in the running mean of an atom's squared coefficients. */
  private static final float MEMORY = 0.7f;

  /** An atom is dead once this many times the rows that use the average atom have left it out. */
  private static final int PATIENCE = 30;

  private static final StoppingCriterion ROUGH = new StoppingCriterion(0.01, 400);

  private final OnlineSchedule schedule;
  private final float[] use;

  ResidualLearner(int atoms, OnlineSchedule schedule) {
    this.schedule = schedule;
    this.use = new float[atoms];
  }

  /** Whether this beats {@link StatisticsLearner}. Sparse rows would have dense residuals. */
  static boolean suits(int atoms, int width, boolean sparse) {
    return atoms >= Dictionary.LARGE && (!sparse || width <= AtomScorer.MAX_RANK);
  }

  @Override
  public Function<Matrix, SparseMatrix> coder(CodingTask task) {
    DenseMatrix atoms = task.dictionary().atoms();
    Problem posed = task.problem();
    if (atoms.columns() > AtomScorer.MAX_RANK || posed.tolerance() > 0 || task.masks() != null) {
      return rows -> task.withRows(rows).withStopping(ROUGH).codes(ExecutionContext.SERIAL);
    }
    Refinement pursuit =
        new Refinement.Pursuit(
            posed.nonzeros(), posed.ridge(), PURSUIT_SWEEPS, posed.nonNegative(), 0);
    Refinement descent =
        Refinement.Descent.of(posed.lambda(), posed.ridge(), LASSO_SWEEPS, posed.nonNegative());
    int rounds = Math.max(MIN_ROUNDS, posed.nonzeros() / NONZEROS_PER_ROUND);
    ShortlistCoder coder =
        posed.greedy()
            ? ShortlistCoder.untrained(atoms, pursuit, rounds, SHORTLIST)
            : ShortlistCoder.untrained(atoms, descent, LASSO_ROUNDS, LASSO_SHORTLIST);
    return rows -> coder.code(rows, ExecutionContext.SERIAL);
  }

  /** Moves each atom in turn towards its best place for the batch, given the others. */
  @Override
  public DenseMatrix update(
      DenseMatrix before, OnlineLearning.Batch batch, double left, ExecutionContext context) {
    // Many batches of different rows make noise, which a long tail of small steps averages out.
    double stepSize =
        FIRST_STEP_SIZE
            * left
            * Math.max(
                left, Math.min(1, (double) OnlineSchedule.MIN_LARGE_STEPS / schedule.steps()));
    int width = before.columns();
    float[][] residuals = new float[batch.rows().rows()][width];
    context.forEach(
        residuals.length,
        256,
        i ->
            ReconstructionErrors.residual(
                before, batch.rows(), i, batch.codes().row(i), residuals[i]));
    float[][] atoms = before.copy().array();
    SparseMatrix users = batch.codes().transposed();
    float[] moved = new float[width];
    for (int k = 0; k < atoms.length; k++) {
      int[] rows = users.row(k).indices();
      float[] values = users.row(k).values();
      float energy = Kernels.dot(values, values, values.length);
      use[k] = use[k] == 0 ? energy : MEMORY * use[k] + (1 - MEMORY) * energy;
      if (energy > Float.MIN_NORMAL) {
        float gain = (float) (stepSize / Math.max(energy, use[k]));
        System.arraycopy(atoms[k], 0, moved, 0, width);
        for (int u = 0; u < rows.length; u++) {
          Kernels.addScaled(gain * values[u], residuals[rows[u]], moved, width);
        }
        move(atoms[k], moved);
        for (int u = 0; u < rows.length; u++) {
          Kernels.addScaled(values[u], moved, residuals[rows[u]], width);
        }
      }
    }
    return DenseMatrix.of(atoms, width);
  }

  @Override
  public double patience(OnlineLearning.Batch batch) {
    return (double) PATIENCE * use.length / Math.max(1, batch.codes().nonzeros());
  }

  @Override
  public void forget(int atom) {
    use[atom] = 0;
  }

  /** Gives an atom the direction of another array, and leaves the old atom less the new in that. */
  private static void move(float[] atom, float[] moved) {
    float energy = Kernels.dot(moved, moved, moved.length);
    boolean usable = energy > Float.MIN_NORMAL && energy < Float.MAX_VALUE;
    float scale = (float) (1 / Math.sqrt(energy));
    for (int j = 0; j < atom.length; j++) {
      float value = usable ? scale * moved[j] : atom[j];
      moved[j] = atom[j] - value;
      atom[j] = value;
    }
  }
}
