package io.sparsefold.clustering.internal.cluster;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.ActiveSetCoder;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.lasso.StoppingCriterion;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Two ways to weight the edges from each row to its neighbours. Both give symmetric graphs. */
final class AffinityWeights {
  /** How many neighbours an affinity looks at. */
  static final int CANDIDATES = 30;

  // Tuned on USPS, COIL-20, PIE and MNIST.
  private static final int RANKS = 15;
  private static final double RIDGE = 0.1;
  private static final Problem NON_NEGATIVE_LASSO =
      Problem.of(Method.LASSO, 0.05, 0).withNonNegative(true);

  /** This share of the rank weights in the codes' graph keeps near-duplicates connected. */
  private static final float RANK_SHARE = 0.003f;

  private AffinityWeights() {}

  /** The r-th neighbour counts 1/r. Distances do not matter, so neither does the local density. */
  static Graph byRank(Neighbors nearest, int rowsInCluster) {
    int ranks = Math.max(1, Math.min(RANKS, rowsInCluster - 1));
    return symmetric(nearest.indices(), (row, rank) -> rank < ranks ? 1f / (rank + 1) : 0);
  }

  /**
   * Each row, of length 1, gets a non-negative elastic-net code with its neighbours as the atoms,
   * and a neighbour counts the square of its share of that code. This follows thin manifolds that
   * pass close to each other, as in sparse subspace clustering (Elhamifar and Vidal 2013).
   */
  static Graph byCode(DenseMatrix rows, Neighbors nearest, ExecutionContext context) {
    float[][] weights = new float[rows.rows()][];
    int[][] atoms = nearest.indices();
    context.forEach(
        rows.rows(), 128, i -> weights[i] = squaredShares(rows.row(i), rows.select(atoms[i])));
    return symmetric(atoms, (row, rank) -> weights[row][rank]);
  }

  private static float[] code(float[] row, DenseMatrix neighbors) {
    if (neighbors.rows() == 0) {
      return new float[0];
    }
    Dictionary atoms = Dictionary.of(neighbors);
    float[] correlations = new float[atoms.stride()];
    atoms.transposed().multiply(row, correlations);
    return new ActiveSetCoder(atoms, NON_NEGATIVE_LASSO, StoppingCriterion.EXACT)
        .solve(correlations, RIDGE, null)
        .toArray();
  }

  /** A row that no neighbour helps to code is joined to the nearest. */
  private static float[] squaredShares(float[] row, DenseMatrix neighbors) {
    float[] code = code(row, neighbors);
    float sum = 0;
    for (float value : code) {
      sum += value;
    }
    float[] weights = new float[code.length];
    for (int a = 0; a < code.length; a++) {
      float share = sum > 0 ? code[a] / sum : a == 0 ? 1 : 0;
      weights[a] = share * share + (a < RANKS ? RANK_SHARE / (a + 1) : 0);
    }
    return weights;
  }

  /** W + Wᵀ, given the weight from each row to its neighbour of each rank. */
  private static Graph symmetric(int[][] nearest, Graph.Weight ofRank) {
    Graph.Weight oneWay =
        (row, neighbor) -> {
          for (int rank = 0; rank < nearest[row].length; rank++) {
            if (nearest[row][rank] == neighbor) {
              return ofRank.of(row, rank);
            }
          }
          return 0;
        };
    int[][] lists = new int[nearest.length][];
    Arrays.setAll(lists, i -> IntStream.of(nearest[i]).filter(j -> oneWay.of(i, j) > 0).toArray());
    return Graph.union(lists).weighted((i, j) -> oneWay.of(i, j) + oneWay.of(j, i));
  }
}
