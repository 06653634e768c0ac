package io.sparsefold.models.internal.runtime;

import java.util.Arrays;

/** The activations of one row in a network. Scratch space. */
public final class ForwardTrace {
  /** The summary of the neighbours' codes. */
  public final Neighborhood neighborhood;

  /** The row's own thresholds, for cells that make them from its neighbours. */
  public final float[] thresholds;

  /** The first layer's peak, for cells that take it as the row's scale. */
  public float scale;

  private final LayerActivation zero;
  private final LayerActivation[] activations;

  /**
   * A trace that keeps every layer's activation if {@code whole}, and else only what cells look at.
   */
  ForwardTrace(NetworkSpec spec, Shrink shrink, boolean whole) {
    neighborhood = new Neighborhood(spec.atoms(), shrink);
    thresholds = new float[shrink.length()];
    zero = new LayerActivation(shrink);
    activations = new LayerActivation[spec.layers()];
    Arrays.setAll(
        activations,
        layer -> whole || layer < 3 ? new LayerActivation(shrink) : activations[layer - 3]);
  }

  /** The activation after a layer, counted from 0. Before the first, all is zero. */
  public LayerActivation activation(int layer) {
    return layer < 0 ? zero : activations[layer];
  }
}
