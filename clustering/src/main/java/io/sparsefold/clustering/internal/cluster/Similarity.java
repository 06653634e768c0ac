package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import java.util.Arrays;

/** The two similarities between codes of Yang et al. (2017), section 5.1, as sparse graphs. */
public enum Similarity {
  /** Between neighbours, the number of atoms that both codes use. */
  SUPPORT,
  /** The positive part of the inner product, between each code and its strongest partners. */
  INNER_PRODUCT;

  /** How many inner products each row keeps, so that memory is linear in the rows. */
  public static final int PARTNERS = 100;

  /** This similarity, given the codes and the symmetric neighbour graph of their rows. */
  public Graph graph(SparseMatrix codes, Graph neighbors, ExecutionContext context) {
    return this == SUPPORT ? support(codes, neighbors) : innerProduct(codes, PARTNERS, context);
  }

  /** The neighbour graph, with each weight multiplied by the number of shared atoms. */
  public static Graph support(SparseMatrix codes, Graph neighbors) {
    float[][] weights = new float[neighbors.rows()][];
    for (int i = 0; i < weights.length; i++) {
      weights[i] = neighbors.weights()[i].clone();
      for (int e = 0; e < weights[i].length; e++) {
        weights[i][e] *= (float) sharedAtoms(codes.row(i), codes.row(neighbors.neighbors()[i][e]));
      }
    }
    return new Graph(neighbors.neighbors(), weights);
  }

  /**
   * Joins each code to the partners with which its inner product is largest. One more column makes
   * all codes equally long, and then those partners are its nearest neighbours.
   */
  public static Graph innerProduct(SparseMatrix codes, int partners, ExecutionContext context) {
    double[] squaredNorms = RowOps.squaredNorms(codes);
    double largest = Arrays.stream(squaredNorms).max().orElse(0);
    SparseVector[] augmented = new SparseVector[codes.rows()];
    SparseVector[] queries = new SparseVector[codes.rows()];
    Arrays.setAll(
        augmented, i -> widened(codes.row(i), (float) Math.sqrt(largest - squaredNorms[i])));
    Arrays.setAll(queries, i -> widened(codes.row(i), 0));
    int width = codes.columns() + 1;
    Neighbors found =
        NeighborIndex.exact(SparseMatrix.of(augmented, width), context)
            .search(SparseMatrix.of(queries, width), partners + 1, context);
    int[][] kept = new int[codes.rows()][];
    Arrays.setAll(
        kept,
        i ->
            Arrays.stream(found.indices()[i])
                .filter(j -> j != i && codes.row(i).dot(codes.row(j)) > 0)
                .limit(partners)
                .toArray());
    return Graph.union(new Neighbors(kept, new float[0][]))
        .weighted((i, j) -> codes.row(i).dot(codes.row(j)));
  }

  /** The number of atoms that both codes use. */
  public static int sharedAtoms(SparseVector a, SparseVector b) {
    int shared = 0;
    for (int i = 0, j = 0; i < a.nonzeros() && j < b.nonzeros(); ) {
      int order = a.indices()[i] - b.indices()[j];
      shared += order == 0 ? 1 : 0;
      i += order <= 0 ? 1 : 0;
      j += order >= 0 ? 1 : 0;
    }
    return shared;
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
