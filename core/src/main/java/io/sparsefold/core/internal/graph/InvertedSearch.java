package io.sparsefold.core.internal.graph;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import java.util.Arrays;

/** Exact search of sparse rows: a query meets only the nonzeros in its own columns. */
final class InvertedSearch extends NeighborIndex {
  private static final int BLOCK = 32;

  /** The share of nonzeros below which this beats the dense kernels. */
  private static final double MAX_DENSITY = 1.0 / 16;

  /** Below this share of two rows' energy, a distance from their product has lost its digits. */
  private static final double CANCELLED = 1e-4;

  private final double[] energies;
  private final SparseMatrix columns;

  InvertedSearch(SparseMatrix reference) {
    super(reference);
    columns = reference.transposed();
    energies = new double[reference.rows()];
    Arrays.setAll(energies, row -> reference.row(row).dot(reference.row(row)));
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
      SparseVector column = columns.row(query.indices()[e]);
      double value = query.values()[e];
      for (int at = 0; at < column.nonzeros(); at++) {
        products[column.indices()[at]] += value * column.values()[at];
      }
    }
    double error = 0x1p-52 * (reference.columns() + 4) / CANCELLED;
    TopK nearest = new TopK(k, error, row -> squaredDistance(query, reference.toSparse().row(row)));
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
