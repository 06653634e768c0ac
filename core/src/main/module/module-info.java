/** Rows, codes and the listener of a job. */
module io.sparsefold.core {
  requires io.sparsefold.simd;
  requires static org.jspecify;

  exports io.sparsefold.core;
  exports io.sparsefold.core.internal to
      io.sparsefold.models,
      io.sparsefold.data,
      io.sparsefold.teacher,
      io.sparsefold.encoder,
      io.sparsefold.training,
      io.sparsefold.clustering,
      io.sparsefold.images,
      io.sparsefold.eval,
      io.sparsefold.workflows,
      io.sparsefold.reproduce,
      io.sparsefold.spark;
  exports io.sparsefold.core.internal.graph to
      io.sparsefold.models,
      io.sparsefold.teacher,
      io.sparsefold.encoder,
      io.sparsefold.training,
      io.sparsefold.clustering,
      io.sparsefold.eval,
      io.sparsefold.reproduce;
  exports io.sparsefold.core.internal.kernels to
      io.sparsefold.models,
      io.sparsefold.data,
      io.sparsefold.teacher,
      io.sparsefold.encoder,
      io.sparsefold.training,
      io.sparsefold.clustering,
      io.sparsefold.images,
      io.sparsefold.reproduce;
  exports io.sparsefold.core.internal.npy to
      io.sparsefold.models,
      io.sparsefold.data,
      io.sparsefold.images,
      io.sparsefold.workflows;
}
