package io.sparsefold.encoder.internal;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;

/**
 * The penalty that keeps fold's inner codes sparse, and so keeps it fast. A code's crowd, ‖z‖₁² /
 * ‖z‖², counts its atoms smoothly, and no gain can lower it by scaling the code. Each inner code
 * adds {@code weight} times its crowd above {@code free} to its row's loss.
 */
public record Crowding(float weight, float free) {
  /** The plain squared error. */
  public static final Crowding NONE = new Crowding(0, 0);

  /** What an inner code pays for each true code's worth of crowd, as a share of their energy. */
  private static final double PRICE = 5e-4;

  /** The penalty in the units of these true codes. Half their crowd is free. */
  public static Crowding like(SparseMatrix codes) {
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
    return new Crowding((float) (PRICE * energy / codes.rows() / crowd), (float) crowd / 2);
  }

  /** Adds the penalty's gradient for the nonzeros of one code. */
  public void addGradient(float[] values, int count, float[] gradient) {
    float mass = 0;
    float energy = 0;
    for (int i = 0; i < count; i++) {
      mass += Math.abs(values[i]);
      energy += values[i] * values[i];
    }
    float ratio = mass / energy;
    for (int i = 0; i < count && energy > 0 && mass * ratio > free; i++) {
      gradient[i] += 2 * weight * ratio * (Math.signum(values[i]) - ratio * values[i]);
    }
  }
}
