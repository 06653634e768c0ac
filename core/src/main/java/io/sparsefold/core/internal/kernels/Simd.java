package io.sparsefold.core.internal.kernels;

import io.sparsefold.simd.internal.Lanes;

/** Chooses once between the Vector API and scalar code. */
public final class Simd {
  /** Whether the kernels use the Vector API. */
  public static final boolean ENABLED = detect();

  /** Floats in a vector, or 1 for scalar code. */
  public static final int LANES = ENABLED ? Lanes.count() : 1;

  private Simd() {}

  /** A width rounded up to whole vectors on every machine. */
  public static int padded(int width) {
    return (width + 15) & -16;
  }

  /** How much of a length the vector kernels handle: the whole vectors in it, or nothing. */
  static int vectorPart(int length) {
    return ENABLED ? length & -LANES : 0;
  }

  private static boolean detect() {
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
      System.getLogger("io.sparsefold")
          .log(
              System.Logger.Level.INFO,
              "Sparsefold runs several times faster if java is started with"
                  + " --add-modules jdk.incubator.vector");
      return false;
    }
    // An x86 without 256-bit vectors may lack fused multiply-add, which the JVM then emulates.
    boolean x86 = System.getProperty("os.arch", "").matches("amd64|x86.*");
    return Lanes.count() >= (x86 ? 8 : 4);
  }
}
