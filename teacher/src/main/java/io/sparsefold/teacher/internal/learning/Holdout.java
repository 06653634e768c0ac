package io.sparsefold.teacher.internal.learning;

import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.teacher.internal.CodingTask;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Some of a task's rows, set aside to stand for new ones.
 *
 * @param places their places among all the rows, rising
 * @param graph the graph over all the rows, if the method has one
 */
record Holdout(int rows, int[] places, @Nullable TrainingGraph graph) {
  /** Enough for a mean to be good to a few percent. */
  static final int MAX_ROWS = 500;

  /** Fewer say nothing. */
  static final int MIN_ROWS = 5;

  /**
   * With fewer held-out rows than this, the top percentile is mostly chance, so more folds follow.
   */
  private static final int ENOUGH = 400;

  private static final int FOLDS = 5;

  /** The rows of the graph that are coded together to give the held-out ones their neighbours. */
  private static final int NEIGHBORHOOD = 2048;

  /**
   * Folds of a fifth of the rows, at most {@link #MAX_ROWS} each, and as many as are needed; none
   * of too few rows.
   */
  static List<Holdout> folds(int rows, @Nullable TrainingGraph graph, long seed) {
    int[] order = Shuffle.order(rows, new SplittableRandom(~seed));
    int size = Math.min(MAX_ROWS, (rows + FOLDS - 1) / FOLDS);
    List<Holdout> folds = new ArrayList<>();
    for (int from = 0; rows >= MIN_ROWS && from < Math.min(rows, ENOUGH); from += size) {
      int[] places = Arrays.stream(order, from, Math.min(rows, from + size)).sorted().toArray();
      folds.add(new Holdout(rows, places, graph));
    }
    return folds;
  }

  /** The places of the other rows. */
  int[] keptPlaces() {
    return IntStream.range(0, rows).filter(i -> Arrays.binarySearch(places, i) < 0).toArray();
  }

  /** The part of a task over all rows that is not held out. */
  CodingTask kept(CodingTask all) {
    return all.graph() == null
        ? all.withRows(all.rows().select(keptPlaces()))
        : LocalSubproblem.restricted(all, keptPlaces());
  }

  /** The held-out part, to be coded as new rows: linked one way to their neighbours' codes. */
  CodingTask asNewRows(CodingTask all, ExecutionContext context) {
    CodingTask alone = all.withRows(all.rows().select(places));
    if (graph == null) {
      return alone;
    }
    LocalSubproblem local = LocalSubproblem.around(places, all, graph.oneWay(places), NEIGHBORHOOD);
    CodingTask batch = local.withoutInfluence().withStopping(LambdaSearch.ROUGH);
    return alone.withReference(local.oneWay(), batch.codes(context.quiet()));
  }
}
