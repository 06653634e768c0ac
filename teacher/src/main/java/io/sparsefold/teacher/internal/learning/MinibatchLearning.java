package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.models.internal.pursuit.AtomScorer;
import io.sparsefold.models.internal.pursuit.Refinement;
import io.sparsefold.models.internal.pursuit.ShortlistCoder;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Objective;
import io.sparsefold.teacher.internal.Regularizer;
import io.sparsefold.teacher.internal.Solvers;
import io.sparsefold.teacher.internal.updates.SufficientStatistics;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Learns a large dictionary without any matrix of atoms by atoms. Each step codes a batch, and
 * takes one pass of approximate K-SVD's atom updates (Rubinstein, Zibulevsky and Elad 2008) on that
 * batch's residuals, with a step size that falls to 0.
 *
 * <p>Once held-out rows have stopped improving, each check halves the steps that remain.
 */
final class MinibatchLearning {
  // Tuned on GloVe (16 nonzeros) and WordNet (32) embeddings with 2,048 atoms.
  private static final int ROWS_PER_ATOM = 2;
  private static final int MAX_BATCH = 16_384;
  private static final int MIN_STEPS = 28;
  private static final int MIN_PASSES = 5;
  private static final double FIRST_STEP_SIZE = 1.8;
  private static final int MIN_ROUNDS = 3;
  private static final int NONZEROS_PER_ROUND = 8;
  private static final int SHORTLIST = 24;
  private static final int PURSUIT_SWEEPS = 1;

  // The lasso's codes can have more atoms than a few short lists hold.
  private static final int LASSO_ROUNDS = 4;
  private static final int LASSO_SHORTLIST = 32;
  private static final int LASSO_SWEEPS = 2;

  private static final int STEPS_PER_CHECK = 5;
  private static final int MAX_STALLS = 3;

  /** The weight of the past in the running mean of an atom's squared coefficients. */
  private static final float MEMORY = 0.7f;

  /** An atom is dead once this many times the rows that use the average atom have left it out. */
  private static final int PATIENCE = 30;

  /** The share of the steps left below which a new atom would get too few updates. */
  private static final double LAST_RESEEDING = 0.25;

  private static final StoppingCriterion ROUGH = new StoppingCriterion(0.01, 400);

  private final ExecutionContext context;
  private final float[][] atoms;
  private final float[] use;

  /** For each atom, the uses of the average atom since its own last one. */
  private final double[] sinceLastUse;

  private Problem problem;

  private MinibatchLearning(CodingTask task, ExecutionContext context) {
    this.context = context;
    this.problem = task.problem();
    this.atoms =
        Arrays.stream(task.dictionary().atoms().array())
            .map(float[]::clone)
            .toArray(float[][]::new);
    this.use = new float[atoms.length];
    this.sinceLastUse = new double[atoms.length];
  }

  /** Whether this beats {@link OnlineLearning}. Sparse rows would have dense residuals. */
  static boolean suits(int atoms, int width, boolean sparse) {
    return atoms >= Dictionary.LARGE && (!sparse || width <= AtomScorer.MAX_RANK);
  }

  /**
   * The task with a learned dictionary.
   *
   * @param heldOut rows that are not among the task's; there may be none
   * @param passes how often each row is coded; 0 leaves that to the problem and the held-out rows
   * @param nonzeros if above 0, λ is steered so that codes have so many on average
   */
  static CodingTask learn(
      CodingTask task,
      Matrix heldOut,
      int passes,
      int nonzeros,
      SplittableRandom random,
      ExecutionContext context) {
    MinibatchLearning learning = new MinibatchLearning(task, context);
    learning.run(task.rows(), heldOut, passes, nonzeros, random);
    return task.withDictionary(Dictionary.of(DenseMatrix.of(learning.atoms), context))
        .withProblem(learning.problem);
  }

