package io.sparsefold.encoder.internal;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.models.internal.tensor.Tensor;

/**
 * What fold's loss adds to the squared error.
 *
 * <p>A Hoyer-square penalty with a hinge keeps its inner codes sparse, and so keeps it fast. That
 * measure, ‖z‖₁² / ‖z‖², counts a code's atoms smoothly, and no gain can lower it by scaling the
 * code. Each inner code adds {@code hoyerWeight} times its excess over {@code hinge} to the loss.
 *
 * <p>A false-negative margin loss revives dead units. An atom that fails the last threshold has no
 * gradient, however large its true value; so it adds {@code missWeight} times its code's gradient
 * for each unit that it falls short.
 */
public record AuxiliaryLoss(float hoyerWeight, float hinge, float missWeight) {
  /** The plain squared error. */
  public static final AuxiliaryLoss NONE = new AuxiliaryLoss(0, 0, 0);

  /** The penalty for the true codes' own measure, as a share of their energy. Tuned on USPS. */
  private static final double HOYER_SHARE = 5e-4;

  private static final float MISS_WEIGHT = 0.3f;

  /** The Hoyer-square penalty in the units of these true codes, with a hinge at half of theirs. */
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
    double hoyer = squaredMass / energy;
    return new AuxiliaryLoss(
        (float) (HOYER_SHARE * energy / codes.rows() / hoyer), (float) hoyer / 2, 0);
  }

  /** This loss with the margin loss for false negatives. */
  public AuxiliaryLoss withMisses() {
    return new AuxiliaryLoss(hoyerWeight, hinge, MISS_WEIGHT);
  }

  /** Adds the Hoyer-square penalty's gradient for the nonzeros of one code. */
  public void addHoyerGradient(float[] values, int count, float[] gradient) {
    float mass = 0;
    float energy = 0;
    for (int i = 0; i < count; i++) {
      mass += Math.abs(values[i]);
      energy += values[i] * values[i];
    }
    float ratio = mass / energy;
    for (int i = 0; i < count && energy > 0 && mass * ratio > hinge; i++) {
      gradient[i] += 2 * hoyerWeight * ratio * (Math.signum(values[i]) - ratio * values[i]);
    }
  }

  /** The Hoyer-square penalty's gradient for dense codes. */
  public Tensor hoyerGradient(Tensor codes) {
    Tensor mass = codes.abs().rowSums();
    Tensor ratio = mass.over(codes.times(codes).rowSums().plus(Float.MIN_NORMAL));
    Tensor factor = mass.times(ratio).minus(hinge).positive().times(ratio).times(2 * hoyerWeight);
    return codes.sign().minus(codes.times(ratio)).times(factor);
  }
}
