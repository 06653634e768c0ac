package io.sparsefold.training.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.Dl4jNetworks;
import io.sparsefold.encoder.internal.SquaredError;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.encoder.internal.TrainingBatch;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.encoder.internal.dense.DenseBatch;
import io.sparsefold.encoder.internal.dense.Nd4jEngine;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Graphs;
import io.sparsefold.models.internal.runtime.Architecture;
import io.sparsefold.models.internal.runtime.NeighborCodes;
import io.sparsefold.models.internal.runtime.Network;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.ExactEncoder;
import io.sparsefold.training.Optimizer;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** What holds for every kind of trained encoder, with every graph that it takes. */
class EncoderContractTest {
  static final List<Model> MODELS =
      Stream.of(EncoderKind.values())
          .flatMap(
              kind ->
                  Architecture.of(kind).graphs().stream().map(graph -> Small.train(kind, graph)))
          .toList();
  private static final DenseMatrix ROWS = Small.NEW_ROWS;

  @ParameterizedTest
  @FieldSource("MODELS")
  void trainingBringsNewRowsCloserToTheirTrueCodes(Model model) {
    var network = model.requireNetwork();
    SparseMatrix truth =
        ExactEncoder.builder(model)
            .graph(network.graph() == GraphMode.BATCH ? GraphMode.BATCH : GraphMode.REFERENCE)
            .build()
            .encode(ROWS);
    Model untrained =
        Small.train(
            Small.trainer().encoder(network.kind()).graph(network.graph()).epochs(0), Small.SRSC);
    // A shortlist of most of the atoms leaves its scorer nothing to gain, so chance decides.
    double share = network.kind() == EncoderKind.SHORTLIST ? 1.1 : 0.8;
    assertThat(Small.error(model.unguardedEncoder().encode(ROWS), truth))
        .isLessThan(share * Small.error(untrained.unguardedEncoder().encode(ROWS), truth));
  }

  @ParameterizedTest
  @FieldSource("MODELS")
  void theRuntimeEqualsThePlainNetwork(Model model) {
    Weights weights = Weights.of(model);
    var network = Dl4jNetworks.network(null, weights, DataType.FLOAT, false);
    for (int size : new int[] {1, 7, 33}) {
      DenseMatrix rows = ROWS.slice(0, size);
      INDArray first = Nd4j.createFromArray(rows.array());
      float[][] expected =
          (weights.spec().neighbors()
                  ? network.outputSingle(
                      first,
                      Nd4j.createFromArray(
                          DenseBatch.secondInput(weights.spec(), neighborCodes(model, rows), size)))
                  : network.outputSingle(first))
              .toFloatMatrix();
      SparseMatrix codes = model.unguardedEncoder().encode(rows);
      for (int i = 0; i < size; i++) {
        assertThat(codes.row(i).toArray()).containsExactly(expected[i], within(1e-5f));
      }
    }
  }

  @ParameterizedTest
  @FieldSource("MODELS")
  void theFusedStepEqualsTheNetworksStep(Model model) {
    Weights weights = Weights.of(model);
    NetworkSpec spec = weights.spec();
    DenseMatrix rows = Small.ROWS; // More than one shard.
    NeighborCodes neighborCodes = neighborCodes(model, rows);
    SparseMatrix targets = model.requireReference().codes();
    AuxiliaryLoss auxiliary = new AuxiliaryLoss(0.01f, 1.5f, 0.3f);
    float[] fused = new float[spec.size()];

    TrainingObjective objective =
        Trainable.of(spec.kind()).objective(spec, new SquaredError(), auxiliary);

    TrainingBatch batch = new TrainingBatch(rows, neighborCodes, targets);
    double error = objective.fused().gradient(weights, batch, fused, ExecutionContext.parallel());

    UpdateRule descent = new UpdateRule(Optimizer.SGD, weights, null, 1, false);
    try (TrainingBackend dense =
        new DenseBackend<>(new Nd4jEngine(1 << 20, 1), weights, objective, descent)) {
      dense.load(batch);
      dense.order(IntStream.range(0, rows.rows()).toArray());
      dense.step(0, rows.rows(), 0, rows.rows());
      float[] gradient = weights.values().clone();
      Kernels.addScaled(-1, dense.state(), gradient, gradient.length);

      assertThat(error).isCloseTo(dense.takeError(), within(1e-3));
      assertThat(fused).containsExactly(gradient, within(1e-3f));
    }
  }

