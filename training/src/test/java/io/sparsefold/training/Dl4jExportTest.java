package io.sparsefold.training;

import static io.sparsefold.training.RandomModels.ATOMS;
import static io.sparsefold.training.RandomModels.EVERY_STEP;
import static io.sparsefold.training.RandomModels.PATCHES;
import static io.sparsefold.training.RandomModels.WIDTH;
import static io.sparsefold.training.RandomModels.distance;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.encoder.PreprocessingLayer;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.deeplearning4j.nn.api.Layer;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.nn.transferlearning.FineTuneConfiguration;
import org.deeplearning4j.nn.transferlearning.TransferLearning;
import org.deeplearning4j.nn.workspace.LayerWorkspaceMgr;
import org.deeplearning4j.util.ModelSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.learning.config.Adam;

class Dl4jExportTest {
  @TempDir Path folder;

  @ParameterizedTest
  @MethodSource("io.sparsefold.training.RandomModels#everyEncoder")
  void restoresAndEqualsTheRuntime(EncoderKind kind, GraphMode graph, boolean nonNegative)
      throws IOException {
    Model model = RandomModels.of(EVERY_STEP, kind, graph, nonNegative, 4);
    float[][] rows = RandomModels.rows(20, WIDTH);
    ComputationGraph network = restored(model);
    INDArray codes =
        graph == GraphMode.NONE
            ? network.outputSingle(Nd4j.createFromArray(rows))
            : network.outputSingle(
                Nd4j.createFromArray(rows),
                Nd4j.createFromArray(Exporter.of(model).neighbors().apply(rows)));
    assertThat(distance(model, rows, codes.toFloatMatrix())).isLessThan(1e-5);
    assertThat(network.getLayer("preprocessing").conf().getLayer())
        .isEqualTo(Exporter.of(model).network().getLayer("preprocessing").conf().getLayer());
  }

  @Test
  void anEncoderOfTrueCodesRestoresAndEqualsTheRuntime() throws IOException {
    Model model = RandomModels.recovering();
    float[][] rows = RandomModels.rows(20, WIDTH);
    assertThat(
            distance(
                model,
                rows,
                restored(model).outputSingle(Nd4j.createFromArray(rows)).toFloatMatrix()))
        .isLessThan(1e-4);
  }

  @Test
  void aPursuitWithAGramMatrixRestoresAndEqualsTheRuntime() throws IOException {
    float[][] rows = RandomModels.rows(80, WIDTH);
    Model teacher =
        Teacher.builder()
            .method(Method.OMP)
            .atoms(20)
            .nonzeros(3)
            .iterations(1)
            .build()
            .teach(DenseMatrix.of(rows), Listener.SILENT);
    Model model =
        Trainer.builder().layers(1).build().train(teacher, DenseMatrix.of(rows), Listener.SILENT);

    float[][] codes = restored(model).outputSingle(Nd4j.createFromArray(rows)).toFloatMatrix();

    assertThat(distance(model, rows, codes)).isLessThan(1e-4);
  }

  @Test
  void zeroAndFlatRowsGetZeroCodes() throws IOException {
    Model model = RandomModels.fold(PATCHES);
    INDArray rows = Nd4j.createFromArray(RandomModels.rows(2, model.inputWidth()));
    assertThat(restored(model).outputSingle(rows).norm1Number().doubleValue()).isZero();
  }

  @Test
  void takesANewHeadByTransferLearning() throws IOException {
    ComputationGraph encoder = restored(RandomModels.fold(EVERY_STEP));
    ComputationGraph classifier =
        new TransferLearning.GraphBuilder(encoder)
            .fineTuneConfiguration(
                new FineTuneConfiguration.Builder().seed(1).updater(new Adam(0.05)).build())
            .setFeatureExtractor("encoder")
            .removeVertexAndConnections("codes")
            .addLayer("classes", head(), "encoder")
            .setOutputs("classes")
            .build();
    DataSet data = threeClasses();
    double before = classifier.score(data);
    for (int step = 0; step < 60; step++) {
      classifier.fit(data);
    }
    assertThat(classifier.score(data)).isLessThan(before / 2);
    assertThat(classifier.getLayer("encoder").params().toFloatVector())
        .isEqualTo(encoder.getLayer("encoder").params().toFloatVector());
  }

  @Test
  void trainsInsideAnotherNetworkAndPassesGradientsOn() throws IOException {
    ComputationGraph encoder = restored(RandomModels.fold(EVERY_STEP));
    MultiLayerNetwork network =
        new MultiLayerNetwork(
            new NeuralNetConfiguration.Builder()
                .seed(1)
                .updater(new Adam(0.02))
                .list()
                .layer(new DenseLayer.Builder().nOut(WIDTH).activation(Activation.TANH).build())
                .layer(encoder.getLayer("preprocessing").conf().getLayer().clone())
                .layer(encoder.getLayer("encoder").conf().getLayer().clone())
                .layer(head())
                .setInputType(InputType.feedForward(WIDTH))
                .build());
    network.init();
    network.getLayer(2).setParams(encoder.getLayer("encoder").params());
    float[] first = network.getLayer(0).params().toFloatVector();
    DataSet data = threeClasses();
    double before = network.score(data);
    for (int step = 0; step < 150; step++) {
      network.fit(data);
    }
    assertThat(network.score(data)).isLessThan(before / 4);
    assertThat(network.getLayer(0).params().toFloatVector()).isNotEqualTo(first);
    assertThat(network.getLayer(2).params().toFloatVector())
        .isNotEqualTo(encoder.getLayer("encoder").params().toFloatVector());
  }

  @Test
  void preprocessingsGradientIsItsSlope() {
    PreprocessingLayer steps = new PreprocessingLayer(RandomModels.fold(EVERY_STEP));
    Layer layer =
        steps.instantiate(
            new NeuralNetConfiguration.Builder().layer(steps).build(),
            List.of(),
            0,
            null,
            false,
            Nd4j.dataType());
    LayerWorkspaceMgr heap = LayerWorkspaceMgr.noWorkspaces();
    INDArray row = Nd4j.createFromArray(Synthetic.gaussian(1, WIDTH, 7).array());
    INDArray weights = Nd4j.createFromArray(Synthetic.gaussian(1, 8, 8).array());
    layer.activate(row, true, heap);
    INDArray gradient = layer.backpropGradient(weights, heap).getSecond();
    for (int column = 0; column < WIDTH; column++) {
      INDArray nudge = Nd4j.zerosLike(row).putScalar(column, 0.01);
      INDArray rise =
          layer
              .activate(row.add(nudge), true, heap)
              .sub(layer.activate(row.sub(nudge), true, heap));
      assertThat(gradient.getDouble(column))
          .isCloseTo(rise.mul(weights).sumNumber().doubleValue() / 0.02, within(1e-3));
    }
  }

  private ComputationGraph restored(Model model) throws IOException {
    Path file = folder.resolve("encoder.zip");
    Exporter.of(model).writeDl4j(file);
    return ModelSerializer.restoreComputationGraph(file.toFile());
  }

  private static OutputLayer head() {
    return new OutputLayer.Builder().nIn(ATOMS).nOut(3).activation(Activation.SOFTMAX).build();
  }

  private static DataSet threeClasses() {
    float[][] labels = new float[30][3];
    for (int i = 0; i < labels.length; i++) {
      labels[i][i % 3] = 1;
    }
    INDArray rows = Nd4j.createFromArray(Synthetic.clustered(30, WIDTH, 3, 0.1, 6).array());
    return new DataSet(rows.mul(10), Nd4j.createFromArray(labels));
  }
}
