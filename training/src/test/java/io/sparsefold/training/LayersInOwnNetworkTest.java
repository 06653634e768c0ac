package io.sparsefold.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.encoder.DeepSrscLayer;
import io.sparsefold.encoder.FoldLayer;
import io.sparsefold.encoder.ListaLayer;
import io.sparsefold.encoder.PreprocessingLayer;
import io.sparsefold.encoder.ShortlistLayer;
import io.sparsefold.encoder.UnrolledLayer;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import io.sparsefold.training.internal.Nd4jCounter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.deeplearning4j.nn.conf.GradientNormalization;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.conf.weightnoise.DropConnect;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.nn.weights.WeightInit;
import org.deeplearning4j.util.ModelSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.learning.config.Adam;
import org.nd4j.linalg.learning.config.NoOp;
import org.nd4j.linalg.learning.config.Sgd;

/** The layers among Deeplearning4j's own, in a user's network. */
class LayersInOwnNetworkTest {
  private static final int WIDTH = 16;
  private static final int ATOMS = 32;
  private static final DenseMatrix ROWS = Synthetic.clustered(60, WIDTH, 3, 0.5, 1);
  private static final Model TEACHER =
      Teacher.builder().atoms(ATOMS).gamma(0.01).threads(1).build().teach(ROWS, Listener.SILENT);
  private static final Model FOLD = trained(EncoderKind.FOLD, 3);
  private static final DataSet DATA = labelled();

  @Test
  void aLayerStartsAsTheModelsEncoderOrAsItsDictionarysUntrainedOne() {
    Model lista = trained(EncoderKind.LISTA, 0);

    assertGives(FOLD, new FoldLayer.Builder().model(FOLD).build());
    assertGives(lista, new ListaLayer.Builder().depth(3).model(TEACHER).build());
    assertGives(
        lista,
        new ListaLayer.Builder()
            .depth(3)
            .dictionary(TEACHER.dictionary(), TEACHER.lambda())
            .build());
    Model shortlist = trained(EncoderKind.SHORTLIST, 0);
    assertGives(shortlist, new ShortlistLayer.Builder().model(shortlist).build());
    DeepSrscLayer deep =
        new DeepSrscLayer.Builder().model(trained(EncoderKind.DEEP_SRSC, 0)).build();
    assertThat(deep.getNIn()).isEqualTo(WIDTH + ATOMS);
    assertThat(new NeuralNetConfiguration.Builder().layer(deep).build().toJson())
        .containsPattern("\"gamma\" : 0.01\\b");
  }

  @Test
  void theSparsityPenaltyKeepsCodesSparseAndTheClassifierRight() {
    for (Supplier<FoldLayer.Builder> start :
        List.<Supplier<FoldLayer.Builder>>of(
            () -> new FoldLayer.Builder().nOut(ATOMS).depth(3),
            () -> new FoldLayer.Builder().model(FOLD))) {
      MultiLayerNetwork plain = fit(classifier(settings(), start.get().build()), 80);
      MultiLayerNetwork penalised =
          fit(classifier(settings(), start.get().sparsityPenalty(0.01).build()), 80);

      assertThat(nonzeros(penalised)).isLessThan(0.7 * nonzeros(plain));
      assertThat(penalised.output(DATA.getFeatures()).argMax(1))
          .isEqualTo(DATA.getLabels().argMax(1));
    }
  }

  @Test
  void thePenaltyIsInTheScoreAndItsGradientIsTheScoresSlope() {
    NeuralNetConfiguration.Builder settings =
        settings().dataType(DataType.DOUBLE).updater(new NoOp());
    MultiLayerNetwork network =
        classifier(
            settings, new ListaLayer.Builder().nOut(3).depth(2).sparsityPenalty(0.3).build());
    DataSet few = (DataSet) DATA.getRange(0, 4);

    few =
        new DataSet(
            few.getFeatures().castTo(DataType.DOUBLE), few.getLabels().castTo(DataType.DOUBLE));
    network.setInput(few.getFeatures());
    network.setLabels(few.getLabels());
    network.computeGradientAndScore();
    double[] summed = network.getFlattenedGradients().toDoubleVector();

    for (int i = 0; i < network.getLayer(0).numParams(); i += 4) {
      double held = network.params().getDouble(i);
      network.params().putScalar(i, held + 1e-6);
      double above = network.score(few);
      network.params().putScalar(i, held - 1e-6);
      double below = network.score(few);
      network.params().putScalar(i, held);
      assertThat(summed[i] / 4).isCloseTo((above - below) / 2e-6, within(1e-6));
    }
  }

  @Test
  void everyFormOfTheLayerTakesTheNetworksUpdaterAndClipping(@TempDir Path folder)
      throws IOException {
    Exporter.of(FOLD).writeDl4j(folder.resolve("fold.zip"));
    ComputationGraph restored =
        ModelSerializer.restoreComputationGraph(folder.resolve("fold.zip").toFile());

    for (var layer :
        List.of(
            new FoldLayer.Builder().model(FOLD).build(),
            new FoldLayer.Builder().nOut(ATOMS).build(),
            restored.getLayer("encoder").conf().getLayer().clone())) {
      NeuralNetConfiguration.Builder settings =
          settings()
              .updater(new Sgd(1))
              .gradientNormalization(GradientNormalization.ClipL2PerLayer)
              .gradientNormalizationThreshold(1e-3);
      MultiLayerNetwork network = classifier(settings, layer);
      INDArray before = network.getLayer(0).params().dup();

      fit(network, 1);

      assertThat(network.getLayer(0).params().distance2(before)).isCloseTo(1e-3, within(2e-5));
    }
    assertThat(restored.clone().getLearningRate("encoder")).isEqualTo(1e-4);
    assertThat(
            classifier(
                    settings(),
                    new FoldLayer.Builder().nOut(ATOMS).updater(new Adam(1e-4)).build().clone())
                .getLearningRate(0))
        .isEqualTo(1e-4);
  }

