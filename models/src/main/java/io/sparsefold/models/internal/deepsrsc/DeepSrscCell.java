package io.sparsefold.models.internal.deepsrsc;

import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.runtime.Architecture;
import io.sparsefold.models.internal.runtime.Cell;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.ForwardTrace;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.Neighborhood;
import io.sparsefold.models.internal.runtime.Network;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.NetworkSpec.Shape;
import io.sparsefold.models.internal.runtime.Shrink;
import io.sparsefold.models.internal.runtime.UnrolledNetwork;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One step of SRSC's proximal iteration, from Yang et al., "Support Regularized Sparse Coding and
 * Its Fast Encoder" (2017). With u = soft(xW + zS, λ/L) and the neighbours' votes g, min-pooling
 * keeps u where (L/2)u² > γg, and writes ε where u is zero but g is below zero.
 */
public final class DeepSrscCell implements Cell {
  /**
   * Marks an atom that is in the support because the neighbours use it, though its value is zero.
   */
  public static final float EPSILON = 1e-6f;

  private final Shrink shrink;
  private final boolean nonNegative;
  private final float threshold;
  private final float barrier;

  private DeepSrscCell(Weights weights, Shrink shrink) {
    NetworkSpec spec = weights.spec();
    double lipschitz = StrictMath.exp(weights.values()[spec.block("logL").offset()]);
    this.shrink = shrink;
    this.nonNegative = spec.nonNegative();
    this.threshold = (float) (spec.problem().lambda() / lipschitz);
    this.barrier = (float) Math.sqrt(2 * spec.problem().gamma() / lipschitz);
  }

  /** λ/L. */
  public float threshold() {
    return threshold;
  }

  /** Whether a value passes the soft threshold. */
  public boolean passes(float value) {
    return (nonNegative ? value : Math.abs(value)) > threshold;
  }

  @Override
  public void step(int layer, float[] drive, float[] feedback, ForwardTrace trace) {
    Neighborhood near = trace.neighborhood;
    LayerActivation next = trace.activation(layer);
    if (layer == 0) {
      shrink.mix(barrier, near.against, 0, feedback, 0, feedback, trace.thresholds);
    }
    shrink.mix(1, drive, 1, feedback, 0, feedback, next.preActivation);
    // An atom that most neighbours use stays in the support whatever its value, so list it as if it
    // were large.
    shrink.mix(1, next.preActivation, 1e30f, near.inFavor, 0, near.inFavor, feedback);
    next.count = shrink.passing(feedback, trace.thresholds, threshold, next.atoms);
    for (int i = 0; i < next.count; i++) {
      float value = next.preActivation[next.atoms[i]];
      next.values[i] = passes(value) ? value - Math.copySign(threshold, value) : EPSILON;
    }
  }

  /** The network that repeats this cell. */
  public static final class Descriptor implements Architecture {
    @Override
    public List<Shape> shapes(NetworkSpec spec) {
      return UnrolledNetwork.shapes(spec, new Shape("logL", 1, 1));
    }

    @Override
    public Network network(Weights weights) {
      return new UnrolledNetwork(weights, DeepSrscCell::new);
    }

    @Override
    public Tensor dense(DenseWeights weights, Tensor rows, @Nullable Tensor neighbors) {
      NetworkSpec spec = weights.spec();
      Tensor votes = Objects.requireNonNull(neighbors);
      Tensor step = Tensor.of(1).over(weights.get("logL").exp());
      Tensor upper = step.times(spec.problem().lambda());
      Tensor lower = upper.times(-1);
      Tensor bar = votes.max(0).times(step.times(2 * spec.problem().gamma())).sqrt().plus(upper);
      Tensor marks = Tensor.of(0).minus(votes).positive().times(EPSILON);
      return weights.iterate(
          rows,
          v -> {
            Tensor kept = (spec.nonNegative() ? v : v.abs()).minus(bar).positive();
            Tensor shrunk = v.minus(spec.nonNegative() ? upper : v.max(lower).min(upper));
            return shrunk.minus(marks).times(kept).plus(marks);
          });
    }

    @Override
    public List<GraphMode> graphs() {
      return List.of(GraphMode.REFERENCE, GraphMode.BATCH);
    }

    @Override
    public int neighborValues() {
      return 1;
    }

    @Override
    public boolean suits(Method method) {
      return method == Method.SRSC;
    }
  }
}
