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
  /** A layer of six steps, whose sizes are yet to be set. */
  public ListaLayer() {}

  @Override
  NetworkSpec spec() {
    return spec(EncoderKind.LISTA, false, Problem.of(Method.LASSO, 0, 0));
  }
}
