package io.sparsefold.reproduce;

import static io.sparsefold.reproduce.PaperBaseline.BLOCKWISE;
import static io.sparsefold.reproduce.PaperBaseline.FEATURE_SIGN;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.data.Datasets;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.preprocessing.CenterRow;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import io.sparsefold.reproduce.PaperBaseline.LearningCurve;
import io.sparsefold.reproduce.PaperBaseline.Step;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.learning.AtomInitializer;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Sections 4.1 to 4.5 of Liu, Wang, Shen, Zhang and Wang: blockwise descent against feature-sign
 * with the Lagrange dual, at learning atoms for patches of photographs.
 */
final class BlockwisePatches {
  private static final int SIDE = 14;

  private BlockwisePatches() {}

  /** Figures 1 and 2, and the total times. */
  static void timing(ExperimentContext context) {
    context.note(
        "This is one run, where the paper has 20. The paper's total is the time until the"
            + " objective changes by under 1e-6; here it is the time to come within 0.1% of the"
            + " worse of the two last objectives, so that both are equally good.");
    DenseMatrix patches = patches(context, context.fullOrQuick(1000, 300));
    CodingTask task = task(patches, context.fullOrQuick(512, 64), 0.2, context.seed());
    int rounds = context.fullOrQuick(100, 10);
    LearningCurve slow = timed(context, FEATURE_SIGN, task, rounds);
    LearningCurve fast = timed(context, BLOCKWISE, task, rounds);
    double goal = 1.001 * Math.max(slow.last().objective(), fast.last().objective());
    ResultTable table = context.table("Seconds", "step");
    compare(
        table, "codes, an iteration", slow.last().coding(), fast.last().coding(), rounds, 31.86);
    compare(
        table,
        "atoms, an iteration",
        slow.last().updating(),
        fast.last().updating(),
        rounds,
        12.98);
    compare(table, "total", secondsTo(goal, slow), secondsTo(goal, fast), 1, 20.4);
  }

  private static LearningCurve timed(
      ExperimentContext context, PaperBaseline algorithm, CodingTask task, int rounds) {
    LearningCurve run =
        algorithm.afterWarmUp(task, context.loud()).learn(task, rounds, context.loud());
    ResultChart curves = context.curves("Objective by time", "seconds", "objective");
    curves.chart().logX();
    run.steps()
        .forEach(step -> curves.measured(algorithm.name(), step.seconds(), step.objective()));
    return run;
  }

  private static void compare(
      ResultTable table, String row, double slow, double fast, int rounds, double published) {
    table.measured(row, FEATURE_SIGN.name(), slow / rounds);
    table.measured(row, BLOCKWISE.name(), fast / rounds);
    table.measured(row, "speed-up", slow / fast).published(row, "speed-up", published);
  }

  private static double secondsTo(double goal, LearningCurve run) {
    Stream<Step> within = run.steps().stream().filter(step -> step.objective() <= goal);
    return within.findFirst().orElse(run.last()).seconds();
  }

  /** Figure 3. */
  static void sparsity(ExperimentContext context) {
    context.note(
        "The paper's α of 0.6 to 1.5 would leave rows of length 1 with almost no code, so λ spans"
            + " the range that it uses for SIFT. This is one run of 30 iterations at each λ.");
    DenseMatrix patches = patches(context, context.fullOrQuick(1000, 300));
    ResultChart curves = context.curves("Error by sparsity", "nonzeros a row", "squared error");
    for (double lambda :
        context.fullOrQuick(List.of(0.09, 0.13, 0.17, 0.23, 0.3), List.of(0.1, 0.3))) {
      for (PaperBaseline algorithm : List.of(FEATURE_SIGN, BLOCKWISE)) {
        CodingTask task = task(patches, context.fullOrQuick(256, 48), lambda, context.seed());
        LearningCurve run = algorithm.learn(task, context.fullOrQuick(30, 8), context.loud());
        double[] errors =
            ReconstructionErrors.of(run.atoms(), patches, run.codes(), context.execution());
        double error = Arrays.stream(errors).sum() / errors.length;
        String column = "λ = " + lambda;
        context.table("Squared error", "learner").measured(algorithm.name(), column, error);
        context
            .table("Nonzeros a row", "learner")
            .measured(algorithm.name(), column, nonzeros(run));
        curves.measured(algorithm.name(), nonzeros(run), error);
      }
    }
  }

