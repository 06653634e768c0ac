package io.sparsefold.reproduce;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.data.internal.FileDataset;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.preprocessing.CenterRow;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.learning.AlternatingMinimization;
import io.sparsefold.teacher.internal.learning.AtomInitializer;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Sections 4.1 to 4.5 of Liu, Wang, Shen, Zhang and Wang: blockwise descent against feature-sign
 * with the Lagrange dual, at learning atoms for patches of photographs.
 */
record BlockwisePatches(ExperimentContext context, ExperimentResult result) {
  private static final int SIDE = 14;
  private static final PaperBaseline FEATURE_SIGN =
      PaperBaseline.withLagrangeDual("feature-sign", 1e-4);
  private static final List<PaperBaseline> ALGORITHMS =
      List.of(FEATURE_SIGN, PaperBaseline.BLOCKWISE);

  /** Figures 1 and 2, and the total times. */
  static void timing(ExperimentContext context, ExperimentResult result) {
    new BlockwisePatches(context, result).timing();
  }

  /** Figure 3. */
  static void sparsity(ExperimentContext context, ExperimentResult result) {
    new BlockwisePatches(context, result).sparsity();
  }

  /** Figure 4, as a count of dead atoms. */
  static void deadAtoms(ExperimentContext context, ExperimentResult result) {
    new BlockwisePatches(context, result).deadAtoms();
  }

  private void timing() {
    result.note(
        "This is one run, where the paper has 20. The paper's total is the time until the"
            + " objective changes by under 1e-6; here it is the time to come within 0.1% of the"
            + " worse of the two last objectives, so that both are equally good.");
    long seed = context.seeds()[0];
    CodingTask task =
        task(
            patches(context.fullOrQuick(1000, 300), seed), context.fullOrQuick(512, 64), 0.2, seed);
    int rounds = context.fullOrQuick(100, 10);
    List<PaperBaseline.LearningCurve> histories =
        ALGORITHMS.stream()
            .map(algorithm -> learn(algorithm.afterWarmUp(task, context.execution()), task, rounds))
            .toList();
    double goal = 1.001 * Math.max(histories.get(0).objective(), histories.get(1).objective());
    ResultTable table = result.table("Seconds", "step");
    PaperBaseline.LearningCurve slow = histories.get(0);
    PaperBaseline.LearningCurve fast = histories.get(1);
    compare(
        table, "codes, an iteration", slow.codingSeconds(), fast.codingSeconds(), rounds, 31.86);
    compare(
        table, "atoms, an iteration", slow.updateSeconds(), fast.updateSeconds(), rounds, 12.98);
    compare(table, "total", secondsTo(goal, slow), secondsTo(goal, fast), 1, 20.4);
    ResultChart curves = result.curves("Objective by time", "seconds", "objective").logX();
    for (int i = 0; i < histories.size(); i++) {
      double elapsed = 0;
      for (PaperBaseline.Step step : histories.get(i).steps()) {
        elapsed += step.seconds();
        curves.measured(ALGORITHMS.get(i).name(), elapsed, step.objective());
      }
    }
  }

  private static void compare(
      ResultTable table, String row, double slow, double fast, int rounds, double published) {
    table.measured(row, FEATURE_SIGN.name(), slow / rounds);
    table.measured(row, PaperBaseline.BLOCKWISE.name(), fast / rounds);
    table.measured(row, "speed-up", slow / fast).published(row, "speed-up", published);
  }

  private static double secondsTo(double goal, PaperBaseline.LearningCurve history) {
    double elapsed = 0;
    for (PaperBaseline.Step step : history.steps()) {
      elapsed += step.seconds();
      if (step.objective() <= goal) {
        break;
      }
    }
    return elapsed;
  }

  private void sparsity() {
    result.note(
        "The paper's α of 0.6 to 1.5 would leave rows of length 1 with almost no code, so λ spans"
            + " the range that it uses for SIFT. This is one run of 30 iterations at each λ.");
    long seed = context.seeds()[0];
    DenseMatrix patches = patches(context.fullOrQuick(1000, 300), seed);
    ResultChart curves = result.curves("Error by sparsity", "nonzeros a row", "squared error");
    for (double lambda :
        context.fullOrQuick(List.of(0.09, 0.13, 0.17, 0.23, 0.3), List.of(0.1, 0.3))) {
      for (PaperBaseline algorithm : ALGORITHMS) {
        CodingTask task = task(patches, context.fullOrQuick(256, 48), lambda, seed);
        AlternatingMinimization.Round last =
            learn(algorithm, task, context.fullOrQuick(30, 8)).last();
        double[] errors =
            ReconstructionErrors.of(
                last.task().dictionary().atoms(), patches, last.codes(), context.execution());
        double error = Arrays.stream(errors).sum() / errors.length;
        String column = "λ = " + ResultChart.plain(lambda);
        result.table("Squared error", "learner").measured(algorithm.name(), column, error);
        result
            .table("Nonzeros a row", "learner")
            .measured(algorithm.name(), column, nonzeros(last.codes()));
        curves.measured(algorithm.name(), nonzeros(last.codes()), error);
      }
    }
  }

