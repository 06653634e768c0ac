package io.sparsefold.encoder;

import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.runtime.NetworkSpec;

/**
 * SRSC's proximal step with min-pooling, from Yang et al., "Support Regularized Sparse Coding and
 * Its Fast Encoder" (2017). Its parameters are {@code W}, {@code S} and {@code logL}. Its second
 * input is the neighbours' votes on each atom.
 */
public final class DeepSrscLayer extends UnrolledLayer {
  private double lambda = 0.1;
  private double gamma = 0.5;

  /** A layer of six steps at the paper's settings, whose sizes are yet to be set. */
  public DeepSrscLayer() {}

  /** The weight of the ℓ1 term. */
  public double getLambda() {
    return lambda;
  }

  /** Sets the weight of the ℓ1 term. */
  public void setLambda(double lambda) {
    this.lambda = lambda;
  }

  /** The weight of the support term. */
  public double getGamma() {
    return gamma;
  }

  /** Sets the weight of the support term. */
  public void setGamma(double gamma) {
    this.gamma = gamma;
  }

  @Override
  NetworkSpec spec() {
    return spec(EncoderKind.DEEP_SRSC, true, Problem.of(Method.SRSC, lambda, gamma));
  }
}
