package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.kernels.RowOps;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The two similarities between codes of Yang et al. (2017), section 5.1, as sparse graphs. */
public final class Similarity {
  /** How many inner products each row keeps, so that memory is linear in the rows. */
  public static final int PARTNERS = 100;

  private Similarity() {}

  /** The neighbour graph, with each weight multiplied by the number of shared atoms. */
  public static Graph support(SparseMatrix codes, Graph neighbors) {
    return neighbors.scaled((i, j) -> (double) sharedAtoms(codes.row(i), codes.row(j)));
  }

  /** Joins each code to the partners with which its inner product is largest. */
  public static Graph innerProduct(SparseMatrix codes, int partners, ExecutionContext context) {
    return Graph.union(
            partners(codes, IntStream.range(0, codes.rows()).toArray(), partners, context))
        .weighted((i, j) -> codes.row(i).dot(codes.row(j)));
  }

  /**
   * For each of some codes, at most so many others with which its inner product is positive and
   * largest. One more column makes all codes equally long, and then those are its nearest
   * neighbours.
   */
  public static int[][] partners(
      SparseMatrix codes, int[] chosen, int count, ExecutionContext context) {
    double[] squaredNorms = RowOps.squaredNorms(codes);
    double largest = Arrays.stream(squaredNorms).max().orElse(0);
    int width = codes.columns() + 1;
    IntFunction<SparseVector> lengthened =
        i -> widened(codes.row(i), (float) Math.sqrt(largest - squaredNorms[i]));
    Matrix augmented = SparseMatrix.of(codes.rows(), width, lengthened);
    Matrix queries = SparseMatrix.of(chosen.length, width, q -> widened(codes.row(chosen[q]), 0));
    int[][] found =
        NeighborIndex.exact(augmented, context).search(queries, count + 1, context).indices();
    for (int q = 0; q < found.length; q++) {
      int self = chosen[q];
      IntPredicate alike = j -> j != self && codes.row(self).dot(codes.row(j)) > 0;
      found[q] = IntStream.of(found[q]).filter(alike).limit(count).toArray();
    }
    return found;
  }

  /** The number of atoms that both codes use. */
  private static long sharedAtoms(SparseVector a, SparseVector b) {
    return IntStream.of(a.indices()).filter(k -> Arrays.binarySearch(b.indices(), k) >= 0).count();
  }

  private static SparseVector widened(SparseVector code, float last) {
    int count = code.nonzeros() + (last == 0 ? 0 : 1);
    int[] indices = Arrays.copyOf(code.indices(), count);
    float[] values = Arrays.copyOf(code.values(), count);
    if (last != 0) {
      indices[count - 1] = code.size();
      values[count - 1] = last;
    }
    return SparseVector.of(code.size() + 1, indices, values);
  }
}
