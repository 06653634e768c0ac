package io.sparsefold.training.internal;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.TrainingBatch;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.training.Optimizer;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Training on the heap, with the sparse CPU kernels. It does not start ND4J. */
final class FusedBackend implements TrainingBackend {
  private final TrainingObjective.Fused objective;
  private final UpdateRule rule;
  private final Optional<WeightTying> tying;
  private final ExecutionContext context;
  private final Weights weights;
  private final float[] gradient;
  private final float[] moments;
  private @Nullable TrainingBatch examples;
  private int[] order = {};
  private double error;

  FusedBackend(
      Weights start, TrainingObjective objective, UpdateRule rule, ExecutionContext context) {
    this.objective = objective.fused();
    this.rule = rule;
    this.tying = Optional.ofNullable(rule.tiedAtoms()).map(it -> new WeightTying(start.spec(), it));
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
    double own = objective.gradient(weights, batch, gradient, context);
    error += own;
    boolean adam = rule.optimizer() == Optimizer.ADAM;
    if (adam) {
      tying.ifPresent(it -> it.gather(gradient, context));
      rule.adam(gradient, to - from, own, moments, stepsTaken, context);
      tying.ifPresent(it -> it.spread(gradient, context));
    }
    double rate = adam ? learningRate : learningRate / (to - from);
    Kernels.addScaled((float) -rate, gradient, weights.values(), gradient.length);
  }

  @Override
  public double takeError() {
    double sum = error;
    error = 0;
    return sum;
  }

  @Override
  public float[] state() {
    return FloatBuffer.allocate(3 * gradient.length + 1).put(weights.values()).put(moments).array();
  }

  @Override
  public void restore(float[] state) {
    FloatBuffer.wrap(state).get(weights.values()).get(moments);
  }
}
