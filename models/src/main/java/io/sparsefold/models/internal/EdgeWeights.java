package io.sparsefold.models.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.models.internal.Problem.Edges;
import java.util.Arrays;

/** Turns neighbours, or a user's matrix of weights, into a weighted graph. */
public final class EdgeWeights {
  private EdgeWeights() {}

  /** The symmetric graph over some rows, from their neighbours among themselves. */
  public static Graph batch(Edges edges, Matrix rows, Neighbors nearest) {
    return weigh(
        Graph.union(nearest),
        edges,
        rows,
        rows,
        (i, j) -> Math.min(squaredDistance(nearest, i, j), squaredDistance(nearest, j, i)));
  }

  /** The graph from new rows to their neighbours among the reference rows. */
  public static Graph oneWay(Edges edges, Matrix rows, Matrix reference, Neighbors nearest) {
    return weigh(
        Graph.oneWay(nearest), edges, rows, reference, (i, j) -> squaredDistance(nearest, i, j));
  }

  /** The heat kernel's bandwidth for these rows: the mean squared distance to a neighbour. */
  public static double bandwidth(Neighbors nearest) {
    double sum = 0;
    long count = 0;
    for (float[] distances : nearest.squaredDistances()) {
      for (float distance : distances) {
        sum += distance;
        count++;
      }
    }
    return sum > 0 ? sum / count : 1;
  }

  /**
   * The graph that a user gave as a square matrix. Of an edge's two entries the larger counts, so
   * one triangle or one-way neighbour lists will do. The diagonal is ignored.
   */
  public static Graph given(Matrix weights, int rows) {
    if (weights.rows() != rows || weights.columns() != rows) {
      throw new InputException(
          "the graph is %s x %s, but the data has %s rows: it needs a row and a column for each"
              .formatted(weights.rows(), weights.columns(), rows));
    }
    SparseMatrix sparse = weights.toSparse();
    int[][] lists = new int[rows][];
    for (int i = 0; i < rows; i++) {
      int row = i;
      SparseVector entries = sparse.row(i);
      for (int e = 0; e < entries.nonzeros(); e++) {
        float weight = entries.values()[e];
        if (weight < 0 || !Float.isFinite(weight)) {
          throw new InputException(
              ("the graph has the weight %s in row %s, column %s: weights must be finite and not"
                      + " negative, so give similarities, not a Laplacian")
                  .formatted(weight, i + 1, entries.indices()[e] + 1));
        }
      }
      lists[i] = Arrays.stream(entries.indices()).filter(j -> j != row).toArray();
    }
    return Graph.union(new Neighbors(lists, new float[rows][0]))
        .weighted((i, j) -> Math.max(sparse.row(i).get(j), sparse.row(j).get(i)));
  }

  private static Graph weigh(
      Graph graph, Edges edges, Matrix rows, Matrix others, Graph.Weight squaredDistance) {
    return switch (edges.weights()) {
      case BINARY -> graph;
      case HEAT ->
          graph.weighted((i, j) -> StrictMath.exp(-squaredDistance.of(i, j) / edges.bandwidth()));
      case INTERSECTION -> graph.weighted(intersection(rows, others));
    };
  }

  private static double squaredDistance(Neighbors nearest, int row, int other) {
    int[] indices = nearest.indices()[row];
    for (int e = 0; e < indices.length; e++) {
      if (indices[e] == other) {
        return nearest.squaredDistances()[row][e];
      }
    }
    return Double.POSITIVE_INFINITY;
  }

  private static Graph.Weight intersection(Matrix rows, Matrix others) {
    if (rows instanceof SparseMatrix left && others instanceof SparseMatrix right) {
      return (i, j) -> {
        SparseVector row = left.row(i);
        double sum = 0;
        for (int e = 0; e < row.nonzeros(); e++) {
          sum += smaller(row.values()[e], right.row(j).get(row.indices()[e]));
        }
        return sum;
      };
    }
    float[] row = new float[rows.columns()];
    float[] other = new float[rows.columns()];
    return (i, j) -> {
      rows.copyRow(i, row);
      others.copyRow(j, other);
      double sum = 0;
      for (int k = 0; k < row.length; k++) {
        sum += smaller(row[k], other[k]);
      }
      return sum;
    };
  }

  private static float smaller(float one, float other) {
    float least = Math.min(one, other);
    if (least < 0) {
      throw new InputException(
          "intersection weights need rows without negative values, but one is "
              + least
              + ": use heat weights, or leave out `center`, `standardize` and `pca`");
    }
    return least;
  }
}
