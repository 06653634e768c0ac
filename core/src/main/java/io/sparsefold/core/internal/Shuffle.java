package io.sparsefold.core.internal;

import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Seeded orders and samples of row numbers. */
public final class Shuffle {
  private Shuffle() {}

  /** The numbers below {@code count}, in random order. */
  public static int[] order(int count, SplittableRandom random) {
    int[] order = IntStream.range(0, count).toArray();
    for (int i = count - 1; i > 0; i--) {
      int j = random.nextInt(i + 1);
      int held = order[i];
      order[i] = order[j];
      order[j] = held;
    }
    return order;
  }

  /** At most {@code size} distinct numbers below {@code count}, rising. */
  public static int[] sample(int count, int size, SplittableRandom random) {
    return IntStream.of(order(count, random)).limit(size).sorted().toArray();
  }
}
