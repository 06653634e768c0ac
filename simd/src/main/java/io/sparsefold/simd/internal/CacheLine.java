package io.sparsefold.simd.internal;

/**
 * Where values begin in an array, so that they lie on cache lines when the array does: large ones
 * do, and all under the launcher. The array's header takes the first 16 bytes of its line.
 */
public final class CacheLine {
  /** In an array of floats or ints. */
  public static final int START = 12;

  private CacheLine() {}
}
