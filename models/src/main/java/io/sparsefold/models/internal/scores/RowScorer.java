package io.sparsefold.models.internal.scores;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.models.Model;
import io.sparsefold.models.RowScore;
import io.sparsefold.models.internal.ErrorDistribution;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.preprocessing.MaskedPreprocessing;
import io.sparsefold.models.internal.preprocessing.PreparedRows;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Gives rows their {@link RowScore}s. Immutable and thread-safe. */
public final class RowScorer {
  private final Model model;
  private final ErrorDistribution heldOut;
  private final @Nullable ScoreTerms terms;

  /**
   * A model without a {@link Scoring} scores a row by its code's error.
   *
   * @param exact whether the codes will be the solver's, and not the network's
   */
  public RowScorer(Model model, boolean exact) {
    Scoring scoring = model.parts().scoring;
    this.model = model;
    this.heldOut = scoring == null ? model.errors(exact) : scoring.heldOut();
    this.terms =
        scoring == null
            ? null
            : new ScoreTerms(
                Dictionary.of(model.dictionaryMatrix()), scoring.lambda(), scoring.centroids());
  }

  /** Whether scores get percentiles. */
  public boolean isCalibrated() {
    return heldOut.isKnown();
  }

  /**
   * Scores raw rows. One with gaps is scored as its code fills it, and its error is scaled up to
   * all columns.
   */
  public RowScore[] score(Matrix raw, SparseMatrix codes, ExecutionContext context) {
    int[] incomplete = Gaps.incomplete(raw, model.ignoredColumns());
    Matrix filled = incomplete.length == 0 ? raw : model.filled(raw, codes);
    RowScore[] scores =
        score(PreparedRows.of(model.preprocessing(), filled, context), codes, context);
    MaskedPreprocessing masked = new MaskedPreprocessing(model.preprocessing());
    for (int i : incomplete) {
      RowScore whole = scores[i];
      double error = masked.squaredError(model.combine(codes.row(i)), raw, i);
      // Filled values fit their code, so they would make an error look small.
      scores[i] =
          terms == null || Double.isNaN(error)
              ? new RowScore(error, Double.NaN, whole.nonzeros(), error, whole.column())
              : new RowScore(
                  error, whole.percentile(), whole.nonzeros(), whole.score(), whole.column());
    }
    return scores;
  }

  /** Scores whole rows that are prepared already. */
  public RowScore[] score(PreparedRows prepared, SparseMatrix codes, ExecutionContext context) {
    RowScore[] scores = new RowScore[codes.rows()];
    if (terms == null) {
      float[] residual = new float[prepared.rows().columns()];
      for (int i = 0; i < scores.length; i++) {
        double error =
            ReconstructionErrors.residual(
                model.dictionaryMatrix(), prepared.rows(), i, codes.row(i), residual);
        scores[i] = scored(error, error, codes.row(i), blamed(residual, 1, residual, 0));
      }
      return scores;
    }
    Scoring scoring = Objects.requireNonNull(model.parts().scoring);
    float[] weights = scoring.weights();
    double[] errors =
        ReconstructionErrors.of(model.dictionaryMatrix(), prepared.rows(), codes, context);
    terms.measure(
        prepared,
        (i, measured, residual, offset) -> {
          int column = blamed(residual, weights[0] + weights[1] / 2, offset, weights[2]);
          scores[i] = scored(errors[i], Scoring.score(weights, measured), codes.row(i), column);
        },
        context);
    return scores;
  }

  private RowScore scored(double error, double score, SparseVector code, int column) {
    return new RowScore(error, heldOut.percentile(score), code.nonzeros(), score, column);
  }

  /** The raw column with the largest weighted sum of two squared differences. */
  private int blamed(float[] one, double weight, float[] other, double otherWeight) {
    float[] first = model.preprocessing().byColumn(one);
    float[] second = model.preprocessing().byColumn(other);
    List<Integer> ignored = model.ignoredColumns();
    int column = 0;
    double most = -1;
    for (int j = 0; j < first.length; j++) {
      double share = weight * first[j] * first[j] + otherWeight * second[j] * second[j];
      if (share > most && !ignored.contains(j)) {
        most = share;
        column = j;
      }
    }
    return column;
  }
}
