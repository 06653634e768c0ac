package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.core.internal.graph.Neighbors;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.EdgeWeights;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.internal.CodingTask;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The graph over the training rows.
 *
 * @param edges how new rows will be linked to them, with the bandwidth chosen
 * @param nearest the rows' neighbours; null if the graph is the user's own
 */
record TrainingGraph(Matrix rows, Problem.Edges edges, Graph graph, @Nullable Neighbors nearest) {
  /** Joins rows by a user's weights, or else to their neighbours. */
  static TrainingGraph of(
      Problem.Edges edges,
      @Nullable Matrix weights,
      boolean choosesBandwidth,
      Matrix rows,
      ExecutionContext context) {
    Graph given = weights == null ? null : EdgeWeights.given(weights, rows.rows());
    if (given != null) {
      context.notice("the given graph joins the training rows; new rows use their nearest");
      if (!choosesBandwidth) {
        return new TrainingGraph(rows, edges, given, null);
      }
    }
    context.progress("finding neighbours", 0, 1);
    Neighbors nearest =
        NeighborIndex.of(rows, edges.exactNeighbors(), context)
            .searchSelf(edges.neighbors(), context);
    context.progress("finding neighbours", 1, 1);
    if (choosesBandwidth) {
      double bandwidth = EdgeWeights.bandwidth(nearest);
      edges =
          new Problem.Edges(edges.neighbors(), Weighting.HEAT, bandwidth, edges.exactNeighbors());
    }
    return given != null
        ? new TrainingGraph(rows, edges, given, null)
        : new TrainingGraph(rows, edges, EdgeWeights.batch(edges, rows, nearest), nearest);
  }

  /** All the rows, coupled by this graph. */
  CodingTask task(Dictionary dictionary, Problem problem) {
    return CodingTask.of(dictionary, problem.withEdges(edges), rows).withGraph(graph);
  }

  /** The edges that some of the rows would have if they were new. */
  Graph oneWay(int[] chosen) {
    if (nearest == null) {
      return new Graph(select(graph.neighbors(), chosen), select(graph.weights(), chosen));
    }
    Neighbors few =
        new Neighbors(
            select(nearest.indices(), chosen), select(nearest.squaredDistances(), chosen));
    return EdgeWeights.oneWay(edges, rows.select(chosen), rows, few);
  }

  private static <T> T[] select(T[] all, int[] chosen) {
    T[] few = Arrays.copyOf(all, chosen.length);
    Arrays.setAll(few, i -> all[chosen[i]]);
    return few;
  }
}
