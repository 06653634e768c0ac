package io.sparsefold.core.internal.graph;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;

/** Exact search of sparse rows: a query meets only the nonzeros in its own columns. */
final class InvertedSearch extends NeighborIndex {
  private static final int BLOCK = 32;

  /** The share of nonzeros below which this beats the dense kernels. */
  private static final double MAX_DENSITY = 1.0 / 16;

  /** Below this share of two rows' energy, a distance from their product has lost its digits. */
  private static final double CANCELLED = 1e-4;

  private final double[] energies;
  private final int[] starts;
  private final int[] rows;
  private final float[] values;

  InvertedSearch(SparseMatrix reference) {
    super(reference);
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
  }

  /** Whether rows are so sparse that this beats the dense kernels. */
  static boolean suits(SparseMatrix rows) {
    return rows.nonzeros() < MAX_DENSITY * rows.rows() * rows.columns();
  }

  @Override
  Neighbors answer(Queries queries, ExecutionContext context) {
    Neighbors found = Neighbors.allocate(queries.rows().rows(), queries.k());
    context.blocksWith(
        queries.k() == 0 ? 0 : found.rows(),
        BLOCK,
        () -> {
          double[] products = new double[reference.rows()];
          return (from, to) -> {
            SparseMatrix block = queries.rows().slice(from, to).toSparse();
            for (int i = from; i < to; i++) {
              nearest(block.row(i - from), queries.self(i), queries.k(), products).finish(found, i);
            }
          };
        });
    return found;
  }

  /** Takes products of zeros, and leaves them so. */
  private TopK nearest(SparseVector query, int self, int k, double[] products) {
    for (int e = 0; e < query.nonzeros(); e++) {
      int column = query.indices()[e];
      double value = query.values()[e];
      for (int at = starts[column], end = starts[column + 1]; at < end; at++) {
        products[rows[at]] += value * values[at];
      }
    }
    double error = 0x1p-52 * (reference.columns() + 4) / CANCELLED;
    TopK nearest =
        new TopK(k, error, row -> Distances.squared(query, reference.toSparse().row(row)));
    double energy = query.dot(query);
    for (int row = 0; row < products.length; row++) {
      double both = energy + energies[row];
      double estimate = both - 2 * products[row];
      products[row] = 0;
      if (row == self || nearest.excludes(row)) {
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
}
