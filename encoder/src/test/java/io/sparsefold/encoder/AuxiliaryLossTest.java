package io.sparsefold.encoder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.testkit.Synthetic;
import org.junit.jupiter.api.Test;

class AuxiliaryLossTest {
  @Test
  void theGradientMatchesFiniteDifferences() {
    float[] code = Synthetic.gaussian(1, 9, 1).row(0);
    float[] gradient = new float[code.length];
    new AuxiliaryLoss(0.5f, 2, 0).addHoyerGradient(code, code.length, gradient);
    for (int i = 0; i < code.length; i++) {
      double slope = (hoyer(code, i, 1e-6) - hoyer(code, i, -1e-6)) / 2e-6;
      assertThat((double) gradient[i]).isCloseTo(0.5 * slope, within(1e-5));
    }
  }

  @Test
  void halfTheTrueCodesMeasureIsUnpenalised() {
    AuxiliaryLoss auxiliary =
        AuxiliaryLoss.like(DenseMatrix.of(new float[][] {{3, -3, 3, 0, 3}}).toSparse());
    float[] gradient = new float[2];
    auxiliary.addHoyerGradient(new float[] {1, 0.5f}, 2, gradient);
    assertThat(auxiliary.hinge()).isEqualTo(2);
    assertThat(gradient).containsOnly(0);
  }

  private static double hoyer(float[] code, int moved, double step) {
    double mass = 0;
    double energy = 0;
    for (int i = 0; i < code.length; i++) {
      double value = code[i] + (i == moved ? step : 0);
      mass += Math.abs(value);
      energy += value * value;
    }
    return mass * mass / energy;
  }
}
