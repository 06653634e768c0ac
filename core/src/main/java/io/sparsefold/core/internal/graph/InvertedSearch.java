package io.sparsefold.core.internal.graph;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Run;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Search of sparse rows, where a query meets only the nonzeros in its own columns.
 *
 * <p>With less than full effort it meets only each column's largest values, and then measures the
 * rows that look nearest, together with the shortest rows, which are near without sharing a column.
 */
final class InvertedSearch implements PartialSearch {
  private static final int BLOCK = 32;

  /** Below this share of two rows' energy, a distance from their product has lost its digits. */
  private static final double CANCELLED = 1e-4;

  private final SparseMatrix reference;
  private final double[] energies;
  private final int[] starts;
  private final int[] rows;
  private final float[] values;
  private final int[] shortestFirst;

  /** Only an index whose columns are {@code ranked} by magnitude suits a partial effort. */
  InvertedSearch(SparseMatrix reference, boolean ranked) {
    this.reference = reference;
    this.energies = new double[reference.rows()];
    this.starts = new int[reference.columns() + 1];
    this.rows = new int[Math.toIntExact(reference.nonzeros())];
    this.values = new float[rows.length];
    for (int row = 0; row < reference.rows(); row++) {
      for (int column : reference.row(row).indices()) {
        starts[column]++;
      }
    }
    for (int column = 1; column < starts.length; column++) {
      starts[column] += starts[column - 1];
    }
    for (int row = reference.rows() - 1; row >= 0; row--) {
      SparseVector entries = reference.row(row);
      energies[row] = entries.dot(entries);
      for (int e = 0; e < entries.nonzeros(); e++) {
        int at = --starts[entries.indices()[e]];
        rows[at] = row;
        values[at] = entries.values()[e];
      }
    }
    for (int column = 0; ranked && column < reference.columns(); column++) {
      rank(starts[column], starts[column + 1]);
    }
    this.shortestFirst =
        IntStream.range(0, ranked ? energies.length : 0)
            .boxed()
            .sorted(Comparator.comparingDouble(row -> energies[row]))
            .mapToInt(Integer::intValue)
            .toArray();
  }

  /** Whether rows are so sparse that this beats the dense kernels. */
  static boolean suits(SparseMatrix rows) {
    return 16.0 * rows.nonzeros() < (double) rows.rows() * rows.columns();
  }

  @Override
  public SparseMatrix reference() {
    return reference;
  }

  @Override
  public Neighbors search(Queries queries, double effort, Run run) {
    Neighbors found = queries.blank();
    run.blocksWith(
        queries.k() == 0 ? 0 : queries.count(),
        BLOCK,
        () -> {
          double[] products = new double[reference.rows()];
          return (from, to) -> {
            SparseMatrix block = queries.rows().slice(from, to).toSparse();
            for (int i = from; i < to; i++) {
              SparseVector query = block.row(i - from);
              int own = queries.own()[i];
              Shortlist nearest =
                  effort < 1
                      ? searchPart(query, own, queries.k(), effort, products)
                      : searchAll(query, own, queries.k(), products);
              nearest.finish(found, i);
            }
          };
        });
    return found;
  }

  /** Takes products of zeros, and leaves them so. */
  private Shortlist searchAll(SparseVector query, int own, int k, double[] products) {
    accumulate(query, products.length, products);
    Shortlist nearest = shortlist(query, k);
    double energy = query.dot(query);
    for (int row = 0; row < products.length; row++) {
      double both = energy + energies[row];
      double estimate = both - 2 * products[row];
      products[row] = 0;
      if (row == own || nearest.shutsOut(row)) {
        continue;
      }
      if (estimate > CANCELLED * both) {
        nearest.offer(row, estimate);
      } else {
        nearest.offer(row);
      }
    }
    return nearest;
  }

  private Shortlist searchPart(
      SparseVector query, int own, int k, double effort, double[] products) {
    int depth = (int) Math.ceil(effort * effort * effort * products.length);
    accumulate(query, depth, products);
    int size = k + (int) (effort * 400);
    Candidates likeliest = new Candidates(size);
    for (int i = 0; i < Math.min(k + 1, products.length); i++) {
      int row = shortestFirst[i];
      if (products[row] == 0 && row != own) {
        likeliest.offer(row, energies[row]);
      }
    }
    for (int column : query.indices()) {
      for (int at = starts[column], end = end(column, depth); at < end; at++) {
        int row = rows[at];
        if (products[row] != 0 && row != own) {
          likeliest.offer(row, energies[row] - 2 * products[row]);
        }
        products[row] = 0;
      }
    }
    Shortlist nearest = shortlist(query, k);
    likeliest.rows().forEach(nearest::offer);
    return nearest;
  }

  private void accumulate(SparseVector query, int depth, double[] products) {
    for (int e = 0; e < query.nonzeros(); e++) {
      int column = query.indices()[e];
      double value = query.values()[e];
      for (int at = starts[column], end = end(column, depth); at < end; at++) {
        products[rows[at]] += value * values[at];
      }
    }
  }

  private int end(int column, int depth) {
    return starts[column] + Math.min(depth, starts[column + 1] - starts[column]);
  }

  private Shortlist shortlist(SparseVector query, int k) {
    double error = 0x1p-52 * (reference.columns() + 4) / CANCELLED;
    return new Shortlist(k, error, row -> Distances.squared(query, reference.row(row)));
  }

  /** Orders a column's entries by falling magnitude. */
  private void rank(int from, int to) {
    long[] keys = new long[to - from];
    for (int at = from; at < to; at++) {
      int rotated = Integer.rotateLeft(Float.floatToRawIntBits(values[at]), 1); // The sign last.
      keys[at - from] = Integer.toUnsignedLong(~rotated) << 31 | rows[at];
    }
    Arrays.sort(keys);
    for (int at = from; at < to; at++) {
      rows[at] = (int) (keys[at - from] & Integer.MAX_VALUE);
      values[at] = Float.intBitsToFloat(Integer.rotateRight(~(int) (keys[at - from] >> 31), 1));
    }
  }
}
