package io.sparsefold.encoder;

import io.sparsefold.core.internal.Require;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import org.nd4j.shade.jackson.annotation.JsonProperty;

/**
 * SRSC's proximal step with min-pooling, from Yang et al., "Support Regularized Sparse Coding and
 * Its Fast Encoder" (2017). Its parameters are {@code W}, {@code S} and {@code logL}. Its second
 * input is the neighbours' votes on each atom.
 */
public final class DeepSrscLayer extends UnrolledLayer {
  @JsonProperty private double lambda = 0.1;
  @JsonProperty private double gamma = 0.5;

  /** For Deeplearning4j, as it restores a configuration. */
  DeepSrscLayer() {}

  private DeepSrscLayer(Builder builder) {
    super(builder);
    lambda = builder.lambda;
    gamma = builder.gamma;
    start(builder);
  }

  @Override
  NetworkSpec spec() {
    return spec(EncoderKind.DEEP_SRSC, true, Problem.of(Method.SRSC, lambda, gamma));
  }

  /** Builds the layer, as Deeplearning4j's builders do. */
  @SuppressWarnings("unchecked") // Deeplearning4j's build() leaves its type to the caller.
  public static final class Builder extends UnrolledLayer.Builder<Builder> {
    private double lambda = 0.1;
    private double gamma = 0.5;

    /** The weight of the ℓ1 term; 0.1 by default. */
    public Builder lambda(double weight) {
      lambda = Require.nonNegative("`lambda`", weight);
      return this;
    }

    /** The weight of the support term; 0.5 by default. */
    public Builder gamma(double weight) {
      gamma = Require.nonNegative("`gamma`", weight);
      return this;
    }

    @Override
    public Builder dictionary(float[][] atoms, double weight) {
      return super.dictionary(atoms, weight).lambda(weight);
    }

    @Override
    Builder adopt(NetworkSpec spec) {
      return super.adopt(spec).lambda(spec.problem().lambda()).gamma(spec.problem().gamma());
    }

    @Override
    public DeepSrscLayer build() {
      return new DeepSrscLayer(this);
    }
  }
}
