/** The model file and the inference runtime. */
module io.sparsefold.models {
  requires transitive io.sparsefold.core;
  requires io.sparsefold.simd;
  requires com.grack.nanojson;
  requires static org.jspecify;

  exports io.sparsefold.models;
  // The build exports each internal package to Sparsefold's other modules alone.
}
