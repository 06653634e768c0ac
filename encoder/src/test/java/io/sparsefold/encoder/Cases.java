package io.sparsefold.encoder;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.encoder.internal.Loss;
import io.sparsefold.encoder.internal.TrainingBatch;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.encoder.internal.dense.DenseBatch;
import io.sparsefold.encoder.internal.dense.Gradients;
import io.sparsefold.encoder.internal.dense.Nd4jProgram;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.fold.Gain;
import io.sparsefold.models.internal.runtime.Architecture;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.tensor.Tensor;
import io.sparsefold.testkit.Synthetic;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Every kind of layer, with random weights under which some atoms pass and some do not. */
final class Cases {
  private Cases() {}

  static Stream<NetworkSpec> specs(int width, int atoms) {
    List<NetworkSpec> specs = new ArrayList<>();
    for (EncoderKind kind : EncoderKind.values()) {
      for (GraphMode graph : Architecture.of(kind).graphs()) {
        for (boolean nonNegative : new boolean[] {false, true}) {
          Problem problem = Problem.of(Method.SRSC, 0.3, 0.05).withNonNegative(nonNegative);
          NetworkSpec spec =
              new NetworkSpec(kind, width, atoms, 4, graph != GraphMode.NONE, problem);
          // Of a shortlist encoder, only the scorer is differentiable.
          specs.add(UnrolledLayer.of(spec.withSizes(Map.of("shortlist", 0)), true).spec());
        }
      }
    }
    specs.stream()
        .filter(spec -> spec.kind() == EncoderKind.FOLD && !spec.neighbors())
        .toList()
        .forEach(spec -> specs.add(spec.withSizes(Gain.ALL)));
    return specs.stream().distinct();
  }

  static Weights weights(NetworkSpec spec) {
    Random random = new Random(1);
    float[] values = new float[spec.size()];
    for (NetworkSpec.Block block : spec.blocks()) {
      for (int i = 0; i < block.size(); i++) {
        double normal = random.nextGaussian();
        values[block.offset() + i] =
            (float)
                switch (block.name()) {
                  case "W", "P" -> 0.4 * normal;
                  case "S" -> 0.4 * normal / Math.sqrt(spec.atoms());
                  case "theta" -> 0.2 + 0.15 * normal;
                  case "logL" -> 0.5;
                  default -> usual(i % block.columns()) * (1 + 0.3 * normal);
                };
      }
    }
    return new Weights(spec, values);
  }

  /** The rows, and then the second input if the spec has one. */
  static INDArray[] inputs(NetworkSpec spec, int rows, DataType type) {
    INDArray first = array(Synthetic.unit(rows, spec.width(), 2), type);
    if (!spec.neighbors()) {
      return new INDArray[] {first};
    }
    Random random = new Random(3);
    float[][] second = new float[rows][spec.neighborWidth()];
    for (float[] row : second) {
      for (int k = 0; k < row.length; k++) {
        row[k] = k < spec.atoms() ? 3 - random.nextInt(6) : (float) (0.2 * random.nextGaussian());
      }
    }
    return new INDArray[] {first, array(DenseMatrix.of(second), type)};
  }

  static INDArray array(DenseMatrix matrix, DataType type) {
    return Nd4j.createFromArray(matrix.array()).castTo(type);
  }

  private static double usual(int column) {
    if (column == Gain.DRIVE.column || column == Gain.FEEDBACK.column) {
      return 0.9;
    }
    if (column == Gain.LOG_DAMPING.column) {
      return -2.5;
    }
    return column == Gain.LOG_SLOPE.column ? 0.7 : column >= Gain.FLOOR.column ? 0.03 : 0.15;
  }

  /** An objective's error and its flat gradient, by the dense description, in the weights' type. */
  static List<INDArray> dense(
      TrainingObjective objective, NetworkSpec spec, INDArray weights, TrainingBatch batch) {
    Tensor flat = Tensor.input(1, spec.size());
    DenseWeights blocks = DenseWeights.of(spec, flat);
    DenseBatch inputs = DenseBatch.of(spec, batch.rows().rows());
    Loss.Value loss = objective.dense(blocks, inputs);
    Tensor gradient =
        Tensor.join(Gradients.of(loss.objective(), Tensor.of(1), blocks.blocks().values()));
    Stream<INDArray> values =
        DenseBatch.values(spec, batch).stream()
            .map(it -> array(DenseMatrix.of(it), weights.dataType()));
    return new Nd4jProgram(
            Stream.concat(Stream.of(flat), inputs.inputs().stream()).toList(),
            List.of(loss.error(), gradient))
        .compute(Stream.concat(Stream.of(weights.reshape(1, spec.size())), values).toList());
  }
}
