package io.sparsefold.core.internal.graph;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.Scan;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * Search of only the cells near a query: an inverted file (Jégou, Douze and Schmid 2011) that sets
 * its own reach. It finds the true neighbours of a sample of its rows, and takes the reach that
 * would have found nearly all of those. On rows without structure, that is most of the cells.
 */
final class ApproximateSearch implements NeighborIndex {
  /** Above the 0.95 that is promised, by several standard errors of the sample. */
  private static final double SAMPLE_RECALL = 0.975;

  private static final int SAMPLE = 512;

  /** Near copies are easy to find, and new rows have none: so the sample looks past them too. */
  private static final int PAST_COPIES = 32;

  private static final double LEAST_REACH = 0.1;
  private static final double USUAL_SHARE = 0.04;

  private final Cells cells;
  private final Map<Integer, Double> reaches = new ConcurrentHashMap<>();

  ApproximateSearch(Matrix reference, Run run) {
    this.cells = Cells.of(reference, USUAL_SHARE, run);
  }

  @Override
  public Neighbors search(Matrix queries, int k, Run run) {
    Queries outside = Queries.outside(cells.rows(), queries, k);
    int[][] byCell =
        queries.rows() == 1
            ? new int[][] {{0}}
            : cells.centres().members(cells.homesOf(queries, run));
    return search(outside, byCell, run);
  }

  private Neighbors search(Queries queries, int[][] byCell, Run run) {
    int[] order = Arrays.stream(byCell).flatMapToInt(Arrays::stream).toArray();
    double reach = reaches.computeIfAbsent(queries.k(), k -> calibrate(k, run));
    return CellScan.search(cells, queries, order, reach, run);
  }

  @Override
  public Neighbors searchSelf(int k, Run run) {
    return search(Queries.all(cells.rows(), k), cells.members(), run);
  }

  private double calibrate(int k, Run run) {
    int[] chosen = Shuffle.sample(cells.rows().rows(), SAMPLE, new SplittableRandom(1));
    Queries sample = Queries.among(cells.rows(), chosen, Math.max(k, PAST_COPIES));
    if (k == 0 || k > sample.k()) {
      return Double.POSITIVE_INFINITY;
    }
    int[] order = IntStream.range(0, chosen.length).toArray();
    Neighbors truth = CellScan.search(cells, sample, order, Double.POSITIVE_INFINITY, run);
    double[][] detours = detours(sample, truth);
    double reach = Math.max(reach(detours, truth, k), reach(detours, truth, sample.k()));
    return Math.max(LEAST_REACH, reach);
  }

  /** For each true neighbour, how much further its cell's centre is than the query's own. */
  private double[][] detours(Queries sample, Neighbors truth) {
    float[][] sketches = cells.sketcher().sketch(sample.rows());
    float[][] scores = cells.centres().scratch(sketches.length);
    cells.centres().score(sketches, 0, sketches.length, scores);
    double[][] detours = new double[sketches.length][sample.k()];
    for (int i = 0; i < detours.length; i++) {
      int home = Scan.smallest(scores[i], cells.centres().count());
      double nearest = CellScan.distance(sketches[i], scores[i][home]);
      for (int n = 0; n < sample.k(); n++) {
        int cell = cells.homes()[truth.indices()[i][n]];
        detours[i][n] = CellScan.distance(sketches[i], scores[i][cell]) - nearest;
      }
    }
    return detours;
  }

  /** The reach that finds the wanted share of the sample's first k neighbours. */
  private double reach(double[][] detours, Neighbors truth, int k) {
    double[] needed = new double[detours.length * k];
    for (int i = 0; i < detours.length; i++) {
      double radius = cells.sketcher().scale() * Math.sqrt(truth.squaredDistances()[i][k - 1]);
      for (int n = 0; n < k; n++) {
        needed[i * k + n] = detours[i][n] > 0 ? detours[i][n] / radius : 0;
      }
    }
    Arrays.sort(needed);
    return needed[(int) (SAMPLE_RECALL * needed.length)];
  }
}
