package io.sparsefold.training.internal;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.TrainingBatch;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Training on the heap, with the sparse CPU kernels. It does not start ND4J. */
final class FusedBackend implements TrainingBackend {
  private final TrainingObjective.Fused objective;
  private final UpdateRule rule;
  private final @Nullable WeightTying tying;
  private final ExecutionContext context;
  private final Weights weights;
  private final float[] gradient;
  private final float[] moments;
  private @Nullable TrainingBatch examples;
  private int[] order = {};
  private double error;

  FusedBackend(
      Weights start, TrainingObjective.Fused objective, UpdateRule rule, ExecutionContext context) {
    this.objective = objective;
    this.rule = rule;
    this.tying = rule.tiedAtoms() == null ? null : new WeightTying(start.spec(), rule.tiedAtoms());
    this.context = context;
    this.weights = start;
    this.gradient = new float[start.values().length];
    this.moments = new float[2 * gradient.length + 1];
  }

  @Override
  public void load(TrainingBatch loaded) {
    examples = loaded;
  }

  @Override
  public void order(int[] indices) {
    order = indices;
  }

  @Override
  public void step(int from, int to, long stepsTaken, double learningRate) {
    TrainingBatch batch =
        Objects.requireNonNull(examples).select(Arrays.copyOfRange(order, from, to));
    Arrays.fill(gradient, 0);
    error += objective.gradient(weights, batch, gradient, context);
    double rate =
        switch (rule.optimizer()) {
          case SGD -> learningRate / (to - from);
          case ADAM -> {
            adam(to - from, stepsTaken);
            yield learningRate;
          }
        };
    Kernels.addScaled((float) -rate, gradient, weights.values(), gradient.length);
  }

  /** Turns the gradient into Adam's step. */
  private void adam(int rows, long stepsTaken) {
    if (tying != null) {
      tying.gather(gradient, context);
    }
    Kernels.scale(1 / (rows * rule.energy()), gradient, gradient, gradient.length);
    Adam.update(
        gradient, clippingFactor(), moments, rule.stepSizes().values(), stepsTaken, context);
    if (tying != null) {
      tying.spread(gradient, context);
    }
  }

  private float clippingFactor() {
    int mean = moments.length - 1;
    boolean known = moments[mean] > UpdateRule.MIN_NORM;
    float norm = (float) Math.sqrt(Kernels.dot(gradient, gradient, gradient.length));
    float allowed = known ? Math.min(norm, UpdateRule.MAX_NORM * moments[mean]) : norm;
    moments[mean] =
        known ? UpdateRule.NORM_DECAY * moments[mean] + UpdateRule.NORM_RATE * allowed : allowed;
    return norm > allowed ? allowed / norm : 1;
  }

  @Override
  public double takeError() {
    double sum = error;
    error = 0;
    return sum;
  }

  @Override
  public float[] weights() {
    return weights.values().clone();
  }

  @Override
  public float[] moments() {
    return moments.clone();
  }

  @Override
  public void restore(float[] earlierWeights, float[] earlierMoments) {
    System.arraycopy(earlierWeights, 0, weights.values(), 0, gradient.length);
    System.arraycopy(earlierMoments, 0, moments, 0, moments.length);
  }
}
