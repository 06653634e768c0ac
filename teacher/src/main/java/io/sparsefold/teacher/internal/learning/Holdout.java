package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.Solvers;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A few of the rows, set aside to stand for new ones.
 *
 * @param places their places among all the rows, rising
 * @param graph the graph over all the rows, if the method has one
 */
record Holdout(Matrix rows, int[] places, @Nullable TrainingGraph graph) {
  /** Enough for a mean to be good to a few percent. */
  static final int MAX_ROWS = 500;

  /** Fewer say too little. */
  static final int MIN_ROWS = 20;

  /** The rows of the graph that are coded together to give the held-out ones their neighbours. */
  private static final int NEIGHBORHOOD = 2048;

  /** How many of so many rows can be spared. */
  static int spare(int rows) {
    return Math.min(MAX_ROWS, rows / 10);
  }

  /** Whether there are enough to judge by. */
  boolean usable() {
    return places.length >= MIN_ROWS;
  }

  /** The held-out rows. */
  Matrix held() {
    return rows.select(places);
  }

  /** The places of the other rows. */
  int[] keptPlaces() {
    return IntStream.range(0, rows.rows())
        .filter(i -> Arrays.binarySearch(places, i) < 0)
        .toArray();
  }

  /** The other rows. */
  Matrix kept() {
    return rows.select(keptPlaces());
  }

  /**
   * The task of coding the held-out rows as new rows: linked one way to their neighbours' codes.
   */
  CodingTask asNewRows(Dictionary dictionary, Problem problem, ExecutionContext context) {
    CodingTask alone = CodingTask.of(dictionary, problem, held());
    if (graph == null) {
      return alone;
    }
    LocalSubproblem local =
        LocalSubproblem.around(
            places, graph.task(dictionary, problem), graph.oneWay(places), NEIGHBORHOOD);
    CodingTask batch = local.withoutInfluence().withStopping(LambdaSearch.ROUGH);
    return alone.withReference(local.oneWay(), Solvers.solve(batch, context.quiet()).codes());
  }
}
