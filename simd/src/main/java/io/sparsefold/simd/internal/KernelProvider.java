package io.sparsefold.simd.internal;

/**
 * The scalar or the vector kernels, picked once. Callers keep a family in a {@code static final}
 * field, through which the JIT calls directly.
 *
 * @param lanes floats in a vector, or 1 for scalar code
 */
public record KernelProvider(
    int lanes,
    RowKernels rows,
    ProductKernels products,
    ShrinkKernels shrinkage,
    ProximalKernels proximal,
    DoubleKernels doubles,
    ShortlistKernels shortlists,
    PricingKernels pricing) {
  private static final KernelProvider INSTANCE =
      VectorSupport.USABLE ? vectorized(Boolean.getBoolean("sparsefold.smallJob")) : scalar();

  /** The provider for this JVM. */
  public static KernelProvider get() {
    return INSTANCE;
  }

  private static KernelProvider scalar() {
    return new KernelProvider(
        1,
        new RowKernels(),
        new ProductKernels(),
        new ShrinkKernels(),
        new ProximalKernels(),
        new DoubleKernels(),
        new ShortlistKernels(),
        new PricingKernels());
  }

  /**
   * Until C2 has compiled vector code, that is far slower than scalar code, and a small job ends
   * before compiling could pay. What its encoder needs is therefore scalar, and gives the bits of
   * the vector code, so that no result depends on the size of the job.
   */
  private static KernelProvider vectorized(boolean smallJob) {
    return new KernelProvider(
        Lanes.LANES,
        smallJob ? new LanewiseRowKernels() : new VectorRowKernels(),
        smallJob ? new ProductKernels() : new VectorProductKernels(),
        smallJob ? new ShrinkKernels() : new VectorShrinkKernels(),
        new VectorProximalKernels(),
        new VectorDoubleKernels(),
        new VectorShortlistKernels(),
        new VectorPricingKernels());
  }
}
