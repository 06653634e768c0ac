package io.sparsefold.training;

/** What computes a network's training steps. */
public enum Backend {
  /** Sparsefold's sparse kernels: the fastest on a CPU, and the same at any thread count. */
  FUSED,
  /** Dense ND4J operations and Deeplearning4j's updaters: what a GPU runs, and a CPU can too. */
  ND4J
}
