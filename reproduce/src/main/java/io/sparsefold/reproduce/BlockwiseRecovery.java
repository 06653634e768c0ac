package io.sparsefold.reproduce;

import static io.sparsefold.reproduce.PaperBaseline.BLOCKWISE;
import static io.sparsefold.reproduce.PaperBaseline.FEATURE_SIGN;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import io.sparsefold.teacher.internal.CodingTask;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Section 4.6 of Liu, Wang, Shen, Zhang and Wang: how many atoms of a known dictionary each
 * algorithm finds again.
 *
 * @param rows noisy sums of three of the true atoms
 * @param start the random atoms that learning starts from
 */
record BlockwiseRecovery(DenseMatrix truth, DenseMatrix rows, Dictionary start) {
  static final int ITERATIONS = 100;

  private static final int ATOMS = 50;
  private static final int WIDTH = 20;
  private static final int ROWS = 1500;
  private static final int NONZEROS = 3;
  private static final double LAMBDA = 0.15;

  /** 20 dB. */
  private static final double NOISE_OVER_SIGNAL = 0.1;

  private static final PaperBaseline MOD =
      new PaperBaseline("MOD", "omp", StoppingCriterion.EXACT, new OptimalDirections(), false);

  static BlockwiseRecovery draw(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    DenseMatrix truth = PaperBaseline.randomAtoms(ATOMS, WIDTH, random.nextLong()).atoms();
    float[][] rows = new float[ROWS][WIDTH];
    for (float[] row : rows) {
      for (int atom : Shuffle.sample(ATOMS, NONZEROS, random)) {
        Kernels.addScaled((float) random.nextGaussian(), truth.row(atom), row, WIDTH);
      }
      double noise = NOISE_OVER_SIGNAL * Math.sqrt(Kernels.dot(row, row, WIDTH) / WIDTH);
      for (int j = 0; j < WIDTH; j++) {
        row[j] += (float) (noise * random.nextGaussian());
      }
    }
    return new BlockwiseRecovery(
        truth, DenseMatrix.of(rows), PaperBaseline.randomAtoms(ATOMS, WIDTH, random.nextLong()));
  }

  static void run(ExperimentContext run) {
    int seeds = run.fullOrQuick(20, 1);
    run.note(
        "Over %s seeds, with %s iterations from random atoms. An atom is found if |cos| > 0.99."
                .formatted(seeds, ITERATIONS)
            + " The paper gives no λ: it is 0.15. K-SVD and MOD code by matching pursuit, and"
            + " replace no atoms.");
    ResultTable table = run.table("Recovery");
    ExecutionContext execution = run.execution();
    for (int s = 0; s < seeds; s++) {
      run.progress("recovery");
      BlockwiseRecovery trial = draw(run.seed() + s);
      for (PaperBaseline algorithm : List.of(BLOCKWISE.replacing(), BLOCKWISE, FEATURE_SIGN, MOD)) {
        trial.enter(table, algorithm.name(), () -> trial.learn(algorithm, execution));
      }
      trial.enter(table, "K-SVD", () -> KSvd.learn(trial.pursuit(), ITERATIONS, execution));
    }
  }

  /** The atoms that an algorithm ends with. */
  DenseMatrix learn(PaperBaseline algorithm, ExecutionContext execution) {
    CodingTask task =
        algorithm.equals(MOD)
            ? pursuit()
            : CodingTask.of(start, Problem.of(Method.LASSO, LAMBDA, 0), rows);
    return algorithm.learn(task, ITERATIONS, execution, round -> {}).task().dictionary().atoms();
  }

  /** The task of coding the rows with as many atoms as they were made from. */
  CodingTask pursuit() {
    return CodingTask.of(start, Problem.pursuit(NONZEROS, 0), rows);
  }

  /** The share of the true atoms that some learned atom matches. */
  double found(DenseMatrix learned) {
    float[][] cosines =
        PackedMatrix.transposeOf(UnitLength.of(learned, ExecutionContext.SERIAL).toDense())
            .product(truth)
            .array();
    return Stream.of(cosines).filter(row -> Kernels.largestMagnitude(row, ATOMS) > 0.99).count()
        / (double) ATOMS;
  }

  private void enter(ResultTable table, String name, Supplier<DenseMatrix> learning) {
    long began = System.nanoTime();
    DenseMatrix learned = learning.get();
    double seconds = (System.nanoTime() - began) / 1e9;
    table.add(name, "found", found(learned)).add(name, "seconds", seconds);
  }
}
