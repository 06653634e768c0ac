package io.sparsefold.simd.internal;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MutableCallSite;

/**
 * Keeps a process's first work off the Vector API, which is far slower than scalar code until C2
 * has compiled it. Meanwhile a kernel runs scalar code that gives the bits of its vector code, so
 * that no result depends on when the change comes.
 *
 * <p>The method that chooses is hot by then, so C2 may compile it at once, before the Vector API is
 * even loaded. Any vectors in it would stay boxed for good. The vector code must therefore be a
 * method of its own, which is compiled only after it has run. It should also pass no vector to or
 * from a helper, and call no method on a vector that its loop carries: write {@code
 * x.max(largest)}, not {@code largest.max(x)}.
 */
public final class WarmUp {
  /**
   * The multiply-adds done in scalar code: some 5,000 USPS rows through the default encoder. They
   * take a fraction of the time that compiling does, so a large job loses little.
   */
  public static final long BUDGET = 500_000_000;

  /** What a call counts for, beside its multiply-adds. */
  private static final int CALL_COST = 32;

  // The JIT takes a call site's target for a constant, and recompiles when it changes. So the test
  // and the scalar code leave no trace in the compiled vector kernels.
  private static final MethodHandle SCALAR = MethodHandles.identity(Object.class);
  private static final MethodHandle VECTOR =
      MethodHandles.dropArguments(MethodHandles.zero(Object.class), 0, Object.class);
  private static final MutableCallSite PHASE = new MutableCallSite(SCALAR);

  /** Threads race for this, which can only put the change off a little. */
  private static long remaining = BUDGET;

  private WarmUp() {}

  /** Sets how much more work is done in scalar code; 0 changes to the vector code now. */
  public static void setBudget(long multiplyAdds) {
    remaining = multiplyAdds;
    PHASE.setTarget(multiplyAdds > 0 ? SCALAR : VECTOR);
  }

  /** Whether a kernel should do this much work in scalar code. */
  static boolean scalar(long multiplyAdds) {
    if (PHASE.getTarget() != SCALAR) {
      return false;
    }
    remaining -= multiplyAdds + CALL_COST;
    if (remaining <= 0) {
      setBudget(0);
    }
    return remaining > 0;
  }

  /** a·b + c, rounded once where the vector kernels are in use, as they round it. */
  static float multiplyAdd(float a, float b, float c) {
    return VectorSupport.USABLE ? Math.fma(a, b, c) : a * b + c;
  }
}
