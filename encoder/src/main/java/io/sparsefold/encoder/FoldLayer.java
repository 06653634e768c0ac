package io.sparsefold.encoder;

import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.runtime.NetworkSpec;

/**
 * Sparsefold's own cell, with thresholds and gains for each step. Its parameters are {@code W},
 * {@code S}, {@code theta} and {@code gains}. Its second input, if it has one, is the neighbours'
 * votes on each atom and then their mean code.
 */
public final class FoldLayer extends UnrolledLayer {
  private boolean neighbors;

  /** A layer of six steps without neighbours, whose sizes are yet to be set. */
  public FoldLayer() {}

  private FoldLayer(Builder builder) {
    super(builder);
    neighbors = builder.neighbors;
    start(builder);
  }

  /** Whether it has the second input. */
  public boolean isNeighbors() {
    return neighbors;
  }

  /** Sets whether it has the second input. */
  public void setNeighbors(boolean neighbors) {
    this.neighbors = neighbors;
  }

  @Override
  NetworkSpec spec() {
    return spec(EncoderKind.FOLD, neighbors, Problem.of(Method.LASSO, 0, 0));
  }

  /** Builds the layer, as Deeplearning4j's builders do. */
  @SuppressWarnings("unchecked") // Deeplearning4j's build() leaves its type to the caller.
  public static final class Builder extends UnrolledLayer.Builder<Builder> {
    private boolean neighbors;

    /** Starts from the defaults. */
    public Builder() {}

    /** Whether it has the second input; false by default. */
    public Builder neighbors(boolean wanted) {
      neighbors = wanted;
      return this;
    }

    @Override
    Builder adopt(NetworkSpec spec) {
      return neighbors(spec.neighbors());
    }

    @Override
    Builder self() {
      return this;
    }

    @Override
    public FoldLayer build() {
      return new FoldLayer(this);
    }
  }
}