  @Test
  void weightNoiseActsInTrainingAlone() {
    MultiLayerNetwork network =
        classifier(
            settings().weightNoise(new DropConnect(0.7)),
            new FoldLayer.Builder().model(FOLD).build());
    INDArray rows = DATA.getFeatures();
    double before = network.score(DATA);

    assertThat(network.feedForward(rows, true).get(1))
        .isNotEqualTo(network.feedForward(rows, false).get(1));
    assertThat(network.feedForward(rows, false).get(1))
        .isEqualTo(network.feedForward(rows, false).get(1));
    assertThat(fit(network, 10).score(DATA)).isLessThan(before);
  }

  @Test
  void theForwardPassRunsOnceAndAZeroRowHasAFiniteGradient() {
    MultiLayerNetwork network =
        classifier(
            settings(),
            new FoldLayer.Builder().model(FOLD).helperAllowed(false).sparsityPenalty(0.01).build());
    DataSet data = DATA.copy();
    data.getFeatures().getRow(0).assign(0);

    try (Nd4jCounter counter = new Nd4jCounter()) {
      network.fit(data);
      assertThat(Collections.frequency(counter.operations, "reduce_max"))
          .as("one peak for each layer")
          .isEqualTo(3);
    }
    assertThat(Double.isFinite(network.params().sumNumber().doubleValue())).isTrue();
  }

  @Test
  void whatCannotWorkIsRefusedByName() {
    Map<String, ThrowingCallable> refused =
        Map.of(
            "`dataType`",
                () ->
                    classifier(
                        settings().dataType(DataType.FLOAT16),
                        new ListaLayer.Builder().nOut(4).build()),
            "`activation`", () -> new FoldLayer.Builder().activation(Activation.TANH).build(),
            "`weightInit`", () -> new FoldLayer.Builder().weightInit(WeightInit.XAVIER).build(),
            "`nOut`", () -> new FoldLayer.Builder().model(FOLD).nOut(5).build(),
            "`depth`", () -> new FoldLayer.Builder().model(FOLD).depth(5).build(),
            "`model`", () -> new ListaLayer.Builder().model(FOLD).build(),
            "`dictionary`",
                () -> new ListaLayer.Builder().dictionary(new float[][] {{Float.NaN}}, 0.1),
            "`nIn`",
                () ->
                    classifier(
                        settings(),
                        new ListaLayer.Builder().dictionary(new float[][] {{1, 0}}, 0.1).build()));

    refused.forEach(
        (name, attempt) ->
            assertThatThrownBy(attempt)
                .isInstanceOf(InputException.class)
                .hasMessageContaining(name));
  }

  private static void assertGives(Model model, UnrolledLayer layer) {
    MultiLayerNetwork network =
        new MultiLayerNetwork(
            settings().list().layer(new PreprocessingLayer(model)).layer(layer).build());
    network.init();
    INDArray expected = Nd4j.createFromArray(model.encoder().encode(ROWS).toDense().array());

    assertThat(expected.norm2Number().doubleValue()).isPositive();
    assertThat(network.output(DATA.getFeatures()).distance2(expected)).isLessThan(1e-4);
  }

  private static Model trained(EncoderKind kind, int epochs) {
    return Trainer.builder()
        .encoder(kind)
        .layers(3)
        .epochs(epochs)
        .build()
        .train(TEACHER, ROWS, Listener.SILENT);
  }

  private static NeuralNetConfiguration.Builder settings() {
    return new NeuralNetConfiguration.Builder().seed(1).updater(new Adam(0.01));
  }

  private static MultiLayerNetwork classifier(
      NeuralNetConfiguration.Builder settings, org.deeplearning4j.nn.conf.layers.Layer layer) {
    OutputLayer head = new OutputLayer.Builder().nOut(3).activation(Activation.SOFTMAX).build();
    MultiLayerNetwork network =
        new MultiLayerNetwork(
            settings
                .list()
                .layer(layer)
                .layer(head)
                .setInputType(InputType.feedForward(WIDTH))
                .build());
    network.init();
    return network;
  }

  private static MultiLayerNetwork fit(MultiLayerNetwork network, int steps) {
    for (int step = 0; step < steps; step++) {
      network.fit(DATA);
    }
    return network;
  }

  private static double nonzeros(MultiLayerNetwork network) {
    return DenseMatrix.of(network.feedForward(DATA.getFeatures()).get(1).toFloatMatrix())
            .toSparse()
            .nonzeros()
        / (double) ROWS.rows();
  }

  private static DataSet labelled() {
    float[][] labels = new float[ROWS.rows()][3];
    for (int i = 0; i < labels.length; i++) {
      labels[i][i % 3] = 1;
    }
    return new DataSet(Nd4j.createFromArray(ROWS.array()), Nd4j.createFromArray(labels));
  }
}
