package io.sparsefold.eval.internal.metrics;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.graph.NeighborIndex;
import io.sparsefold.eval.AtomSummary;
import io.sparsefold.models.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Codes listed by atom: for each, the rows that use it and their values. */
public final class InvertedCodes {
  private static final int STRONGEST = 5;
  private static final int NEIGHBORS = 10;

  /** With this many queries, the recall's standard error is about a point. */
  private static final int QUERIES = 1000;

  private final SparseMatrix codes;
  private final int[][] rows;
  private final float[][] values;
  private final double[] lengths;

  /** Lists a method's codes. SRSC's ε entries are left out. */
  public InvertedCodes(Method method, SparseMatrix codes) {
    this.codes = codes;
    int[][] supports = new int[codes.rows()][];
    Arrays.setAll(supports, i -> CodeErrorMetrics.support(method, codes.row(i)));
    int[] counts = new int[codes.columns()];
    Arrays.stream(supports).flatMapToInt(Arrays::stream).forEach(atom -> counts[atom]++);
    rows = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
    values = Arrays.stream(counts).mapToObj(float[]::new).toArray(float[][]::new);
    lengths = new double[codes.rows()];
    for (int i = codes.rows() - 1; i >= 0; i--) {
      SparseVector code = codes.row(i);
      lengths[i] = Math.sqrt(code.dot(code));
      for (int atom : supports[i]) {
        rows[atom][--counts[atom]] = i;
        values[atom][counts[atom]] = code.get(atom);
      }
    }
  }

  /**
   * Every atom's strongest rows.
   *
   * @param positions where each row stands in its dataset
   * @param ids what each row is called, or none
   */
  public List<AtomSummary> summaries(int[] positions, List<String> ids) {
    List<AtomSummary> summaries = new ArrayList<>();
    for (int atom = 0; atom < rows.length; atom++) {
      List<AtomSummary.Activation> strongest = new ArrayList<>();
      float[] own = values[atom];
      for (int sign : new int[] {1, -1}) {
        for (int entry : largest(own.length, STRONGEST, e -> sign * own[e])) {
          int row = rows[atom][entry];
          String id = ids.isEmpty() ? null : ids.get(row);
          strongest.add(new AtomSummary.Activation(positions[row] + 1L, id, own[entry]));
        }
      }
      summaries.add(new AtomSummary(atom + 1, own.length, List.copyOf(strongest)));
    }
    return summaries;
  }

  /**
   * The share of a row's 10 nearest other rows that are also among the 10 whose codes have the
   * largest cosine with its own; NaN for a single row.
   */
  public double neighborRecall(Matrix prepared, long seed, ExecutionContext context) {
    int[] queries = Shuffle.sample(prepared.rows(), QUERIES, new SplittableRandom(seed));
    int count = Math.min(NEIGHBORS, prepared.rows() - 1);
    int[][] nearest =
        NeighborIndex.exact(prepared, context)
            .search(prepared.select(queries), count + 1, context)
            .indices();
    long kept = 0;
    for (int q = 0; q < queries.length; q++) {
      int query = queries[q];
      List<Integer> byCode = mostAlike(query, count);
      kept +=
          IntStream.of(nearest[q])
              .filter(row -> row != query)
              .limit(count)
              .filter(byCode::contains)
              .count();
      context.stopIfCancelled();
    }
    return (double) kept / ((long) count * queries.length);
  }

  private List<Integer> mostAlike(int query, int count) {
    double[] cosines = new double[codes.rows()];
    SparseVector code = codes.row(query);
    for (int e = 0; e < code.nonzeros(); e++) {
      int atom = code.indices()[e];
      for (int entry = 0; entry < rows[atom].length; entry++) {
        int row = rows[atom][entry];
        cosines[row] += code.values()[e] / lengths[row] * values[atom][entry];
      }
    }
    cosines[query] = 0;
    return largest(cosines.length, count, row -> cosines[row]);
  }

  /** The indices of at most so many positive scores, largest first. Ties go to the lower index. */
  private static List<Integer> largest(int size, int count, IntToDoubleFunction score) {
    List<Integer> best = new ArrayList<>();
    double floor = 0;
    for (int i = 0; i < size && count > 0; i++) {
      double value = score.applyAsDouble(i);
      if (value > floor) {
        int place = (int) best.stream().filter(j -> score.applyAsDouble(j) >= value).count();
        best.add(place, i);
        best.subList(Math.min(count, best.size()), best.size()).clear();
        floor = best.size() == count ? score.applyAsDouble(best.get(count - 1)) : 0;
      }
    }
    return best;
  }
}
