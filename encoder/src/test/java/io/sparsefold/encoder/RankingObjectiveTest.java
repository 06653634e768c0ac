package io.sparsefold.encoder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.Dl4jNetworks;
import io.sparsefold.encoder.internal.HeapPass;
import io.sparsefold.encoder.internal.SquaredError;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.encoder.internal.TrainingBatch;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.encoder.internal.shortlist.ShortlistPass;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.pursuit.Refinement;
import io.sparsefold.models.internal.pursuit.ShortlistCoder;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.testkit.Synthetic;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** The gradients of a shortlist encoder, against finite differences. */
class RankingObjectiveTest {
  private static final Trainable KIND = Trainable.of(EncoderKind.SHORTLIST);
  private static final DenseMatrix ATOMS = Synthetic.unit(19, 7, 1);

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void bothFormsGiveTheSlopeOfTheLoss(boolean nonNegative) {
    Weights weights = weights(nonNegative);
    NetworkSpec spec = weights.spec();
    DenseMatrix rows = Synthetic.unit(300, 7, 2); // More than one chunk.
    rows.array()[3] = new float[7];
    TrainingBatch batch =
        new TrainingBatch(
            rows,
            null,
            ShortlistCoder.untrained(ATOMS, new Refinement.Pursuit(3, 0, 8, nonNegative, 0), 3, 19)
                .code(rows, ExecutionContext.SERIAL));
    TrainingObjective objective = KIND.objective(spec, new SquaredError(), AuxiliaryLoss.NONE);
    TrainingObjective.Fused fused = objective.fused();
    float[] gradient = new float[spec.size()];
    double loss = fused.gradient(weights, batch, gradient, ExecutionContext.parallel());

    List<INDArray> dense =
        Cases.dense(objective, spec, Nd4j.createFromArray(weights.values()), batch);
    assertThat(dense.get(0).getDouble(0)).isCloseTo(loss, within(1e-4 * loss));
    assertThat(Dl4jNetworks.values(dense.get(1))).containsExactly(gradient, within(5e-3f));

    float norm = (float) Math.sqrt(Kernels.dot(gradient, gradient, gradient.length));
    double slope = 0;
    for (int sign : new int[] {1, -1}) {
      float[] moved = weights.values().clone();
      Kernels.addScaled(sign * 1e-3f / norm, gradient, moved, moved.length);
      float[] unused = new float[moved.length];
      slope +=
          sign * fused.gradient(new Weights(spec, moved), batch, unused, ExecutionContext.SERIAL);
    }
    assertThat(slope / 2e-3).isCloseTo(norm, within(0.01 * norm));
  }

  @Test
  void theWholeEncoderPassesOnTheSlopeOfItsCode() {
    Weights weights = weights(false);
    float[] row = Synthetic.unit(1, 7, 5).row(0);
    DenseMatrix direction = Synthetic.gaussian(1, 19, 6);
    HeapPass pass = new ShortlistPass();
    float[] gradient =
        pass.backprop(weights, DenseMatrix.of(new float[][] {row}), direction, new float[0])[0];

    for (int column = 0; column < row.length; column++) {
      double slope = 0;
      for (int sign : new int[] {1, -1}) {
        float[][] moved = {row.clone()};
        moved[0][column] += sign * 1e-3f;
        slope +=
            sign
                * Kernels.dot(
                    pass.activate(weights, DenseMatrix.of(moved))[0], direction.row(0), 19);
      }
      assertThat((double) gradient[column]).isCloseTo(slope / 2e-3, within(2e-3));
    }
  }

  private static Weights weights(boolean nonNegative) {
    Problem problem =
        new Problem(Method.OMP, 0, 0, 0.1, nonNegative, 3, 0, Problem.Edges.binary(3));
    Weights weights =
        Weights.zeros(
            new NetworkSpec(EncoderKind.SHORTLIST, 7, 19, 2, false, problem)
                .withSizes(Map.of("rank", 5)));
    weights.setDictionary(ATOMS);
    weights.set("P", Synthetic.unit(5, 7, 3));
    weights.set("W", Synthetic.unit(19, 5, 4));
    return weights;
  }
}
