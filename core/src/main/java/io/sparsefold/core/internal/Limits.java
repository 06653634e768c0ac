package io.sparsefold.core.internal;

import io.sparsefold.core.InputException;
import java.util.Locale;

/** The largest sizes that Sparsefold takes, and the check that a job fits in the heap. */
public final class Limits {
  /** Atoms in a dictionary. */
  public static final int ATOMS = 65_536;

  /** Atoms of which a matrix of inner products is ever kept. */
  public static final int GRAM_ATOMS = 16_384;

  /** Layers in an encoder. */
  public static final int LAYERS = 256;

  /** Values in a row. */
  public static final int WIDTH = 1 << 24;

  /** Neighbours of a row. */
  public static final int NEIGHBORS = 1024;

  private Limits() {}

  /**
   * Refuses work that cannot fit in the heap, before any of it is allocated.
   *
   * @param what the work, as the subject of a sentence
   * @param cure how to make the work smaller, such as "lower `atoms`"
   */
  public static void requireHeap(double bytes, String what, String cure) {
    long heap = Runtime.getRuntime().maxMemory();
    if (bytes > 0.9 * heap) {
      String more = "set JAVA_OPTS=-Xmx" + (long) Math.ceil(1.5 * bytes / (1 << 30)) + "g";
      throw new InputException(
          "%s needs about %s, but the heap is %s: %s, or %s"
              .formatted(what, size(bytes), size((double) heap), cure, more));
    }
  }

  /** A number of bytes, as people write it. */
  public static String size(double bytes) {
    return bytes >= 1 << 30
        ? String.format(Locale.ROOT, "%.1f GB", bytes / (1 << 30))
        : String.format(Locale.ROOT, "%.1f MB", bytes / (1 << 20));
  }
}
