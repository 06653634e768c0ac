package io.sparsefold.encoder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.encoder.internal.DistillationLoss;
import io.sparsefold.encoder.internal.Loss;
import io.sparsefold.encoder.internal.TrainingBatch;
import io.sparsefold.encoder.internal.dense.Gradients;
import io.sparsefold.encoder.internal.dense.Nd4jProgram;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Shrink;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.tensor.Tensor;
import io.sparsefold.teacher.internal.srsc.SrscSolver;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Both forms against a case worked by hand. */
class DistillationLossTest {
  private static final NetworkSpec SPEC =
      new NetworkSpec(EncoderKind.FOLD, 2, 4, 1, false, Problem.of(Method.LASSO, 0.1, 0));
  private static final DenseMatrix ATOMS =
      DenseMatrix.of(new float[][] {{1, 0}, {0, 1}, {0.6f, 0.8f}, {-1, 0}});

  /**
   * The code is off by (1, −2, −1, 0), which decodes to (0.4, −2.8). The rows' error has the weight
   * 4 / 2, and the penalty on the third atom is 0.02 · 2 · 2.
   */
  @ParameterizedTest
  @CsvSource({"0, 0", "0.5, 0.25", "1, 1"})
  void theRowsErrorEntersTheGradientGradually(double done, float share) {
    DenseMatrix code = DenseMatrix.of(new float[][] {{2, 0, -1, 0}});
    DenseMatrix target = DenseMatrix.of(new float[][] {{1, 2, SrscSolver.EPSILON, 0}});
    TrainingBatch batch = new TrainingBatch(ATOMS.slice(0, 1), null, target.toSparse(), null);
    DistillationLoss loss = new DistillationLoss(Dictionary.of(ATOMS).gram(), 4, 5, 2);
    loss.anneal(done);
    double error = 6 + 2 * 8;
    float[] expected = {2 + share * 4 * 0.4f, -4, -2 + share * (4 * -2 - 0.08f), 0};

    assertThat(loss.error(code.toSparse(), batch.targets())).isCloseTo(error, within(1e-4));

    float[] fused = new float[4];
    assertThat((double) loss.rows(Weights.zeros(SPEC), batch).add(0, activation(code), fused))
        .isCloseTo(error, within(1e-4));
    assertThat(fused).containsExactly(expected, within(1e-4f));

    Tensor codes = Tensor.input(1, 4);
    Loss.Value value =
        loss.of(
            codes, Tensor.of(target.array()), DenseWeights.of(SPEC, Tensor.input(1, SPEC.size())));
    Tensor slope = Gradients.of(value.objective(), Tensor.of(1), List.of(codes)).get(0);
    List<INDArray> dense =
        new Nd4jProgram(List.of(codes), List.of(value.error(), slope))
            .compute(List.of(Nd4j.createFromArray(code.array())));
    assertThat(dense.get(0).getDouble(0)).isCloseTo(error, within(1e-4));
    assertThat(dense.get(1).toFloatVector()).containsExactly(expected, within(1e-4f));
  }

  private static LayerActivation activation(DenseMatrix code) {
    SparseVector sparse = SparseVector.of(code.row(0));
    LayerActivation activation = new LayerActivation(new Shrink(code.columns(), false));
    activation.count = sparse.nonzeros();
    System.arraycopy(sparse.indices(), 0, activation.atoms, 0, activation.count);
    System.arraycopy(sparse.values(), 0, activation.values, 0, activation.count);
    return activation;
  }
}
