package io.sparsefold.encoder;

import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.fold.Gain;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import java.util.Map;
import org.nd4j.shade.jackson.annotation.JsonProperty;

/**
 * Sparsefold's own cell, with thresholds and gains for each step. Its parameters are {@code W},
 * {@code S}, {@code theta} and {@code gains}. Its second input, if it has one, is the neighbours'
 * votes on each atom and then their mean code.
 */
public final class FoldLayer extends UnrolledLayer {
  @JsonProperty private boolean neighbors;

  /** Whether it has the three more gains of a model that learned true codes. */
  @JsonProperty private boolean followsResidual;

  /** For Deeplearning4j, as it restores a configuration. */
  FoldLayer() {}

  private FoldLayer(Builder builder) {
    super(builder);
    neighbors = builder.neighbors;
    followsResidual = builder.followsResidual;
    start(builder);
  }

  @Override
  NetworkSpec spec() {
    return spec(EncoderKind.FOLD, neighbors, Problem.of(Method.LASSO, 0, 0))
        .withSizes(followsResidual ? Gain.ALL : Map.of());
  }

  /** Builds the layer, as Deeplearning4j's builders do. */
  @SuppressWarnings("unchecked") // Deeplearning4j's build() leaves its type to the caller.
  public static final class Builder extends UnrolledLayer.Builder<Builder> {
    private boolean neighbors;
    private boolean followsResidual;

    /** Whether it has the second input; false by default. */
    public Builder neighbors(boolean wanted) {
      neighbors = wanted;
      return this;
    }

    @Override
    Builder adopt(NetworkSpec spec) {
      followsResidual = Gain.CORRECTION.isIn(spec);
      return super.adopt(spec).neighbors(spec.neighbors());
    }

    @Override
    public FoldLayer build() {
      return new FoldLayer(this);
    }
  }
}
