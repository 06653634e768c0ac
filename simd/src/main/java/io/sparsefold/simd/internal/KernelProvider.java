package io.sparsefold.simd.internal;

/**
 * Picks the scalar or the vector kernels, once. Callers keep what it gives in a {@code static
 * final} field, through which the JIT calls directly.
 */
public class KernelProvider {
  private static final KernelProvider INSTANCE =
      !VectorSupport.USABLE
          ? new KernelProvider()
          : Boolean.getBoolean("sparsefold.smallJob") ? new SmallJob() : new Vectorized();

  private KernelProvider() {}

  /** The provider for this JVM. */
  public static KernelProvider get() {
    return INSTANCE;
  }

  /** Floats in a vector, or 1 for scalar code. */
  public int lanes() {
    return 1;
  }

  /** Kernels on one or two rows. */
  public RowKernels rows() {
    return new RowKernels();
  }

  /** Products with a packed matrix. */
  public ProductKernels products() {
    return new ProductKernels();
  }

  /** Kernels on matrices of doubles. */
  public DoubleKernels doubles() {
    return new DoubleKernels();
  }

  /** The kernels of a network's layer. */
  public ShrinkKernels shrinkage() {
    return new ShrinkKernels();
  }

  /** The kernels of the exact solvers. */
  public ProximalKernels proximal() {
    return new ProximalKernels();
  }

  /** The kernels of shortlist coding. */
  public ShortlistKernels shortlists() {
    return new ShortlistKernels();
  }

  /** The search for entering atoms in a large dictionary. */
  public PricingKernels pricing() {
    return new PricingKernels();
  }

  private static class Vectorized extends KernelProvider {
    @Override
    public int lanes() {
      return Lanes.LANES;
    }

    @Override
    public RowKernels rows() {
      return new VectorRowKernels();
    }

    @Override
    public ProductKernels products() {
      return new VectorProductKernels();
    }

    @Override
    public DoubleKernels doubles() {
      return new VectorDoubleKernels();
    }

    @Override
    public ShrinkKernels shrinkage() {
      return new VectorShrinkKernels();
    }

    @Override
    public ProximalKernels proximal() {
      return new VectorProximalKernels();
    }

    @Override
    public ShortlistKernels shortlists() {
      return new VectorShortlistKernels();
    }

    @Override
    public PricingKernels pricing() {
      return new VectorPricingKernels();
    }
  }

  /**
   * For a process that will end before compiling the vector code could pay: until C2 has compiled
   * it, that is far slower than scalar code. What an encoder needs is scalar here, and gives the
   * bits of the vector code, so that no result depends on the size of the job.
   */
  private static final class SmallJob extends Vectorized {
    @Override
    public RowKernels rows() {
      return new LanewiseRowKernels();
    }

    @Override
    public ProductKernels products() {
      return new ProductKernels();
    }

    @Override
    public ShrinkKernels shrinkage() {
      return new ShrinkKernels();
    }

    @Override
    public ProximalKernels proximal() {
      return new VectorProximalKernels() {
        @Override
        public int largestKey(
            float[] a, float[] b, int mask, float threshold, float[] weights, int length) {
          return scalarKey(a, b, mask, threshold, weights, length);
        }
      };
    }
  }
}
