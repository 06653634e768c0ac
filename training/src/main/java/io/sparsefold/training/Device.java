package io.sparsefold.training;

/** Where a network trains. */
public enum Device {
  /** On a GPU if there is one, and else on the CPU. */
  AUTO,
  /** On the CPU. */
  CPU,
  /** On a GPU; an error if there is none. */
  CUDA
}
