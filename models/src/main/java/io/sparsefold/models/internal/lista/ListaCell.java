package io.sparsefold.models.internal.lista;

import io.sparsefold.models.internal.runtime.Architecture;
import io.sparsefold.models.internal.runtime.Cell;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.ForwardTrace;
import io.sparsefold.models.internal.runtime.LayerActivation;
import io.sparsefold.models.internal.runtime.Network;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.NetworkSpec.Shape;
import io.sparsefold.models.internal.runtime.Shrink;
import io.sparsefold.models.internal.runtime.UnrolledNetwork;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * z ← soft(xW + zS, θ), from Gregor and LeCun, "Learning Fast Approximations of Sparse Coding"
 * (2010). A threshold below zero counts as zero.
 */
public final class ListaCell implements Cell {
  private final Shrink shrink;
  private final float[] thresholds;

  private ListaCell(Weights weights, Shrink shrink) {
    this.shrink = shrink;
    this.thresholds = Arrays.copyOf(weights.matrix("theta").row(0), shrink.length());
    for (int atom = 0; atom < thresholds.length; atom++) {
      thresholds[atom] = Math.max(0, thresholds[atom]);
    }
  }

  /** An atom's threshold. */
  public float threshold(int atom) {
    return thresholds[atom];
  }

  @Override
  public void step(int layer, float[] drive, float[] feedback, ForwardTrace trace) {
    LayerActivation next = trace.activation(layer);
    shrink.mix(1, drive, 1, feedback, 0, feedback, next.preActivation);
    next.count = shrink.passing(next.preActivation, thresholds, 0, next.atoms);
    for (int i = 0; i < next.count; i++) {
      int atom = next.atoms[i];
      next.values[i] =
          next.preActivation[atom] - Math.copySign(thresholds[atom], next.preActivation[atom]);
    }
  }

  /** The network that repeats this cell. */
  public static final class Descriptor implements Architecture {
    @Override
    public List<Shape> shapes(NetworkSpec spec) {
      return UnrolledNetwork.shapes(spec, new Shape("theta", 1, spec.atoms()));
    }

    @Override
    public Network network(Weights weights) {
      return new UnrolledNetwork(weights, ListaCell::new);
    }

    @Override
    public Tensor dense(DenseWeights weights, Tensor rows, @Nullable Tensor neighbors) {
      Tensor upper = weights.get("theta").max(0);
      Tensor lower = upper.times(-1);
      return weights.iterate(
          rows,
          v ->
              weights.spec().nonNegative()
                  ? v.minus(upper).max(0)
                  : v.minus(v.max(lower).min(upper)));
    }
  }
}