  private void run(Matrix rows, Matrix heldOut, int passes, int nonzeros, SplittableRandom random) {
    int batches = Math.max(1, rows.rows() / Math.min(MAX_BATCH, ROWS_PER_ATOM * atoms.length));
    long steps =
        passes > 0 ? (long) passes * batches : Math.max(MIN_STEPS, (long) MIN_PASSES * batches);
    OnlineSchedule schedule = new OnlineSchedule(batches, steps);
    int[] order = {};
    int stalls = 0;
    Problem first = problem;
    double lowest = Double.POSITIVE_INFINITY;
    for (long step = 0, left = steps; left > 0; step++, left--) {
      context.progress("learning the dictionary", steps - left, steps);
      if (step % batches == 0) {
        order = Shuffle.order(rows.rows(), random);
      }

      if (passes == 0 && heldOut.rows() > 0 && step % STEPS_PER_CHECK == 0) {
        double cost = cost(heldOut, first);
        stalls = cost < lowest ? 0 : stalls + 1;
        left = stalls < MAX_STALLS ? left : (left + 1) / 2;
        lowest = Math.min(lowest, cost);
      }
      DenseMatrix batch = schedule.batch(rows, order, step).toDense();
      SparseMatrix codes = code(batch, problem);
      double share = (double) left / steps;
      // Many batches of different rows make noise, which a long tail of small steps averages out.
      update(
          batch,
          codes,
          FIRST_STEP_SIZE * share * Math.max(share, Math.min(1, (double) MIN_STEPS / steps)));
      if (share > LAST_RESEEDING) {
        reseed(batch, codes);
      }
      if (nonzeros > 0) {
        problem = LambdaSearch.steered(problem, codes, nonzeros);
      }
    }
    context.progress("learning the dictionary", steps, steps);
  }

  /** Codes roughly with the present atoms: from shortlists, where those apply. */
  private SparseMatrix code(Matrix rows, Problem posed) {
    DenseMatrix present = DenseMatrix.of(atoms);
    if (present.columns() > AtomScorer.MAX_RANK || posed.tolerance() > 0) {
      CodingTask task = CodingTask.of(Dictionary.of(present, context.quiet()), posed, rows);
      return Solvers.solve(task.withStopping(ROUGH), context.quiet()).codes();
    }
    ShortlistCoder coder =
        Regularizer.of(posed.method()).greedy()
            ? ShortlistCoder.untrained(
                present,
                new Refinement.Pursuit(
                    posed.nonzeros(), posed.ridge(), PURSUIT_SWEEPS, posed.nonNegative(), 0),
                Math.max(MIN_ROUNDS, posed.nonzeros() / NONZEROS_PER_ROUND),
                SHORTLIST)
            : ShortlistCoder.untrained(
                present,
                Refinement.Descent.of(
                    posed.lambda(), posed.ridge(), LASSO_SWEEPS, posed.nonNegative()),
                LASSO_ROUNDS,
                LASSO_SHORTLIST);
    return coder.code(rows, context);
  }

  /** The objective at a fixed λ, so that steering it does not look like a worse dictionary. */
  private double cost(Matrix rows, Problem first) {
    DenseMatrix present = DenseMatrix.of(atoms);
    return Objective.withoutGraph(present, first, rows, code(rows, first), context) / rows.rows();
  }

  /** Moves each atom in turn towards its best place for the batch, given the others. */
  private void update(DenseMatrix batch, SparseMatrix codes, double stepSize) {
    int width = batch.columns();
    float[][] residuals = new float[batch.rows()][];
    context.blocks(
        residuals.length,
        256,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            residuals[i] = batch.row(i).clone();
            SparseVector code = codes.row(i);
            for (int e = 0; e < code.nonzeros(); e++) {
              Kernels.addScaled(-code.values()[e], atoms[code.indices()[e]], residuals[i], width);
            }
          }
        });
    SparseVector[] users = SufficientStatistics.usersOfAtoms(codes);
    float[] moved = new float[width];
    for (int k = 0; k < atoms.length; k++) {
      int[] rows = users[k].indices();
      float[] values = users[k].values();
      float energy = Kernels.dot(values, values, values.length);
      use[k] = use[k] == 0 ? energy : MEMORY * use[k] + (1 - MEMORY) * energy;
      sinceLastUse[k] =
          rows.length > 0 ? 0 : sinceLastUse[k] + (double) codes.nonzeros() / atoms.length;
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

  private void reseed(Matrix batch, SparseMatrix codes) {
    int[] dead =
        IntStream.range(0, atoms.length).filter(k -> sinceLastUse[k] >= PATIENCE).toArray();
    DenseMatrix seeded =
        AtomInitializer.reseeded(DenseMatrix.of(atoms), dead, batch, codes, context);
    for (int k : dead) {
      atoms[k] = seeded.row(k);
      use[k] = 0;
      sinceLastUse[k] = 0;
    }
  }
}
