package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Masks;
import io.sparsefold.teacher.internal.Objective;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Online dictionary learning: code a batch, move the atoms, and replace those that nothing uses.
 * The {@link Learner} says how a batch is coded and how the atoms move.
 *
 * <p>An update visits the atoms in turn, so one thread must do it. To keep the others busy, the
 * next batch may be coded meanwhile, with atoms that are one update old.
 */
final class OnlineLearning {
  private static final int BLOCK = 32;

  /** The share of the steps left below which a new atom would get too few updates. */
  private static final double LAST_RESEEDING = 0.2;

  // Once held-out rows have stopped improving, each check halves the steps that remain.
  private static final int STEPS_PER_CHECK = 5;
  private static final int MAX_STALLS = 3;

  /** The part of online learning that varies. */
  interface Learner {
    /** What codes a few of a task's rows roughly, on its caller's thread. */
    Function<Matrix, SparseMatrix> coder(CodingTask task);

    /**
     * The atoms after one step.
     *
     * @param left the share of the steps that remain
     */
    DenseMatrix update(DenseMatrix atoms, Batch batch, double left, ExecutionContext context);

    /** After how many steps without use an atom is dead. */
    double patience(Batch batch);

    /** Drops all that is known about an atom. */
    void forget(int atom);
  }

  /** The whole rows of one step, and their codes. */
  record Batch(long step, Matrix rows, SparseMatrix codes) {}

  private final OnlineSchedule schedule;
  private final Learner learner;
  private final int nonzeros;
  private final SplittableRandom random;
  private final long[] lastUsed;
  private CodingTask task;

  /** With nonzeros above 0, λ is steered so that codes have so many on average. */
  OnlineLearning(CodingTask task, OnlineSchedule schedule, int nonzeros, SplittableRandom random) {
    this.task = task;
    this.schedule = schedule;
    this.nonzeros = nonzeros;
    this.random = random;
    this.learner =
        schedule.onResiduals()
            ? new ResidualLearner(task.dictionary().size(), schedule)
            : new StatisticsLearner(task, schedule, nonzeros);
    this.lastUsed = new long[task.dictionary().size()];
  }

  /**
   * The task with a learned dictionary.
   *
   * @param heldOut whole rows that are not among the task's, and end learning early once they stop
   *     improving; there may be none
   */
  CodingTask learn(Matrix heldOut, ExecutionContext context) {
    Matrix rows = task.rows();
    Problem first = task.problem();
    long steps = schedule.steps();
    int[] order = {};
    int stalls = 0;
    double lowest = Double.POSITIVE_INFINITY;
    Consumer<ExecutionContext> pending = unused -> {};
    for (long step = 0, left = steps; left > 0; step++, left--) {
      context.progress("learning the dictionary", steps - left, steps);
      order = step % schedule.batches() == 0 ? Shuffle.order(rows.rows(), random) : order;
      Consumer<ExecutionContext> update = pending;
      boolean overlaps = schedule.overlaps(step);
      if (!overlaps) {
        update.accept(context);
      }
      if (heldOut.rows() > 0 && step % STEPS_PER_CHECK == 0) {
        double cost = cost(task.withRows(heldOut).withProblem(first), context);
        stalls = cost < lowest ? 0 : stalls + 1;
        left = stalls < MAX_STALLS ? left : (left + 1) / 2;
        lowest = Math.min(lowest, cost);
      }
      CodingTask some = task.withRows(schedule.batch(rows, order, step));
      SparseMatrix codes =
          code(some, overlaps ? () -> update.accept(ExecutionContext.SERIAL) : () -> {}, context);
      Batch batch = new Batch(step, some.wholeRows(codes), codes);
      double share = (double) left / steps;
      pending = threads -> absorb(batch, share, threads);
    }
    pending.accept(context);
    context.progress("learning the dictionary", steps, steps);
    return task;
  }

  /** Codes a batch, while one thread first does some other work. */
  private SparseMatrix code(CodingTask batch, Runnable meanwhile, ExecutionContext context) {
    Matrix shown =
        batch.masks() == null ? batch.rows() : Masks.thinned(batch.rows().toDense(), random);
    Function<Matrix, SparseMatrix> coder = learner.coder(batch);
    SparseVector[] codes = new SparseVector[shown.rows()];
    context.blocks(
        BLOCK + codes.length,
        BLOCK,
        (from, to) -> {
          if (from == 0) {
            meanwhile.run();
            return;
          }
          SparseMatrix coded = coder.apply(shown.slice(from - BLOCK, to - BLOCK));
          for (int i = 0; i < coded.rows(); i++) {
            codes[from - BLOCK + i] = coded.row(i);
          }
        });
    return SparseMatrix.of(codes, batch.dictionary().size());
  }

  /** The objective at a fixed λ, so that steering it does not look like a worse dictionary. */
  private double cost(CodingTask heldOut, ExecutionContext context) {
    SparseMatrix codes = code(heldOut, () -> {}, context);
    return Objective.withoutGraph(
        heldOut.dictionary().atoms(), heldOut.problem(), heldOut.wholeRows(codes), codes, context);
  }

  private void absorb(Batch batch, double left, ExecutionContext context) {
    DenseMatrix atoms = learner.update(task.dictionary().atoms(), batch, left, context);
    if (left > LAST_RESEEDING) {
      atoms =
          AtomInitializer.reseeded(atoms, retireDead(batch), batch.rows(), batch.codes(), context);
    }
    task = task.withDictionary(Dictionary.of(atoms, context.quiet()));
    if (nonzeros > 0) {
      task = task.withProblem(LambdaSearch.steered(task.problem(), batch.codes(), nonzeros));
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
    double patience = learner.patience(batch);
    int[] dead =
        IntStream.range(0, lastUsed.length).filter(k -> now - lastUsed[k] >= patience).toArray();
    for (int atom : dead) {
      lastUsed[atom] = now;
      learner.forget(atom);
    }
    return dead;
  }
}
