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
    int[][] lists = new int[nearest.rows()][];
    Arrays.setAll(lists, i -> Arrays.stream(nearest.indices()[i]).limit(ranks).toArray());
    float[][] weights = new float[lists.length][];
    for (int i = 0; i < lists.length; i++) {
      weights[i] = new float[lists[i].length];
      for (int rank = 0; rank < lists[i].length; rank++) {
        weights[i][rank] = 1f / (rank + 1);
      }
    }
    return symmetric(new Graph(lists, weights));
  }

  /**
   * Each row, of length 1, gets a non-negative elastic-net code with its neighbours as the atoms,
   * and a neighbour counts the square of its share of that code. This follows thin manifolds that
   * pass close to each other, as in sparse subspace clustering (Elhamifar and Vidal 2013).
   */
  static Graph byCode(DenseMatrix rows, Neighbors nearest, ExecutionContext context) {
    float[][] weights = new float[rows.rows()][];
    context.blocks(
        rows.rows(),
        128,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            weights[i] = squaredShares(code(rows.row(i), rows.select(nearest.indices()[i])));
          }
        });
    return symmetric(new Graph(nearest.indices(), weights));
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
  private static float[] squaredShares(float[] code) {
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

  /** W + Wᵀ. */
  private static Graph symmetric(Graph oneWay) {
    int[][] lists = new int[oneWay.rows()][];
    for (int i = 0; i < lists.length; i++) {
      int row = i;
      lists[i] =
          Arrays.stream(oneWay.neighbors()[i]).filter(j -> weight(oneWay, row, j) > 0).toArray();
    }
    return Graph.union(new Neighbors(lists, new float[0][]))
        .weighted((i, j) -> weight(oneWay, i, j) + weight(oneWay, j, i));
  }

  private static float weight(Graph graph, int row, int neighbor) {
    int[] neighbors = graph.neighbors()[row];
    for (int e = 0; e < neighbors.length; e++) {
      if (neighbors[e] == neighbor) {
        return graph.weights()[row][e];
      }
    }
    return 0;
  }
}
