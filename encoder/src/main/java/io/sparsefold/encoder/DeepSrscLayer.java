package io.sparsefold.encoder;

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
}
