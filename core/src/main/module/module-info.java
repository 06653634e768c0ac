/** Rows, codes and the listener of a job. */
module io.sparsefold.core {
  requires io.sparsefold.simd;
  requires static org.jspecify;

  exports io.sparsefold.core;
  exports io.sparsefold.core.internal to
      io.sparsefold.clustering,
      io.sparsefold.data,
      io.sparsefold.encoder,
      io.sparsefold.eval,
      io.sparsefold.images,
      io.sparsefold.models,
      io.sparsefold.opencl,
      io.sparsefold.reproduce,
      io.sparsefold.spark,
      io.sparsefold.teacher,
      io.sparsefold.training,
      io.sparsefold.workflows;
  exports io.sparsefold.core.internal.graph to
      io.sparsefold.clustering,
      io.sparsefold.encoder,
      io.sparsefold.eval,
      io.sparsefold.models,
      io.sparsefold.reproduce,
      io.sparsefold.teacher,
      io.sparsefold.training,
      io.sparsefold.workflows;
  exports io.sparsefold.core.internal.kernels to
      io.sparsefold.clustering,
      io.sparsefold.data,
      io.sparsefold.encoder,
      io.sparsefold.eval,
      io.sparsefold.images,
      io.sparsefold.models,
      io.sparsefold.reproduce,
      io.sparsefold.spark,
      io.sparsefold.teacher,
      io.sparsefold.training;
  exports io.sparsefold.core.internal.npy to
      io.sparsefold.data,
      io.sparsefold.images,
      io.sparsefold.models,
      io.sparsefold.workflows;
}
