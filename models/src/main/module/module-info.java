/** The model file and the inference runtime. */
module io.sparsefold.models {
  requires transitive io.sparsefold.core;
  requires io.sparsefold.simd;
  requires com.grack.nanojson;
  requires static org.jspecify;

  exports io.sparsefold.models;
  exports io.sparsefold.models.internal to
      io.sparsefold.teacher,
      io.sparsefold.encoder,
      io.sparsefold.training,
      io.sparsefold.clustering,
      io.sparsefold.images,
      io.sparsefold.eval,
      io.sparsefold.workflows,
      io.sparsefold.reproduce;
  exports io.sparsefold.models.internal.deepsrsc to
      io.sparsefold.encoder;
  exports io.sparsefold.models.internal.file to
      io.sparsefold.training,
      io.sparsefold.spark;
  exports io.sparsefold.models.internal.fold to
      io.sparsefold.encoder;
  exports io.sparsefold.models.internal.lasso to
      io.sparsefold.teacher,
      io.sparsefold.encoder,
      io.sparsefold.training,
      io.sparsefold.clustering,
      io.sparsefold.images,
      io.sparsefold.workflows,
      io.sparsefold.reproduce;
  exports io.sparsefold.models.internal.lista to
      io.sparsefold.encoder;
  exports io.sparsefold.models.internal.prediction to
      io.sparsefold.clustering,
      io.sparsefold.workflows;
  exports io.sparsefold.models.internal.preprocessing to
      io.sparsefold.teacher,
      io.sparsefold.encoder,
      io.sparsefold.training,
      io.sparsefold.clustering,
      io.sparsefold.images,
      io.sparsefold.workflows,
      io.sparsefold.reproduce;
  exports io.sparsefold.models.internal.pursuit to
      io.sparsefold.teacher,
      io.sparsefold.encoder;
  exports io.sparsefold.models.internal.runtime to
      io.sparsefold.teacher,
      io.sparsefold.encoder,
      io.sparsefold.training,
      io.sparsefold.images,
      io.sparsefold.eval,
      io.sparsefold.reproduce;
  exports io.sparsefold.models.internal.scores to
      io.sparsefold.teacher,
      io.sparsefold.eval,
      io.sparsefold.workflows;
  exports io.sparsefold.models.internal.shortlist to
      io.sparsefold.encoder,
      io.sparsefold.training;
  exports io.sparsefold.models.internal.tensor to
      io.sparsefold.encoder,
      io.sparsefold.training;
}
