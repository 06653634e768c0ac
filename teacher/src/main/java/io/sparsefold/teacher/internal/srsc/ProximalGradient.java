package io.sparsefold.teacher.internal.srsc;

import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Codes;
import io.sparsefold.teacher.internal.CodingTask;

/** The SRSC paper's iteration as it is written: every step visits every atom. */
final class ProximalGradient implements SrscSolver.Descent {
  private final CodingTask task;
  private final float[][] correlations;
  private final float[] code;
  private final float[] fitted;
  private final float[] costs;
  private final int[] used;
  private final float[] values;

  ProximalGradient(CodingTask task) {
    int stride = task.dictionary().stride();
    this.task = task;
    this.correlations = new float[1][stride];
    this.code = new float[stride];
    this.fitted = new float[stride];
    this.costs = new float[stride];
    this.used = new int[stride];
    this.values = new float[stride];
  }

  @Override
  public SparseVector descend(
      int row, SparseVector start, SupportPenaltyWeights penalties, int steps) {
    int atoms = task.dictionary().size();
    task.dictionary().transposed().multiply(task.rows(), row, row + 1, correlations);
    for (int k = 0; k < atoms; k++) {
      costs[k] = (float) (task.problem().gamma() * penalties.against(k));
    }
    start.copyTo(code);
    int count = Kernels.nonzeros(code, code.length, used, values);
    for (int step = 0; step < steps; step++) {
      task.dictionary().gram().combine(used, values, count, fitted);
      step(correlations[0], atoms);
      count = Kernels.nonzeros(code, code.length, used, values);
    }
    return Codes.gather(atoms, used, values, count);
  }

  private void step(float[] target, int atoms) {
    Problem problem = task.problem();
    float lipschitz = (float) SrscSolver.lipschitz(task);
    float rate = 1 / lipschitz;
    float ridge = (float) problem.ridge();
    float threshold = (float) (problem.lambda() / lipschitz);
    boolean nonNegative = problem.nonNegative();
    for (int k = 0; k < atoms; k++) {
      float moved = code[k] + rate * (target[k] - fitted[k] - ridge * code[k]);
      float shrunk = (nonNegative ? moved : Math.abs(moved)) - threshold;
      if (shrunk > 0) {
        code[k] = lipschitz / 2 * shrunk * shrunk > costs[k] ? Math.copySign(shrunk, moved) : 0;
      } else {
        code[k] = costs[k] < 0 ? SrscSolver.EPSILON : 0;
      }
    }
  }
}
