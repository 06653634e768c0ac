package io.sparsefold.encoder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.Dl4jNetworks;
import io.sparsefold.encoder.internal.Loss;
import io.sparsefold.encoder.internal.OverlapLoss;
import io.sparsefold.encoder.internal.ReconstructionLoss;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.encoder.internal.TrainingBatch;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.fold.Gain;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.testkit.Synthetic;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** The losses of decoded codes, on both backends. */
class ReconstructionLossTest {
  private static final int SIDE = 3;
  private static final int ATOMS = 10;
  private static final NetworkSpec SPEC =
      new NetworkSpec(
              EncoderKind.FOLD, SIDE * SIDE, ATOMS, 3, false, Problem.of(Method.LASSO, 0.1, 0))
          .withDecoder(true);

  static Stream<Loss> losses() {
    return Stream.of(new ReconstructionLoss(), new OverlapLoss(SIDE, 2, 3));
  }

  @ParameterizedTest
  @MethodSource("losses")
  void gradientsMatchFiniteDifferencesInDouble(Loss loss) {
    INDArray weights = Nd4j.createFromArray(weights().values()).castTo(DataType.DOUBLE);
    INDArray gradient = Nd4j.zerosLike(weights);
    TrainingBatch batch = batch(18);
    error(loss, weights, batch, gradient);
    for (int i = 0; i < SPEC.size(); i += 17) {
      double at = weights.getDouble(i);
      double above = error(loss, weights.putScalar(i, at + 1e-7), batch, Nd4j.zerosLike(weights));
      double below = error(loss, weights.putScalar(i, at - 1e-7), batch, Nd4j.zerosLike(weights));
      weights.putScalar(i, at);
      assertThat(gradient.getDouble(i)).as("%d", i).isCloseTo((above - below) / 2e-7, within(1e-5));
    }
  }

  @ParameterizedTest
  @MethodSource("losses")
  void theFusedFormEqualsThePlainOneOverSeveralShards(Loss loss) {
    TrainingBatch batch = batch(540);
    float[] fused = new float[SPEC.size()];
    double error =
        objective(loss).fused().gradient(weights(), batch, fused, ExecutionContext.parallel());
    INDArray weights = Nd4j.createFromArray(weights().values());
    INDArray plain = Nd4j.zerosLike(weights);
    assertThat(error).isCloseTo(error(loss, weights, batch, plain), within(1e-4 * error));
    assertThat(fused).containsExactly(Dl4jNetworks.values(plain), within(5e-3f));
  }

  @Test
  void errorsOfOverlappingPatchesCancel() {
    Weights zero = Weights.zeros(SPEC);
    float[][] clean = new float[4][SIDE * SIDE];
    clean[0][2] = 1; // Patches two apart share this pixel.
    assertThat(overlapError(zero, clean)).isPositive();
    clean[1][0] = -1;
    assertThat(overlapError(zero, clean)).isZero();
    Arrays.stream(clean).forEach(row -> Arrays.fill(row, 2));
    assertThat(overlapError(zero, clean)).isCloseTo(4 * 4 * SIDE * SIDE, within(1e-3));
  }

  private static double overlapError(Weights weights, float[][] clean) {
    TrainingBatch rows = batch(4);
    TrainingBatch batch =
        new TrainingBatch(rows.rows(), null, rows.targets(), DenseMatrix.of(clean));
    return objective(new OverlapLoss(SIDE, 2, 2))
        .fused()
        .gradient(weights, batch, new float[SPEC.size()], ExecutionContext.SERIAL);
  }

  private static Weights weights() {
    Weights weights = Weights.zeros(SPEC);
    Cases.weights(SPEC.withDecoder(false)).matrices().forEach(weights::set);
    for (int layer = 0; layer < SPEC.layers() - 1; layer++) { // Training has no inner cuts.
      weights.values()[SPEC.block("gains").row(layer) + Gain.CUT.column] = 0;
    }
    weights.set(NetworkSpec.DECODER, Synthetic.unit(ATOMS, SPEC.width(), 5));
    weights.set(NetworkSpec.WINDOW, Synthetic.unit(1, SPEC.width(), 6));
    return weights;
  }

  private static TrainingBatch batch(int rows) {
    return new TrainingBatch(
        Synthetic.unit(rows, SPEC.width(), 2),
        null,
        DenseMatrix.of(new float[rows][ATOMS]).toSparse(),
        Synthetic.unit(rows, SPEC.width(), 3));
  }

  private static TrainingObjective objective(Loss loss) {
    return Trainable.of(SPEC.kind()).objective(SPEC, loss, AuxiliaryLoss.NONE);
  }

  private static double error(Loss loss, INDArray weights, TrainingBatch batch, INDArray gradient) {
    List<INDArray> dense = Cases.dense(objective(loss), SPEC, weights, batch);
    gradient.assign(dense.get(1).reshape(gradient.shape()));
    return dense.get(0).getDouble(0);
  }
}
