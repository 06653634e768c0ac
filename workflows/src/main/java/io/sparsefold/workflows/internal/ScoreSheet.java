package io.sparsefold.workflows.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Lazy;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.data.internal.write.Header;
import io.sparsefold.models.Model;
import io.sparsefold.models.RowScore;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.preprocessing.PreparedRows;
import io.sparsefold.models.internal.scores.DriftDetector;
import io.sparsefold.models.internal.scores.RowScorer;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Scores the batches of one pass, and watches them for drift. Not thread-safe. */
final class ScoreSheet {
  private static final List<String> NAMES =
      List.of("error", "percentile", "nonzeros", "score", "column");

  /** Where no scores are written, so many rows of each batch are watched, which costs little. */
  private static final int WATCHED = 256;

  private final Model model;
  private final Lazy<RowScorer> scorer;
  private final DriftDetector drift;
  private final ExecutionContext context;

  /** A sheet for the solver's codes, or else the network's. */
  ScoreSheet(Model model, boolean exact, ExecutionContext context) {
    this.model = model;
    this.scorer = new Lazy<>(() -> new RowScorer(model, exact));
    this.drift = new DriftDetector(model.errors(exact));
    this.context = context;
  }

  /** The columns of a file of scores. The last is a number from 1, or in a table its name. */
  static Header header(Model model) {
    Header header = new Header("scores", NAMES, null, Set.of(2, 4));
    return model.columns().isEmpty() ? header : header.withWords(4, model.columns());
  }

  /**
   * One line of {@link #header} for each raw row.
   *
   * @param prepared null if some rows have gaps
   */
  DenseMatrix scores(Matrix raw, @Nullable PreparedRows prepared, SparseMatrix codes) {
    RowScore[] scores =
        prepared == null
            ? scorer.get().score(raw, codes, context)
            : scorer.get().score(prepared, codes, context);
    return DenseMatrix.of(
        Arrays.stream(scores)
            .map(
                score ->
                    new float[] {
                      (float) score.error(),
                      (float) score.percentile(),
                      score.nonzeros(),
                      (float) score.score(),
                      score.column() + 1
                    })
            .toArray(float[][]::new),
        NAMES.size());
  }

  /** Measures some of a batch's prepared rows, for the sake of drift. */
  void watch(Matrix prepared, SparseMatrix codes) {
    int[] some = Shuffle.sample(prepared.rows(), WATCHED, new SplittableRandom(0));
    drift.add(
        ReconstructionErrors.of(
            model.dictionaryMatrix(), prepared.select(some), codes.select(some), context));
  }

  /** Gives the warnings of the whole pass. */
  void finish(boolean scored) {
    drift.warning().ifPresent(context.listener()::warning);
    if (scored && !scorer.get().isCalibrated()) {
      context
          .listener()
          .warning(
              "the model records no scores of held-out rows, so these have no percentiles: make it again, from 5 rows or more");
    }
  }
}
