package io.sparsefold.training;

import static io.sparsefold.training.RandomModels.ATOMS;
import static io.sparsefold.training.RandomModels.EVERY_STEP;
import static io.sparsefold.training.RandomModels.PATCHES;
import static io.sparsefold.training.RandomModels.WIDTH;
import static io.sparsefold.training.RandomModels.distance;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.onnx.OnnxModel;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.fold.Gain;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.testkit.Synthetic;
import java.nio.FloatBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class OnnxExportTest {
  @TempDir Path folder;

  @ParameterizedTest
  @MethodSource("io.sparsefold.training.RandomModels#everyEncoder")
  void equalsTheRuntime(EncoderKind kind, GraphMode graph, boolean nonNegative) throws Exception {
    float[][] rows = RandomModels.rows(50, WIDTH);
    for (int layers : new int[] {1, 6}) {
      Model model = RandomModels.of(EVERY_STEP, kind, graph, nonNegative, layers);
      float[][] second =
          graph == GraphMode.NONE ? null : Exporter.of(model).neighbors().apply(rows);
      assertThat(model.encoder().encode(rows).toDense().array())
          .isNotEqualTo(new float[rows.length][ATOMS]);
      assertThat(distance(model, rows, run(model, rows, second))).isLessThan(1e-5);
    }
  }

  @Test
  void anEncoderOfTrueCodesEqualsTheRuntime() throws Exception {
    Model model = RandomModels.recovering();
    float[][] rows = RandomModels.rows(50, WIDTH);
    assertThat(distance(model, rows, run(model, rows, null))).isLessThan(1e-4);
  }

  @Test
  void takesZeroFlatHugeAndTinyRowsInBatchesOfAnySize() throws Exception {
    Model model = RandomModels.fold(PATCHES);
    float[][] rows = RandomModels.rows(5, model.inputWidth());
    for (int column = 0; column < model.inputWidth(); column++) {
      rows[2][column] *= 1e25f;
      rows[3][column] *= 1e-25f;
      rows[4][column] += 1e5f;
    }
    float[][] codes = run(model, rows, null);
    assertThat(distance(model, rows, codes)).isLessThan(1e-5);
    assertThat(Kernels.largestMagnitude(codes[1], ATOMS)).isZero();
    float[][] one = {rows[4]};
    assertThat(distance(model, one, run(model, one, null))).isLessThan(1e-5);
  }

  @ParameterizedTest
  @MethodSource("io.sparsefold.training.RandomModels#everyEncoder")
  void takesAnEmptyBatch(EncoderKind kind, GraphMode graph, boolean nonNegative) throws Exception {
    assertThat(emptyCodes(RandomModels.of(EVERY_STEP, kind, graph, nonNegative, 2)))
        .containsExactly(0, ATOMS);
  }

  @Test
  void aPursuitTakesAnEmptyBatch() throws Exception {
    Model teacher = RandomModels.fold(EVERY_STEP);
    Problem omp = new Problem(Method.OMP, 0, 0, 0, false, 3, 0, Problem.Edges.binary(3));
    Model pursuit =
        new Model(omp, List.of(), EVERY_STEP, teacher.dictionaryMatrix(), teacher.provenance());
    Weights weights =
        Weights.zeros(NetworkSpec.of(pursuit, EncoderKind.SHORTLIST, 2, GraphMode.NONE));
    Arrays.fill(weights.values(), 1);
    assertThat(emptyCodes(RandomModels.with(pursuit, GraphMode.NONE, weights)))
        .containsExactly(0, ATOMS);
  }

  @Test
  void bothExportsSayThatTheyHaveNoGuard() {
    Model model = RandomModels.fold(PATCHES);
    List<String> notices = new ArrayList<>();
    Exporter exporter =
        Exporter.of(
            model,
            new Listener() {
              @Override
              public void notice(String message) {
                notices.add(message);
              }
            });
    exporter.writeOnnx(folder.resolve("encoder.onnx"));

    assertThat(exporter.network().getConfiguration().toJson())
        .containsPattern("\"guard\" *: \"none\"");
    assertThat(OnnxModel.of(model).getMetadataPropsList())
        .anyMatch(entry -> entry.getKey().equals("guard") && entry.getValue().equals("none"));
    assertThat(notices).hasSize(2).allMatch(notice -> notice.contains("no guard"));
  }

  @Test
  void zerosMeanNoNeighbors() throws Exception {
    Model model = RandomModels.of(EVERY_STEP, EncoderKind.FOLD, GraphMode.BATCH, false, 4);
    Model alone = RandomModels.with(model, GraphMode.NONE, Weights.of(model));
    float[][] rows = RandomModels.rows(9, WIDTH);
    assertThat(distance(alone, rows, run(model, rows, new float[9][2 * ATOMS]))).isLessThan(1e-5);
  }

  @Test
  void gainsOfZeroAndOneCostNoNodesAndChangeNoCodes() throws Exception {
    Model model = RandomModels.fold(Preprocessing.none(8));
    Weights weights = Weights.of(model);
    NetworkSpec.Block gains = weights.spec().block("gains");
    Arrays.fill(weights.values(), gains.offset(), gains.row(gains.rows()), 0);
    for (int layer = 0; layer < gains.rows(); layer++) {
      weights.values()[gains.row(layer) + Gain.DRIVE.column] = layer == 2 ? 0 : 1;
      weights.values()[gains.row(layer) + Gain.FEEDBACK.column] = 1;
    }
    Model plain = RandomModels.with(model, GraphMode.NONE, weights);
    float[][] rows = RandomModels.rows(9, 8);
    assertThat(distance(plain, rows, run(plain, rows, null))).isLessThan(1e-5);
    var graph = OnnxModel.of(plain).getGraph();
    assertThat(graph.getNodeList())
        .filteredOn(node -> node.getOpType().equals("Mul"))
        .as("only each layer's sign and damping")
        .hasSize(2 * gains.rows());
  }

  @Test
  void theDecoderEqualsTheRuntime() throws Exception {
    Model model = RandomModels.fold(EVERY_STEP).withNetwork(null);
    float[][] codes = Synthetic.gaussian(5, ATOMS, 1).array();
    Path file = folder.resolve("decoder.onnx");
    Exporter.writeOnnxDecoder(model, file);
    OrtEnvironment runtime = OrtEnvironment.getEnvironment();
    try (OnnxTensor input = OnnxTensor.createTensor(runtime, codes);
        OrtSession session = runtime.createSession(file.toString());
        OrtSession.Result result = session.run(Map.of("codes", input))) {
      float[][] rows = (float[][]) result.get("rows").orElseThrow().getValue();
      for (int i = 0; i < codes.length; i++) {
        assertThat(rows[i])
            .containsExactly(model.decode(SparseVector.of(codes[i])), Offset.offset(1e-4f));
      }
    }
  }

  @Test
  void refusesWhatIsNotThere() {
    Model model = RandomModels.fold(PATCHES);
    assertThatThrownBy(() -> Exporter.of(model.withNetwork(null)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("no encoder");
    assertThatThrownBy(() -> Exporter.of(model).neighbors())
        .isInstanceOf(InputException.class)
        .hasMessageContaining("no neighbours");
  }

  private float[][] run(Model model, float[][] rows, float[][] second) throws OrtException {
    Path file = folder.resolve("encoder.onnx");
    Exporter.of(model).writeOnnx(file);
    OrtEnvironment runtime = OrtEnvironment.getEnvironment();
    Map<String, OnnxTensor> inputs = new HashMap<>();
    inputs.put("rows", OnnxTensor.createTensor(runtime, rows));
    if (second != null) {
      inputs.put("neighbors", OnnxTensor.createTensor(runtime, second));
    }
    try (OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
      options.setIntraOpNumThreads(1);
      try (OrtSession session = runtime.createSession(file.toString(), options);
          OrtSession.Result result = session.run(inputs)) {
        return (float[][]) result.get("codes").orElseThrow().getValue();
      }
    } finally {
      inputs.values().forEach(OnnxTensor::close);
    }
  }

  /** The shape of the codes of no rows. */
  private static long[] emptyCodes(Model model) throws OrtException {
    OrtEnvironment runtime = OrtEnvironment.getEnvironment();
    int second = NetworkSpec.of(model).neighborWidth();
    try (OnnxTensor rows =
            OnnxTensor.createTensor(runtime, FloatBuffer.allocate(0), new long[] {0, WIDTH});
        OnnxTensor neighbors =
            OnnxTensor.createTensor(runtime, FloatBuffer.allocate(0), new long[] {0, second});
        OrtSession session = runtime.createSession(OnnxModel.of(model).toByteArray());
        OrtSession.Result result =
            session.run(
                second == 0
                    ? Map.of("rows", rows)
                    : Map.of("rows", rows, "neighbors", neighbors))) {
      return ((OnnxTensor) result.get(0)).getInfo().getShape();
    }
  }
}
