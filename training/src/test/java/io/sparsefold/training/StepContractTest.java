package io.sparsefold.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtSession;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.StoredStep;
import io.sparsefold.encoder.internal.dense.Gradients;
import io.sparsefold.encoder.internal.dense.Nd4jProgram;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.preprocessing.Step;
import io.sparsefold.models.internal.preprocessing.StepKind;
import io.sparsefold.models.internal.preprocessing.StepKind.Parameters;
import io.sparsefold.models.internal.tensor.Tensor;
import io.sparsefold.testkit.Synthetic;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.nd4j.linalg.factory.Nd4j;

/** What every preprocessing step must do. A new kind is tested without being listed here. */
class StepContractTest {
  /** The width that the random encoders take. */
  private static final int PREPARED = 8;

  @TempDir Path folder;

  @Test
  void everyStepHasAKindOfItsOwn() {
    assertThat(
            Stream.of(Step.class, Step.SparsityPreserving.class)
                .flatMap(type -> Arrays.stream(type.getPermittedSubclasses()))
                .filter(Class::isRecord))
        .hasSize(StepKind.values().length);
    for (StepKind kind : StepKind.values()) {
      Step step = example(kind).steps().get(0);
      assertThat(step.kind()).isEqualTo(kind);
      assertThat(step.fits(example(kind).inputWidth())).isTrue();
      assertThat(step.fits(1)).isEqualTo(kind.shape == StepKind.Shape.NONE);
    }
  }

  @ParameterizedTest
  @EnumSource
  void undoingAndSparseRowsAgreeWithApplying(StepKind kind) {
    Step step = example(kind).steps().get(0);
    float[] row = Synthetic.gaussian(1, example(kind).inputWidth(), 1).row(0);
    row[2] = 0;
    float[] out = apply(step, row);
    assertThat(apply(step, step.undo(out, row))).containsExactly(out, within(1e-5f));
    if (step instanceof Step.SparsityPreserving sparse) {
      assertThat(sparse.apply(SparseVector.of(row)).toArray()).containsExactly(out, within(1e-6f));
    }
  }

  @ParameterizedTest
  @EnumSource
  void theGradientMatchesFiniteDifferences(StepKind kind) {
    Step step = example(kind).steps().get(0);
    float[] row = Synthetic.gaussian(1, example(kind).inputWidth(), 2).row(0);
    float[] weights = Synthetic.gaussian(1, PREPARED, 3).row(0);
    Tensor input = Tensor.input(1, row.length);
    List<Tensor> slope = Gradients.of(step.dense(input), Tensor.of(weights), List.of(input));
    float[] gradient =
        new Nd4jProgram(List.of(input), slope)
            .compute(List.of(Nd4j.createFromArray(new float[][] {row})))
            .get(0)
            .toFloatVector();
    for (int j = 0; j < row.length; j++) {
      float[] above = row.clone();
      float[] below = row.clone();
      above[j] += 0.01f;
      below[j] -= 0.01f;
      float rise =
          Kernels.dot(apply(step, above), weights, PREPARED)
              - Kernels.dot(apply(step, below), weights, PREPARED);
      assertThat(gradient[j]).isCloseTo(rise / 0.02f, within(1e-3f));
    }
  }

  @ParameterizedTest
  @EnumSource
  void theModelFileAndBothExportsHoldTheSameStep(StepKind kind) throws Exception {
    Preprocessing steps = example(kind);
    Step step = steps.steps().get(0);
    Model model = RandomModels.fold(steps);
    float[][] rows = RandomModels.rows(9, steps.inputWidth());
    model.save(folder.resolve("model.sfm"));
    assertThat(Model.load(folder.resolve("model.sfm")).encoder().encode(rows))
        .isEqualTo(model.encoder().encode(rows));
    assertThat(apply(StoredStep.of(step).restore(), rows[2])).isEqualTo(apply(step, rows[2]));
    Exporter.of(model).writeOnnx(folder.resolve("model.onnx"));
    OrtEnvironment runtime = OrtEnvironment.getEnvironment();
    try (OrtSession session = runtime.createSession(folder.resolve("model.onnx").toString());
        OnnxTensor input = OnnxTensor.createTensor(runtime, rows);
        OrtSession.Result result = session.run(Map.of("rows", input))) {
      assertThat(RandomModels.distance(model, rows, (float[][]) result.get(0).getValue()))
          .isLessThan(1e-5);
    }
  }

  private static Preprocessing example(StepKind kind) {
    float[][] orthonormal = new float[PREPARED][2 * PREPARED];
    for (int i = 0; i < PREPARED; i++) {
      orthonormal[i][i] = 0.6f;
      orthonormal[i][2 * PREPARED - 1 - i] = -0.8f;
    }
    return switch (kind.shape) {
      case NONE -> alone(kind, PREPARED, Parameters.of());
      case COLUMNS -> alone(kind, PREPARED + 2, Parameters.ofColumns(0, 5));
      case VECTOR ->
          alone(kind, PREPARED, Parameters.of(new float[] {1, 0.2f, 0.3f, 1, 0.5f, 1, 2, 0.1f}));
      case MATRIX -> alone(kind, 2 * PREPARED, Parameters.of(orthonormal));
    };
  }

  private static Preprocessing alone(StepKind kind, int width, Parameters parameters) {
    return Preprocessing.none(width).then(kind.create(parameters));
  }

  private static float[] apply(Step step, float[] row) {
    float[] out = new float[step.outputWidth(row.length)];
    step.apply(row, row.length, out);
    return out;
  }
}
