package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Adam;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.training.Optimizer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Turns gradients into changes of the weights. */
final class ParameterUpdater {
  /** How many times the usual length a gradient may have. */
  private static final float LONGEST = 1.5f;

  private final Optimizer optimizer;
  private final @Nullable WeightTying tying;
  private final float[] stepSizes;
  private final float energy;

  /** Adam's running means, and then the running mean of the gradient's length. */
  private final float[] moments;

  /**
   * A descent that has taken no step.
   *
   * @param atoms the atoms as the network sees them
   * @param unit the typical length of a true code
   * @param contrast as {@link Trainable#initialize} found it
   * @param batch the rows in a step
   */
  ParameterUpdater(
      Optimizer optimizer,
      NetworkSpec spec,
      DenseMatrix atoms,
      double unit,
      double contrast,
      int batch) {
    this.optimizer = optimizer;
    Trainable kind = Trainable.of(spec.kind());
    double atomLength =
        Math.sqrt(
            Arrays.stream(atoms.array())
                .mapToDouble(a -> Kernels.dot(a, a, a.length))
                .average()
                .orElse(1));
    this.tying = kind.tiesWeights() ? new WeightTying(spec, atoms) : null;
    this.stepSizes =
        kind.stepSizes(spec, new Trainable.Scales(atomLength, unit * contrast, batch)).values();
    this.energy = (float) (unit * unit);
    this.moments = new float[2 * spec.size() + 1];
  }

  /** Takes a step against a gradient that was summed over so many rows, and uses the array up. */
  void step(
      float[] weights,
      float[] gradient,
      int rows,
      long stepsTaken,
      double rate,
      ExecutionContext context) {
    if (optimizer == Optimizer.SGD) {
      Kernels.addScaled((float) (-rate / rows), gradient, weights, weights.length);
      return;
    }
    if (tying != null) {
      tying.gather(gradient, context);
    }
    Kernels.scale(1 / (rows * energy), gradient, gradient, gradient.length);
    Adam.update(gradient, restraint(gradient), moments, stepSizes, stepsTaken, context);
    if (tying != null) {
      tying.spread(gradient, context);
    }
    Kernels.addScaled((float) -rate, gradient, weights, weights.length);
  }

  /**
   * The factor that holds a gradient to about the usual length, so that an odd row does no harm.
   */
  private float restraint(float[] gradient) {
    int usual = moments.length - 1;
    float length = (float) Math.sqrt(Kernels.dot(gradient, gradient, gradient.length));
    float allowed = moments[usual] > 1e-6 ? Math.min(length, LONGEST * moments[usual]) : length;
    moments[usual] = moments[usual] > 1e-6 ? 0.9f * moments[usual] + 0.1f * allowed : allowed;
    return length > allowed ? allowed / length : 1;
  }

  /** A copy of Adam's running means. */
  float[] moments() {
    return moments.clone();
  }

  /** Goes back to earlier running means. */
  void restore(float[] earlier) {
    System.arraycopy(earlier, 0, moments, 0, moments.length);
  }
}
