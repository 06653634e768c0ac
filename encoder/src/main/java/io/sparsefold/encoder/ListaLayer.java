package io.sparsefold.encoder;

import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.runtime.NetworkSpec;

/**
 * z ← soft(xW + zS, θ), from Gregor and LeCun, "Learning Fast Approximations of Sparse Coding"
 * (2010). Its parameters are {@code W}, {@code S} and {@code theta}.
 */
public final class ListaLayer extends UnrolledLayer {
  /** For Deeplearning4j, as it restores a configuration. */
  ListaLayer() {}

  private ListaLayer(Builder builder) {
    super(builder);
    start(builder);
  }

  @Override
  NetworkSpec spec() {
    return spec(EncoderKind.LISTA, false, Problem.of(Method.LASSO, 0, 0));
  }

  /** Builds the layer, as Deeplearning4j's builders do. */
  @SuppressWarnings("unchecked") // Deeplearning4j's build() leaves its type to the caller.
  public static final class Builder extends UnrolledLayer.Builder<Builder> {

    @Override
    public ListaLayer build() {
      return new ListaLayer(this);
    }
  }
}
