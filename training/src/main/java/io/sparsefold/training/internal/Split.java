package io.sparsefold.training.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Shuffle;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The numbers of the rows that a run validates on, and of those that it learns from, rising. */
record Split(int[] heldOut, int[] training) {
  private static final int MAX_HELD_OUT = 4096;

  /** Holds out a share of so many rows, at random. */
  static Split of(int rows, double share, long seed) {
    if (rows < 2) {
      throw new InputException(
          "training needs at least 2 rows, one of them to validate on, but there are " + rows);
    }
    int[] order = Shuffle.order(rows, new SplittableRandom(seed));
    int held = (int) Math.max(1, Math.min(MAX_HELD_OUT, share * rows));
    return new Split(
        IntStream.of(order).limit(held).sorted().toArray(),
        IntStream.of(order).skip(held).sorted().toArray());
  }

  /** The same without some rows, unless a part would then have none. */
  Split without(IntPredicate unwanted) {
    int[] held = IntStream.of(heldOut).filter(unwanted.negate()).toArray();
    int[] others = IntStream.of(training).filter(unwanted.negate()).toArray();
    return held.length > 0 && others.length > 0 ? new Split(held, others) : this;
  }
}
