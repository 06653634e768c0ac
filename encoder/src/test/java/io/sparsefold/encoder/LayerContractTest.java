package io.sparsefold.encoder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.Dl4jNetworks;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.testkit.Synthetic;
import java.util.Arrays;
import java.util.stream.Stream;
import org.deeplearning4j.nn.conf.ComputationGraphConfiguration;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.workspace.LayerWorkspaceMgr;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** What holds for every kind of layer. */
class LayerContractTest {
  static Stream<NetworkSpec> small() {
    return Cases.specs(3, 6);
  }

  static Stream<NetworkSpec> awkward() {
    return Cases.specs(21, 70);
  }

  @ParameterizedTest
  @MethodSource("small")
  void gradientsMatchFiniteDifferencesInDouble(NetworkSpec spec) {
    ComputationGraph network =
        Dl4jNetworks.network(null, Cases.weights(spec), DataType.DOUBLE, true);
    INDArray[] inputs = Cases.inputs(spec, 8, DataType.DOUBLE);
    INDArray direction = Cases.array(Synthetic.gaussian(8, spec.atoms(), 4), DataType.DOUBLE);
    INDArray inputGradient = backprop(network, inputs, direction);
    INDArray parameters = network.params();
    double[] gradient = network.getFlattenedGradients().toDoubleVector();

    for (NetworkSpec.Block block : spec.learnedBlocks()) {
      double moved = 0;
      // W and S are sampled, since each of their entries takes the same path.
      for (int i = block.offset();
          i < block.offset() + block.size();
          i += block.name().length() == 1 ? 4 : 1) {
        assertThat(gradient[i])
            .as("%s[%s]", block.name(), i - block.offset())
            .isCloseTo(slope(network, inputs, direction, parameters, i), within(1e-6));
        moved += Math.abs(gradient[i]);
      }
      assertThat(moved).as(block.name()).isPositive();
    }
    for (int column = 0; column < spec.width(); column++) {
      assertThat(inputGradient.getDouble(0, column))
          .isCloseTo(slope(network, inputs, direction, inputs[0], column), within(1e-6));
    }
  }

  @ParameterizedTest
  @MethodSource("awkward")
  void theFusedHelperEqualsThePlainPath(NetworkSpec spec) {
    ComputationGraph fused = Dl4jNetworks.network(null, Cases.weights(spec), DataType.FLOAT, true);
    ComputationGraph plain = Dl4jNetworks.network(null, Cases.weights(spec), DataType.FLOAT, false);
    assertThat(fused.getLayer(Dl4jNetworks.ENCODER).getHelper() != null)
        .isEqualTo(Trainable.of(spec.kind()).helper(spec, AuxiliaryLoss.NONE) != null);
    assertThat(plain.getLayer(Dl4jNetworks.ENCODER).getHelper()).isNull();
    for (int rows : new int[] {1, 7, 33}) {
      INDArray[] inputs = Cases.inputs(spec, rows, DataType.FLOAT);
      float[] codes = Dl4jNetworks.values(plain.outputSingle(inputs));
      assertThat(Dl4jNetworks.values(fused.outputSingle(inputs)))
          .containsExactly(codes, within(1e-5f));
      if (spec.kind() != EncoderKind.SHORTLIST) { // Scores are dense.
        assertThat(codes).contains(0f);
      }

      INDArray direction = Cases.array(Synthetic.unit(rows, spec.atoms(), 4), DataType.FLOAT);
      assertThat(Dl4jNetworks.values(backprop(fused, inputs, direction)))
          .containsExactly(Dl4jNetworks.values(backprop(plain, inputs, direction)), within(1e-4f));
      assertThat(Dl4jNetworks.values(fused.getFlattenedGradients()))
          .containsExactly(Dl4jNetworks.values(plain.getFlattenedGradients()), within(1e-4f));
    }
  }

  @ParameterizedTest
  @MethodSource("awkward")
  void survivesJsonAndLearnsUnderDeeplearning4jsOwnFit(NetworkSpec spec) {
    ComputationGraph original =
        Dl4jNetworks.network(null, Cases.weights(spec), DataType.FLOAT, true);
    ComputationGraph network =
        new ComputationGraph(
            ComputationGraphConfiguration.fromJson(original.getConfiguration().toJson()));
    network.init(original.params(), true);
    assertThat(((UnrolledLayer) network.getLayer(Dl4jNetworks.ENCODER).conf().getLayer()).spec())
        .isEqualTo(spec);

    INDArray[] inputs = Cases.inputs(spec, 16, DataType.FLOAT);
    INDArray[] targets = {original.outputSingle(inputs).mul(0.5)};
    network.fit(inputs, targets);
    double first = network.score();
    for (int step = 0; step < 20; step++) {
      network.fit(inputs, targets);
    }
    assertThat(network.score()).isLessThan(first);
  }

  @ParameterizedTest
  @MethodSource("small")
  void everyLearnedWeightHasAStepSize(NetworkSpec spec) {
    Weights sizes = Trainable.of(spec.kind()).stepSizes(spec, new Trainable.Scales(1, 1, 64));
    for (NetworkSpec.Block block : spec.learnedBlocks()) {
      assertThat(Arrays.copyOfRange(sizes.values(), block.offset(), block.row(block.rows())))
          .as(block.name())
          .doesNotContain(0f);
    }
  }

  /** Backpropagates the gradient of codes · direction through the layer alone. */
  private static INDArray backprop(
      ComputationGraph network, INDArray[] inputs, INDArray direction) {
    if (network.getFlattenedGradients() == null) {
      network.initGradientsView();
    }
    var layer = network.getLayer(Dl4jNetworks.ENCODER);
    layer.setInput(joined(inputs), LayerWorkspaceMgr.noWorkspaces());
    return layer.backpropGradient(direction, LayerWorkspaceMgr.noWorkspaces()).getSecond();
  }

  private static double slope(
      ComputationGraph network, INDArray[] inputs, INDArray direction, INDArray varied, int at) {
    double held = varied.getDouble(at);
    double difference = 0;
    for (int sign : new int[] {1, -1}) {
      varied.putScalar(at, held + sign * 1e-7);
      INDArray codes =
          network
              .getLayer(Dl4jNetworks.ENCODER)
              .activate(joined(inputs), false, LayerWorkspaceMgr.noWorkspaces());
      difference += sign * codes.mul(direction).sumNumber().doubleValue();
    }
    varied.putScalar(at, held);
    return difference / 2e-7;
  }

  private static INDArray joined(INDArray[] inputs) {
    return inputs.length == 1 ? inputs[0] : Nd4j.hstack(inputs);
  }
}
