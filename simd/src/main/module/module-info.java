/** The kernels, in scalar and vector form. */
module io.sparsefold.simd {
  requires jdk.management;
  // Optional, so that an application chooses with --add-modules, as on the class path.
  requires static jdk.incubator.vector;
  requires static org.jspecify;

  // The build exports each internal package to Sparsefold's other modules alone.
}
