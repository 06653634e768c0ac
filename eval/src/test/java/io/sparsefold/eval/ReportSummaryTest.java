package io.sparsefold.eval;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Sample;
import io.sparsefold.eval.internal.Page;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.ErrorDistribution;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.testkit.Synthetic;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReportSummaryTest {
  /** The teacher codes 100 rows a second, and the lasso 500 with a relative error of 0.08. */
  private static Evaluation withEncoder(double error, double speed) {
    return withEncoder(error, speed, Synthetic.unit(50, 6, 1));
  }

  private static Evaluation withEncoder(double error, double speed, DenseMatrix given) {
    DenseMatrix rows = Synthetic.unit(50, 6, 1);
    SparseMatrix codes = given.toSparse();
    float[][] identity = new float[6][6];
    IntStream.range(0, 6).forEach(j -> identity[j][j] = 1);
    List<EncoderInfo.Epoch> history =
        List.of(new EncoderInfo.Epoch(0.2, 0.3), new EncoderInfo.Epoch(0.1, 0.2));
    Model model =
        new Model(
                Problem.of(Method.SRSC, 0.1, 0.5),
                List.of(),
                Preprocessing.none(6),
                DenseMatrix.of(identity),
                Provenances.of(rows, 0, Map.of()))
            .withNetwork(
                new EncoderParameters(
                    EncoderKind.LISTA,
                    2,
                    GraphMode.NONE,
                    Map.of(),
                    history,
                    null,
                    ErrorDistribution.UNKNOWN,
                    null,
                    Map.of(),
                    null));
    List<CoderMetrics> metrics =
        List.of(
            new CoderMetrics(CoderKind.ENCODER, 2, error, error, 1, 1, 1, 4, speed),
            new CoderMetrics(CoderKind.TEACHER, null, 0, 0, 1, 1, 1, 4, 100),
            new CoderMetrics(CoderKind.LASSO, null, 0.08, 0.08, 1, 1, 1, 4, 500));
    CoderComparison comparison =
        new CoderComparison(
            GraphMode.REFERENCE,
            metrics,
            metrics,
            Map.of(CoderKind.ENCODER, codes, CoderKind.TEACHER, codes));
    Dataset data =
        new Dataset() {
          @Override
          public int columns() {
            return rows.columns();
          }

          @Override
          public List<Integer> rowShape() {
            return List.of(2, 3);
          }

          @Override
          public void forEachBatch(int size, Consumer<Batch> consumer) {
            consumer.accept(Batch.of(rows));
          }
        };
    return new Evaluation(
        model, Sample.of(data, 50, 0), 0, rows, comparison, 0, ExecutionContext.SERIAL);
  }

  @Test
  void onlyACloseAndFastEncoderOfSoundCodesIsGood() {
    assertThat(ReportSummary.of(withEncoder(0.05, 1200)).good()).isTrue();
    assertThat(ReportSummary.of(withEncoder(0.05, 1200)).headline()).contains("12×");
    Map.of(
            "poorly", withEncoder(0, 1200, DenseMatrix.of(new float[50][6])),
            "far from", withEncoder(0.3, 1200),
            "saves little time", withEncoder(0.05, 110),
            "plain lasso", withEncoder(0.1, 300))
        .forEach(
            (words, evaluation) -> {
              assertThat(ReportSummary.of(evaluation).headline()).contains(words);
              assertThat(ReportSummary.of(evaluation).good()).isFalse();
            });
  }

  @Test
  void theReportStartsWithItAndShowsTrainingAndPictures() {
    assertThat(Page.html(new EvaluationReport(withEncoder(0.05, 1200))))
        .containsSubsequence(
            "Use the encoder",
            "<b>5.0%</b>relative error",
            "<b>12×</b>",
            "Error against time",
            "Validation rows",
            "Atoms",
            "image/png",
            "From the encoder",
            "Atom use",
            "Clustering");
  }
}
