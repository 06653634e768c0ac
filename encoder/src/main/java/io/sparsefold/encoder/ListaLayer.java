package io.sparsefold.encoder;

/**
 * z ← soft(xW + zS, θ), from Gregor and LeCun, "Learning Fast Approximations of Sparse Coding"
 * (2010). Its parameters are {@code W}, {@code S} and {@code theta}.
 */
public final class ListaLayer extends UnrolledLayer {
  /** A layer of six steps, whose sizes are yet to be set. */
  public ListaLayer() {}
}