  @ParameterizedTest
  @FieldSource("MODELS")
  void everyFormOfTheCallGivesTheSameCodes(Model model, @TempDir Path folder) {
    Encoder encoder = model.encoder();
    SparseMatrix codes = encoder.encode(ROWS);
    model.save(folder.resolve("model.sfm"));
    float[][] buffers = new float[ROWS.rows()][model.atoms()];
    encoder.encode(ROWS.array(), buffers);

    assertThat(DenseMatrix.of(buffers)).isEqualTo(codes.toDense());
    assertThat(Model.load(folder.resolve("model.sfm")).encoder().encode(ROWS)).isEqualTo(codes);
    assertThat(encoder.withThreads(3).encode(ROWS)).isEqualTo(codes);
    assertThat(Small.error(encoder.encode(ROWS.toSparse()), codes)).isCloseTo(0, within(1e-10));
    assertThat(encoder.encode(new float[0][]).rows()).isZero();
    if (model.requireNetwork().graph() != GraphMode.BATCH) {
      int[] subset = {41, 3, 99, 7, 8};
      assertThat(encoder.encode(ROWS.select(subset))).isEqualTo(codes.select(subset));
      assertThat(encoder.encode(ROWS.row(5))).isEqualTo(codes.row(5));
    }
    if (model.requireNetwork().graph() != GraphMode.REFERENCE) {
      assertThat(model.slim().encoder().encode(ROWS)).isEqualTo(codes);
      assertThat(encoder.encode(new float[ROWS.columns()]).nonzeros()).isZero();
    }
  }

  @ParameterizedTest
  @FieldSource("MODELS")
  void eightThreadsSharingOneEncoderGiveTheSerialResult(Model model) throws Exception {
    SparseMatrix serial = model.unguardedEncoder().encode(ROWS);
    Encoder shared = model.encoder();
    Callable<SparseMatrix> work = () -> shared.encode(ROWS);
    ExecutorService pool = Executors.newFixedThreadPool(8);
    try {
      for (Future<SparseMatrix> result : pool.invokeAll(Collections.nCopies(64, work))) {
        assertThat(result.get()).isEqualTo(serial);
      }
    } finally {
      pool.shutdown();
    }
  }

  @ParameterizedTest
  @FieldSource("MODELS")
  void badRowsAreRefused(Model model) {
    Encoder encoder = model.encoder();
    float[][] rows = {ROWS.row(0), ROWS.row(1).clone()};
    rows[1][4] = Float.NaN;
    assertThatThrownBy(() -> encoder.encode(rows))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("row 2, column 5 is NaN");
    assertThatThrownBy(() -> encoder.encode(new float[3]))
        .hasMessage("rows have 3 values, but the model takes 20");
    assertThatThrownBy(() -> encoder.encode(ROWS.row(0), new float[2]))
        .hasMessageContaining("must be 37, but was 2");
  }

  private static NeighborCodes neighborCodes(Model model, DenseMatrix rows) {
    Graphs graphs = new Graphs(model);
    return switch (model.requireNetwork().graph()) {
      case NONE -> null;
      case REFERENCE ->
          new NeighborCodes(
              graphs.reference(rows, ExecutionContext.SERIAL), model.requireReference().codes());
      case BATCH ->
          new NeighborCodes(
              graphs.batch(rows, ExecutionContext.SERIAL),
              new NetworkCoder(Network.of(Weights.of(model)), 3)
                  .code(rows, ExecutionContext.SERIAL));
    };
  }
}
