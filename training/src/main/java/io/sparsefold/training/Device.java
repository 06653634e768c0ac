package io.sparsefold.training;

/** Where a network trains. */
public enum Device {
  /** On a discrete GPU that passes a check and has the memory, and else on the CPU. */
  AUTO,
  /** On the CPU. */
  CPU,
  /** On an older NVIDIA card, through ND4J; an error if there is none. */
  CUDA,
  /** On any GPU, through OpenCL; an error if there is none. */
  GPU
}
