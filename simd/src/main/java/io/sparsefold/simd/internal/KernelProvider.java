package io.sparsefold.simd.internal;

/**
 * Picks the scalar or the vector kernels, once. Callers keep what it gives in a {@code static
 * final} field, through which the JIT calls directly.
 */
public class KernelProvider {
  private static final KernelProvider INSTANCE =
      VectorSupport.USABLE ? new Vectorized() : new KernelProvider();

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

  private static final class Vectorized extends KernelProvider {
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
}
