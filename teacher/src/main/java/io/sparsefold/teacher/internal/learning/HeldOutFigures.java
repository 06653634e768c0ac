package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.internal.ErrorDistribution;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.preprocessing.PreparedRows;
import io.sparsefold.models.internal.scores.ScoreTerms;
import io.sparsefold.models.internal.scores.Scoring;
import io.sparsefold.teacher.CodeStatistics;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ReconstructionStats;
import io.sparsefold.teacher.internal.preparation.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * What held-out rows say of a model, each coded with atoms that have not learned from it.
 *
 * @param errors their exact codes' squared errors
 * @param terms for each row, the terms of its score
 */
record HeldOutFigures(CodeStatistics statistics, double[] errors, double[][] terms) {
  /** A term whose spread is less than this share of a row's energy is all rounding. */
  private static final double LEAST_SPREAD = 1e-4;

  /** How far rounding may move a score, whose terms have a spread of about 1. */
  private static final double ROUNDING = 0.02;

  /**
   * Measures the rows of some folds.
   *
   * @param unscaled the task's last rows, among which are all held-out ones, before they were
   *     scaled to length 1 and without gaps
   * @param centroids gives the centroids of some of those
   */
  static HeldOutFigures of(
      CodingTask all,
      List<Fold> folds,
      Matrix unscaled,
      double lambda,
      Function<Matrix, DenseMatrix> centroids,
      ExecutionContext context) {
    List<Dataset.Batch> rows = new ArrayList<>();
    List<Dataset.Batch> codes = new ArrayList<>();
    List<double[]> terms = new ArrayList<>();
    DoubleStream.Builder errors = DoubleStream.builder();
    int first = all.rows().rows() - unscaled.rows();
    Function<int[], Matrix> select =
        places ->
            unscaled.select(
                IntStream.of(places).filter(i -> i >= first).map(i -> i - first).toArray());
    for (Fold fold : folds) {
      CodingTask task = fold.asNewRows(all, context);
      SparseMatrix coded = task.codes(context.quiet());
      Matrix whole = task.wholeRows(coded);
      rows.add(Dataset.Batch.of(whole));
      codes.add(Dataset.Batch.of(coded));
      Arrays.stream(ReconstructionErrors.of(fold.dictionary().atoms(), whole, coded, context))
          .forEach(errors);
      double[][] measured = new double[whole.rows()][];
      // Given atoms have learned from no row, so all are held out.
      Matrix kept = select.apply(fold.holdout().keptPlaces());
      new ScoreTerms(fold.dictionary(), lambda, centroids.apply(kept.rows() > 0 ? kept : unscaled))
          .measure(
              new PreparedRows(whole, select.apply(fold.holdout().places())),
              (i, own, residual, offset) -> measured[i] = own,
              context);
      terms.addAll(Arrays.asList(measured));
    }
    double[] squared = errors.build().toArray();
    SparseMatrix joined = Batches.join(codes, all.dictionary().size()).rows().toSparse();
    CodeStatistics statistics =
        ReconstructionStats.of(all.problem().method(), joined, squared)
            .statistics(Moments.of(Batches.join(rows, all.rows().columns()).rows()));
    return new HeldOutFigures(statistics, squared, terms.toArray(double[][]::new));
  }

  /** The distribution of the errors, for rows of the given energy. */
  ErrorDistribution errors(double energy) {
    return ErrorDistribution.of(errors).widened(ROUNDING * LEAST_SPREAD * energy);
  }

  /**
   * One over the distance between each term's first and last decile, given the energies of a
   * prepared and an unscaled row.
   */
  float[] weights(double energy, double unscaledEnergy) {
    float[] weights = new float[Scoring.TERMS];
    for (int t = 0; t < weights.length; t++) {
      int term = t;
      double[] sorted = Arrays.stream(terms).mapToDouble(own -> own[term]).sorted().toArray();
      double spread = sorted[sorted.length * 9 / 10] - sorted[sorted.length / 10];
      double size = t < Scoring.TERMS - 1 ? energy : unscaledEnergy;
      weights[t] = (float) (1 / Math.max(spread, LEAST_SPREAD * (size > 1e-30 ? size : 1)));
    }
    return weights;
  }

  /** The distribution of the scores. */
  ErrorDistribution scores(float[] weights) {
    return ErrorDistribution.of(
            Arrays.stream(terms).mapToDouble(own -> Scoring.score(weights, own)).toArray())
        .widened(ROUNDING);
  }
}