  /** Figure 4, as a count of dead atoms. */
  static void deadAtoms(ExperimentContext context) {
    context.note(
        "The paper's α of 2 would leave rows of length 1 with no code, so λ is the one that gives"
            + " about two nonzeros a row. This is one run; feature-sign has 20 iterations.");
    DenseMatrix patches = patches(context, context.fullOrQuick(120_000, 3000));
    int atoms = context.fullOrQuick(256, 64);
    Teacher.Builder pilot = context.teacher(Method.LASSO).atoms(atoms).nonzeros(2);
    pilot.sample(context.fullOrQuick(20_000, 3000));
    double lambda = pilot.build().teach(patches, context.execution().listener()).lambda();
    CodingTask task = task(patches, atoms, lambda, context.seed());
    ResultTable table = context.table("Very sparse codes", "learner");
    for (PaperBaseline algorithm : List.of(FEATURE_SIGN, BLOCKWISE, BLOCKWISE.replacing())) {
      int rounds = context.fullOrQuick(100, 20) / (algorithm.equals(FEATURE_SIGN) ? 5 : 1);
      LearningCurve run = algorithm.learn(task, rounds, context.loud());
      IntStream used =
          IntStream.range(0, patches.rows())
              .flatMap(i -> IntStream.of(run.codes().row(i).indices()));
      table.measured(algorithm.name(), "dead atoms", atoms - (int) used.distinct().count());
      table.measured(algorithm.name(), "nonzeros a row", nonzeros(run));
      table.measured(algorithm.name(), "objective", run.last().objective());
    }
    table.published(BLOCKWISE.name(), "dead atoms", 0);
  }

  private static double nonzeros(LearningCurve run) {
    return (double) run.codes().nonzeros() / run.codes().rows();
  }

  private static CodingTask task(DenseMatrix patches, int atoms, double lambda, long seed) {
    DenseMatrix start = AtomInitializer.draw(patches, atoms, new SplittableRandom(seed));
    return CodingTask.of(Dictionary.of(start), Problem.of(Method.LASSO, lambda, 0), patches);
  }

  /** Patches at random places in tiles of twice their side, less their mean, at length 1. */
  private static DenseMatrix patches(ExperimentContext context, int count) {
    context.note(
        "The patches are 14 × 14, from set12, less their mean and scaled to length 1. The paper's"
            + " are from Olshausen and Field's images. Learning starts from random patches,"
            + " since at these λ no code would use a random direction.");
    DenseMatrix tiles;
    try (Dataset pictures =
        Datasets.builder().patch(2 * SIDE).open(context.folder("set12").toString())) {
      tiles = pictures.read().rows().toDense();
    }
    SplittableRandom random = new SplittableRandom(context.seed());
    float[][] patches = new float[count][SIDE * SIDE];
    for (float[] patch : patches) {
      float[] tile = tiles.row(random.nextInt(tiles.rows()));
      int corner = random.nextInt(SIDE + 1) * 2 * SIDE + random.nextInt(SIDE + 1);
      for (int y = 0; y < SIDE; y++) {
        System.arraycopy(tile, corner + y * 2 * SIDE, patch, y * SIDE, SIDE);
      }
    }
    Preprocessing steps =
        Preprocessing.none(SIDE * SIDE).then(new CenterRow()).then(new UnitLength());
    return steps.apply(DenseMatrix.of(patches), context.execution()).toDense();
  }
}
