/** Rows, codes and the listener of a job. */
module io.sparsefold.core {
  requires io.sparsefold.simd;
  requires static org.jspecify;

  exports io.sparsefold.core;
  // The build exports each internal package to Sparsefold's other modules alone.
}