  private void deadAtoms() {
    result.note(
        "The paper's α of 2 would leave rows of length 1 with no code, so λ is the one that gives"
            + " about two nonzeros a row. This is one run; feature-sign has 20 iterations.");
    long seed = context.seeds()[0];
    DenseMatrix patches = patches(context.fullOrQuick(120_000, 3000), seed);
    int atoms = context.fullOrQuick(256, 64);
    Teacher pilot =
        Teacher.builder()
            .method(Method.LASSO)
            .atoms(atoms)
            .nonzeros(2)
            .sample(context.fullOrQuick(20_000, 3000))
            .seed(seed)
            .threads(context.execution().threads())
            .build();
    double lambda = pilot.teach(patches, context.execution().listener()).problem().lambda();
    CodingTask task = task(patches, atoms, lambda, seed);
    ResultTable table = result.table("Very sparse codes", "learner");
    for (PaperBaseline algorithm :
        List.of(FEATURE_SIGN, PaperBaseline.BLOCKWISE, PaperBaseline.BLOCKWISE.replacing())) {
      int rounds =
          algorithm.equals(FEATURE_SIGN)
              ? context.fullOrQuick(20, 5)
              : context.fullOrQuick(100, 20);
      PaperBaseline.LearningCurve history = learn(algorithm, task, rounds);
      SparseMatrix codes = history.last().codes();
      long used =
          IntStream.range(0, codes.rows())
              .flatMap(i -> IntStream.of(codes.row(i).indices()))
              .distinct()
              .count();
      table.measured(algorithm.name(), "dead atoms", atoms - (int) used);
      table.measured(algorithm.name(), "nonzeros a row", nonzeros(codes));
      table.measured(algorithm.name(), "objective", history.objective());
    }
    table.published(PaperBaseline.BLOCKWISE.name(), "dead atoms", 0);
  }

  private PaperBaseline.LearningCurve learn(PaperBaseline algorithm, CodingTask task, int rounds) {
    return algorithm.learn(
        task,
        rounds,
        context.execution(),
        round -> context.progress(algorithm.name(), round.number(), rounds));
  }

  private static double nonzeros(SparseMatrix codes) {
    return (double) codes.nonzeros() / codes.rows();
  }

  private static CodingTask task(DenseMatrix patches, int atoms, double lambda, long seed) {
    return CodingTask.of(
        Dictionary.of(AtomInitializer.draw(patches, atoms, new SplittableRandom(seed))),
        Problem.of(Method.LASSO, lambda, 0),
        patches);
  }

  /** Patches at random places in tiles of twice their side, less their mean, at length 1. */
  private DenseMatrix patches(int count, long seed) {
    result.note(
        "The patches are 14 × 14, from set12, less their mean and scaled to length 1. The paper's"
            + " are from Olshausen and Field's images. Learning starts from random patches,"
            + " since at these λ no code would use a random direction.");
    ExecutionContext execution = context.execution();
    List<String> folder = List.of(context.folder("set12").toString());
    DenseMatrix tiles;
    try (Dataset source =
        FileDataset.of(
            folder, ReadOptions.DEFAULT.withPatch(2 * SIDE), null, execution.listener())) {
      tiles = source.read().rows().toDense();
    }
    SplittableRandom random = new SplittableRandom(seed);
    float[][] patches = new float[count][SIDE * SIDE];
    for (float[] patch : patches) {
      float[] tile = tiles.row(random.nextInt(tiles.rows()));
      int corner = random.nextInt(SIDE + 1) * 2 * SIDE + random.nextInt(SIDE + 1);
      for (int y = 0; y < SIDE; y++) {
        System.arraycopy(tile, corner + y * 2 * SIDE, patch, y * SIDE, SIDE);
      }
    }
    return Preprocessing.none(SIDE * SIDE)
        .then(new CenterRow())
        .then(new UnitLength())
        .apply(DenseMatrix.of(patches), execution)
        .toDense();
  }
}
