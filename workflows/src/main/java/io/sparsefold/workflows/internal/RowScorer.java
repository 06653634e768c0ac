package io.sparsefold.workflows.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.data.internal.write.Header;
import io.sparsefold.models.Model;
import io.sparsefold.models.RowScore;
import io.sparsefold.models.internal.DriftDetector;
import io.sparsefold.models.internal.ErrorDistribution;
import io.sparsefold.models.internal.ReconstructionErrors;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;

/** Scores the batches of one pass, and watches them for drift. Not thread-safe. */
final class RowScorer {
  /** The columns of a file of scores. */
  static final Header HEADER =
      new Header("scores", List.of("error", "percentile", "nonzeros"), null, Set.of(2));

  /** Where no scores are written, so many rows of each batch are watched, which costs little. */
  private static final int WATCHED = 256;

  private final Model model;
  private final ErrorDistribution heldOut;
  private final DriftDetector drift;
  private final ExecutionContext context;

  RowScorer(Model model, ErrorDistribution heldOut, ExecutionContext context) {
    this.model = model;
    this.heldOut = heldOut;
    this.drift = new DriftDetector(heldOut);
    this.context = context;
  }

  /** One line of {@link #HEADER} for each raw row. */
  DenseMatrix scores(Matrix raw, SparseMatrix codes) {
    float[][] lines = new float[raw.rows()][];
    int[] whole = Gaps.complete(raw, model.ignoredColumns());
    double[] errors = errors(raw.select(whole), codes.select(whole));
    for (int i = 0; i < whole.length; i++) {
      lines[whole[i]] =
          new float[] {
            (float) errors[i], (float) heldOut.percentile(errors[i]), codes.row(whole[i]).nonzeros()
          };
    }
    float[] row = new float[raw.columns()];
    for (int i : Gaps.incomplete(raw, model.ignoredColumns())) {
      raw.copyRow(i, row);
      RowScore score = model.score(row, codes.row(i));
      lines[i] = new float[] {(float) score.error(), (float) score.percentile(), score.nonzeros()};
    }
    return DenseMatrix.of(lines, HEADER.columns());
  }

  /** Measures some of the rows, for the sake of drift alone. */
  void watch(Matrix raw, SparseMatrix codes) {
    if (heldOut.isKnown()) {
      int[] some =
          Arrays.stream(Shuffle.sample(raw.rows(), WATCHED, new SplittableRandom(0)))
              .filter(i -> !Gaps.in(raw, i, model.ignoredColumns()))
              .toArray();
      errors(raw.select(some), codes.select(some));
    }
  }

  /** Gives the warnings of the whole pass. */
  void finish(boolean scored) {
    drift.warning().ifPresent(context.listener()::warning);
    if (scored && !heldOut.isKnown()) {
      context
          .listener()
          .warning(
              "the model records no errors of held-out rows at this sparsity, so the scores have no percentiles: make it again, from 200 whole rows or more");
    }
  }

  private double[] errors(Matrix raw, SparseMatrix codes) {
    Matrix prepared = model.preprocessing().apply(raw, context);
    double[] errors = ReconstructionErrors.of(model.dictionaryMatrix(), prepared, codes, context);
    drift.add(errors);
    return errors;
  }
}
