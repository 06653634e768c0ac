package io.sparsefold.training;

/** What computes a network's training steps. A checkpoint of one resumes on any other. */
public enum Backend {
  /** Sparsefold's sparse kernels: the fastest on a CPU, and the same at any thread count. */
  FUSED,
  /** Dense ND4J operations, on the CPU or on {@link Device#CUDA}. */
  ND4J,
  /** Dense OpenCL kernels, on the best device that OpenCL finds, which may be a CPU. */
  OPENCL
}
