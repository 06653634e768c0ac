/** The kernels, in scalar and vector form. */
module io.sparsefold.simd {
  requires jdk.management;
  // Optional, so that an application chooses with --add-modules, as on the class path.
  requires static jdk.incubator.vector;
  requires static org.jspecify;

  exports io.sparsefold.simd.internal to
      io.sparsefold.core,
      io.sparsefold.models,
      io.sparsefold.teacher,
      io.sparsefold.training;
}
