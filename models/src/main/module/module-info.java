/** The model file and the inference runtime. */
module io.sparsefold.models {
  requires transitive io.sparsefold.core;
  requires io.sparsefold.simd;
  requires com.grack.nanojson;
  requires static org.jspecify;

  exports io.sparsefold.models;
  exports io.sparsefold.models.internal to
      io.sparsefold.clustering,
      io.sparsefold.encoder,
      io.sparsefold.eval,
      io.sparsefold.images,
      io.sparsefold.reproduce,
      io.sparsefold.teacher,
      io.sparsefold.training,
      io.sparsefold.workflows;
  exports io.sparsefold.models.internal.deepsrsc to
      io.sparsefold.encoder;
  exports io.sparsefold.models.internal.file to
      io.sparsefold.spark,
      io.sparsefold.training;
  exports io.sparsefold.models.internal.fold to
      io.sparsefold.encoder;
  exports io.sparsefold.models.internal.lasso to
      io.sparsefold.clustering,
      io.sparsefold.encoder,
      io.sparsefold.images,
      io.sparsefold.reproduce,
      io.sparsefold.teacher,
      io.sparsefold.training,
      io.sparsefold.workflows;
  exports io.sparsefold.models.internal.lista to
      io.sparsefold.encoder;
  exports io.sparsefold.models.internal.prediction to
      io.sparsefold.clustering,
      io.sparsefold.workflows;
  exports io.sparsefold.models.internal.preprocessing to
      io.sparsefold.clustering,
      io.sparsefold.encoder,
      io.sparsefold.eval,
      io.sparsefold.images,
      io.sparsefold.reproduce,
      io.sparsefold.spark,
      io.sparsefold.teacher,
      io.sparsefold.training,
      io.sparsefold.workflows;
  exports io.sparsefold.models.internal.pursuit to
      io.sparsefold.encoder,
      io.sparsefold.teacher;
  exports io.sparsefold.models.internal.runtime to
      io.sparsefold.encoder,
      io.sparsefold.eval,
      io.sparsefold.images,
      io.sparsefold.reproduce,
      io.sparsefold.teacher,
      io.sparsefold.training;
  exports io.sparsefold.models.internal.scores to
      io.sparsefold.eval,
      io.sparsefold.teacher,
      io.sparsefold.workflows;
  exports io.sparsefold.models.internal.shortlist to
      io.sparsefold.encoder,
      io.sparsefold.training;
  exports io.sparsefold.models.internal.tensor to
      io.sparsefold.encoder,
      io.sparsefold.opencl,
      io.sparsefold.training;
}
