package io.sparsefold.data.internal.arrays;

import java.io.IOException;
import java.nio.ByteBuffer;

/** Cuts runs of slices from an array as it is stored: with its last axis changing fastest. */
interface HyperslabReader {
  /**
   * The slices from {@code from} on, along the first or the last axis, laid out as a smaller array
   * of the same kind. The buffer is good until the next call.
   */
  ByteBuffer read(boolean firstAxis, long from, int count) throws IOException;

  /** The number of slices that are stored together, and best read together. */
  default int chunkLength(boolean firstAxis) {
    return 1;
  }
}
