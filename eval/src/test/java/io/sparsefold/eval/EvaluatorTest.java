package io.sparsefold.eval;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.eval.internal.Page;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EvaluatorTest {
  private static final DenseMatrix ROWS = Synthetic.unit(90, 6, 1);
  private static final DenseMatrix TRAINING = ROWS.slice(0, 60);
  private static final Model GRAPH =
      teacher(Method.GRAPHSC).gamma(0.1).build().teach(TRAINING.array());

  private static Teacher.Builder teacher(Method method) {
    return Teacher.builder()
        .method(method)
        .atoms(4)
        .iterations(1)
        .threads(1)
        .listener(Listener.SILENT);
  }

  private static Evaluator.Builder evaluator() {
    return Evaluator.builder().curves(false).threads(1).listener(Listener.SILENT);
  }

  @Test
  void theFiguresOfOrthonormalAtomsAreThoseOfSoftThresholding() {
    float[][] identity = new float[6][6];
    IntStream.range(0, 6).forEach(j -> identity[j][j] = 1);
    Model model =
        Teacher.builder()
            .method(Method.LASSO)
            .lambda(0.3)
            .normalize(true)
            .dictionary(DenseMatrix.of(identity))
            .build()
            .teach(ROWS, Listener.SILENT);
    double residual = 0;
    double penalty = 0;
    double nonzeros = 0;
    for (float[] row : ROWS.array()) {
      for (float value : row) {
        double code = Math.max(0, Math.abs(value) - 0.3);
        residual += Math.pow(Math.abs(value) - code, 2) / 90;
        penalty += 0.3 * code / 90;
        nonzeros += code > 0 ? 1 / 90.0 : 0;
      }
    }
    Evaluation result = evaluator().build().evaluate(model, Dataset.of(ROWS));
    assertThat(result.coders())
        .extracting(CoderMetrics::coder)
        .containsExactly(CoderKind.TEACHER, CoderKind.SOLVER_FROM_ZERO);
    for (CoderMetrics coder : result.coders()) {
      assertThat(coder.objective()).isCloseTo(residual / 2 + penalty, within(1e-4));
      assertThat(coder.nonzeros()).isCloseTo(nonzeros, within(0.02));
      assertThat(coder.relativeError()).isCloseTo(0, within(1e-4));
    }
    assertThat(result.deadAtomShare()).isZero();
  }

  @Test
  void storedTrainingRowsAreLeftOutEvenIfTheirLastBitsDiffer() {
    float[][] nudged = new float[90][6];
    IntStream.range(0, 90 * 6)
        .forEach(at -> nudged[at / 6][at % 6] = Math.nextUp(ROWS.row(at / 6)[at % 6]));
    Evaluation result = evaluator().build().evaluate(GRAPH, Dataset.of(DenseMatrix.of(nudged)));
    assertThat(result.rows()).isEqualTo(30);
    assertThat(result.trainingRows()).isEqualTo(60);
    assertThat(result.atoms().stream().flatMap(atom -> atom.strongest().stream()))
        .isNotEmpty()
        .allMatch(row -> row.row() > 60);
  }

  @Test
  void aModelWithoutRowsKnowsTheSetThatItLearnedFrom() {
    Model whole = teacher(Method.LASSO).build().teach(TRAINING.array());
    assertThatThrownBy(() -> evaluator().sample(20).build().evaluate(whole, Dataset.of(TRAINING)))
        .hasMessageContaining("`withTrainingRows`");
    Model sampled = teacher(Method.LASSO).sample(50).build().teach(ROWS.array());
    assertThat(evaluator().build().evaluate(sampled, Dataset.of(ROWS)).rows()).isEqualTo(40);
  }

  @Test
  void aGraphModelWithoutItsRowsIsNotJudgedAgainstOtherCodes() {
    assertThatThrownBy(
            () ->
                evaluator()
                    .build()
                    .evaluate(GRAPH.withReference(null), Dataset.of(ROWS.slice(60, 90))))
        .hasMessageContaining("`graph=batch`");
  }

  @Test
  void theReportListsClassesAndAtomsAndShowsLabelsAsText() {
    List<String> labels = IntStream.range(0, 30).mapToObj(i -> i < 10 ? "<b>" : "plain").toList();
    Evaluation result =
        evaluator().build().evaluate(GRAPH, Dataset.of(ROWS.slice(60, 90), List.of(), labels));
    assertThat(Page.html(new EvaluationReport(result)))
        .containsSubsequence(
            "<td>teacher<td>",
            "input (control)",
            "<td>&lt;b&gt;<td>10<td>",
            "<td>plain<td>20<td>",
            "What the atoms mean")
        .doesNotContain("<td><b>", "NaN", "null", "image/png");
  }
}
