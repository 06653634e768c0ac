package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Solvers;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Online dictionary learning (Mairal, Bach, Ponce and Sapiro 2009): code a batch, add it to
 * decaying sums, and move the atoms.
 *
 * <p>The update visits the atoms in turn, so one thread must do it. To keep the others busy, the
 * next batch is coded meanwhile, with atoms that are one update old.
 */
final class OnlineLearning {
  private static final int BLOCK = 32;

  /** Codes may miss their optimality conditions by this share of λ: the atoms hardly notice. */
  private static final double TOLERANCE_SHARE = 0.2;

  /** Bounds the cost of a λ so small that codes are dense, which is cubic in their nonzeros. */
  private static final int STEPS = 160;

  /** The share of the steps after which a new atom would get too few updates. */
  private static final double RESEEDING_SHARE = 0.8;

  private final Matrix rows;
  private final double longestRow;
  private final OnlineSchedule schedule;
  private final int nonzeros;
  private final OnlineStatistics statistics;
  private final long[] lastUsed;
  private Dictionary dictionary;
  private Problem problem;

  /** The rows of one step, and their codes. */
  private record Batch(long step, Matrix rows, SparseMatrix codes) {}

  private OnlineLearning(CodingTask task, OnlineSchedule schedule, int nonzeros) {
    this.rows = task.rows();
    this.longestRow = LambdaSearch.largestUseful(rows);
    this.dictionary = task.dictionary();
    this.problem = task.problem();
    this.schedule = schedule;
    this.nonzeros = nonzeros;
    this.statistics = new OnlineStatistics(dictionary.size(), dictionary.width());
    this.lastUsed = new long[dictionary.size()];
  }

  /**
   * The task with a learned dictionary.
   *
   * @param nonzeros if above 0, λ is steered so that codes have so many on average
   */
  static CodingTask learn(
      CodingTask task,
      OnlineSchedule schedule,
      int nonzeros,
      SplittableRandom random,
      ExecutionContext context) {
    OnlineLearning learning = new OnlineLearning(task, schedule, nonzeros);
    learning.run(random, context);
    return task.withDictionary(learning.dictionary).withProblem(learning.problem);
  }

  private void run(SplittableRandom random, ExecutionContext context) {
    int[] order = Shuffle.order(rows.rows(), random);
    Batch batch = code(0, schedule.batch(rows, order, 0), () -> {}, context);
    for (long step = 1; step < schedule.steps(); step++) {
      context.progress("learning the dictionary", step, schedule.steps());
      if (step % schedule.batches() == 0) {
        order = Shuffle.order(rows.rows(), random);
      }
      Batch last = batch;
      Matrix next = schedule.batch(rows, order, step);
      if (schedule.overlaps(step)) {
        batch = code(step, next, () -> absorb(last, ExecutionContext.SERIAL), context);
      } else {
        absorb(last, context);
        batch = code(step, next, () -> {}, context);
      }
    }
    absorb(batch, context);
    context.progress("learning the dictionary", schedule.steps(), schedule.steps());
  }

  /** Codes a batch with the present atoms, while one thread first does some other work. */
  private Batch code(long step, Matrix batch, Runnable meanwhile, ExecutionContext context) {
    Dictionary present = dictionary;
    Problem posed = problem;
    StoppingCriterion stopping = stopping();
    SparseVector[] codes = new SparseVector[batch.rows()];
    context.blocks(
        BLOCK + codes.length,
        BLOCK,
        (from, to) -> {
          if (from == 0) {
            meanwhile.run();
            return;
          }
          CodingTask task = CodingTask.of(present, posed, batch.slice(from - BLOCK, to - BLOCK));
          SparseMatrix coded =
              Solvers.solve(task.withStopping(stopping), ExecutionContext.SERIAL).codes();
          for (int i = 0; i < coded.rows(); i++) {
            codes[from - BLOCK + i] = coded.row(i);
          }
        });
    return new Batch(step, batch, SparseMatrix.of(codes, present.size()));
  }

  private StoppingCriterion stopping() {
    double relativeLambda = longestRow > 0 ? problem.lambda() / longestRow : 0;
    return new StoppingCriterion(
        TOLERANCE_SHARE * Math.max(0.005, Math.min(0.1, relativeLambda)),
        Math.max(STEPS, 2 * Math.max(nonzeros, problem.nonzeros())));
  }

  private void absorb(Batch batch, ExecutionContext context) {
    statistics.decay(schedule.forgettingFactor(batch.step()));
    statistics.add(batch.rows(), batch.codes());
    DenseMatrix atoms = statistics.descend(dictionary.atoms());
    if (batch.step() + 1 < RESEEDING_SHARE * schedule.steps()) {
      atoms =
          AtomInitializer.reseeded(atoms, retireDead(batch), batch.rows(), batch.codes(), context);
    }
    dictionary = Dictionary.of(atoms, context);
    if (nonzeros > 0) {
      problem = LambdaSearch.steered(problem, batch.codes(), nonzeros);
    }
  }

  /** The atoms that have gone unused for too long. Their past is forgotten. */
  private int[] retireDead(Batch batch) {
    long now = batch.step() + 1;
    for (int i = 0; i < batch.codes().rows(); i++) {
      for (int atom : batch.codes().row(i).indices()) {
        lastUsed[atom] = now;
      }
    }
    int[] dead =
        IntStream.range(0, lastUsed.length)
            .filter(k -> now - lastUsed[k] >= schedule.patience())
            .toArray();
    Arrays.stream(dead).forEach(k -> lastUsed[k] = now);
    Arrays.stream(dead).forEach(statistics::forget);
    return dead;
  }
}
