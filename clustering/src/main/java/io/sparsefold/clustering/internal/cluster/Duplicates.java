package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseVector;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The rows that equal each other.
 *
 * @param groups for each row, the number of its value, from 0 in order of appearance
 * @param firsts for each value, the first row that has it
 */
public record Duplicates(int[] groups, int[] firsts) {
  /** The low bits of a float that the rounding of a computed row may change. */
  private static final int NOISY_BITS = 8;

  /** Compares rows exactly. */
  public static Duplicates of(Matrix rows) {
    return of(rows, 0);
  }

  /** Compares computed rows, up to rounding. */
  public static Duplicates upToRounding(Matrix rows) {
    return of(rows, NOISY_BITS);
  }

  /** The number of rows that are in another cluster than the first row with their value. */
  public long separated(int[] ids) {
    return IntStream.range(0, ids.length).filter(i -> ids[i] != ids[firsts[groups[i]]]).count();
  }

  /** Rows are compared by a 64-bit hash of their nonzeros, so that none is copied. */
  private static Duplicates of(Matrix rows, int ignoredBits) {
    Map<Long, Integer> numbers = new HashMap<>();
    IntStream.Builder firsts = IntStream.builder();
    int[] groups = new int[rows.rows()];
    for (int i = 0; i < groups.length; i++) {
      SparseVector row = rows.slice(i, i + 1).toSparse().row(0);
      long hash = 0;
      for (int e = 0; e < row.nonzeros(); e++) {
        int bits =
            (Float.floatToIntBits(row.values()[e]) + (1 << ignoredBits >> 1)) >>> ignoredBits;
        long entry = ((long) row.indices()[e] << Integer.SIZE) + bits;
        hash += row.values()[e] == 0 ? 0 : new SplittableRandom(entry).nextLong();
      }
      int known = numbers.size();
      groups[i] = numbers.computeIfAbsent(hash, key -> known);
      if (groups[i] == known) {
        firsts.add(i);
      }
    }
    return new Duplicates(groups, firsts.build().toArray());
  }
}
