package io.sparsefold.encoder.internal;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;

/**
 * What fold's loss adds to the squared error.
 *
 * <p>One penalty keeps its inner codes sparse, and so keeps it fast. A code's crowd, ‖z‖₁² / ‖z‖²,
 * counts its atoms smoothly, and no gain can lower it by scaling the code. Each inner code adds
 * {@code crowdWeight} times its crowd above {@code free} to its row's loss.
 *
 * <p>The other brings atoms back. One that fails the last threshold has no gradient, however much
 * it is wanted; so it pays {@code missWeight} times its code's gradient for each unit it falls
 * short.
 */
public record AuxiliaryLoss(float crowdWeight, float free, float missWeight) {
  /** The plain squared error. */
  public static final AuxiliaryLoss NONE = new AuxiliaryLoss(0, 0, 0);

  /** What an inner code pays for each true code's worth of crowd, as a share of their energy. */
  private static final double PRICE = 5e-4;

  private static final float MISS_WEIGHT = 0.3f;

  /** The crowd's penalty in the units of these true codes. Half their crowd is free. */
  public static AuxiliaryLoss like(SparseMatrix codes) {
    double energy = 0;
    double squaredMass = 0;
    for (int i = 0; i < codes.rows(); i++) {
      SparseVector code = codes.row(i);
      double mass = 0;
      for (float value : code.values()) {
        mass += Math.abs(value);
      }
      squaredMass += mass * mass;
      energy += code.dot(code);
    }
    if (energy == 0) {
      return NONE;
    }
    double crowd = squaredMass / energy;
    return new AuxiliaryLoss((float) (PRICE * energy / codes.rows() / crowd), (float) crowd / 2, 0);
  }

  /** These penalties, with a price on missed atoms. */
  public AuxiliaryLoss withMisses() {
    return new AuxiliaryLoss(crowdWeight, free, MISS_WEIGHT);
  }

  /** Adds the crowd's gradient for the nonzeros of one code. */
  public void addCrowdGradient(float[] values, int count, float[] gradient) {
    float mass = 0;
    float energy = 0;
    for (int i = 0; i < count; i++) {
      mass += Math.abs(values[i]);
      energy += values[i] * values[i];
    }
    float ratio = mass / energy;
    for (int i = 0; i < count && energy > 0 && mass * ratio > free; i++) {
      gradient[i] += 2 * crowdWeight * ratio * (Math.signum(values[i]) - ratio * values[i]);
    }
  }
}
