package io.sparsefold.core.internal.graph;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.core.internal.kernels.Scan;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An inverted file (Jégou, Douze and Schmid 2011): reference rows, sketched and sorted into lists
 * by k-means. An exact one scans every list. Any other sets its own probe radius: it finds the true
 * neighbours of a sample of its rows, and widens its search until that finds nearly all of them. On
 * rows without structure, it ends up exact.
 */
final class IvfIndex extends NeighborIndex {
  private static final int SAMPLE_PER_CENTROID = 40;
  private static final int MIN_LIST_SIZE = 320;
  private static final int STEPS = 4;
  private static final int BLOCK = 64;

  /** Above the 0.95 that is promised, by three standard errors of the sample. */
  private static final double SAMPLE_RECALL = 0.97;

  private static final int SAMPLE = 768;
  private static final double MIN_PROBE_RADIUS = 0.05;
  private static final double RADIUS_GROWTH = 1.15;

  /** About how much of a large set a query scans, unless the search is exact. */
  private static final double SCANNED_SHARE = 0.01;

  /** Near copies are easy to find, and new rows have none: for those, the sample looks further. */
  private static final int DUPLICATE_DEPTH = 32;

  final Sketcher sketcher;

  /** A sketch times this gives its squared distance to each list's centroid, less its energy. */
  final PackedMatrix centroids;

  /** The rows of each list, rising. */
  final int[][] members;

  /** Each list's sketches. */
  final PackedMatrix[] sketches;

  private final int[] assignments;
  private final boolean exact;
  private final Map<Integer, Double> probeRadii = new ConcurrentHashMap<>();

  IvfIndex(Matrix rows, boolean exact, ExecutionContext context) {
    super(rows);
    this.exact = exact;
    sketcher = SketchDesign.choose(rows, exact ? 1 : SCANNED_SHARE);
    float[][] unpacked = new float[rows.rows()][];
    context.blocks(
        unpacked.length,
        BLOCK,
        (from, to) ->
            System.arraycopy(sketcher.sketch(rows.slice(from, to)), 0, unpacked, from, to - from));
    centroids = sketcher.packPoints(centres(unpacked, context));
    assignments =
        lists(unpacked.length, (from, to) -> Arrays.copyOfRange(unpacked, from, to), context);
    members = Partitions.members(assignments, centroids.columns());
    sketches = new PackedMatrix[members.length];
    float[] released = new float[0];
    context.forEach(
        members.length,
        1,
        list -> {
          Stream<float[]> own = IntStream.of(members[list]).mapToObj(row -> unpacked[row]);
          sketches[list] = sketcher.pack(own.toArray(float[][]::new));
          // The heap never holds all sketches twice.
          IntStream.of(members[list]).forEach(row -> unpacked[row] = released);
        });
  }

  @Override
  Neighbors answer(Queries queries, ExecutionContext context) {
    double usual = probeRadius(queries.k(), context);
    double least = queries.areNew() ? probeRadius(DUPLICATE_DEPTH, context) : 0;
    return IvfScan.search(this, queries, Math.max(usual, least), context);
  }

  /** The numbers of some queries, list by list: those that meet the same rows come together. */
  int[] order(Queries queries, ExecutionContext context) {
    Matrix rows = queries.rows();
    if (rows.rows() <= 1) {
      return new int[rows.rows()];
    }
    int[] found =
        queries.areNew()
            ? lists(rows.rows(), (from, to) -> sketcher.sketch(rows.slice(from, to)), context)
            : IntStream.of(queries.self()).map(row -> assignments[row]).toArray();
    return Partitions.order(found, members.length);
  }

  /** At least one centre, and more as the sketches grow in number. */
  private DenseMatrix centres(float[][] all, ExecutionContext context) {
    int count = (int) (all.length / Math.max(MIN_LIST_SIZE, Math.sqrt(all.length) / 2));
    if (count <= 1) {
      return DenseMatrix.of(new float[1][sketcher.dimensions()]);
    }
    int[] order = Shuffle.order(all.length, new SplittableRandom(1));
    int width = sketcher.dimensions();
    int size = Math.min(all.length, SAMPLE_PER_CENTROID * count);
    DenseMatrix sample = DenseMatrix.of(size, width, i -> Arrays.copyOf(all[order[i]], width));
    return KMeans.refine(sample, sample.slice(0, count), STEPS, context).centres();
  }

  /** The list of each of so many sketches, which a function gives by their range. */
  private int[] lists(
      int count, BiFunction<Integer, Integer, float[][]> range, ExecutionContext context) {
    int[] lists = new int[count];
    context.blocks(
        count,
        BLOCK,
        (from, to) -> {
          float[][] scores = Scan.rows(to - from, centroids.columns());
          centroids.multiply(range.apply(from, to), 0, to - from, scores);
          for (int i = from; i < to; i++) {
            lists[i] = Scan.smallest(scores[i - from], centroids.columns());
          }
        });
    return lists;
  }

  private double probeRadius(int k, ExecutionContext context) {
    return exact ? IvfScan.EXACT : probeRadii.computeIfAbsent(k, unused -> calibrate(k, context));
  }

  private double calibrate(int k, ExecutionContext context) {
    Queries sample = among(Shuffle.sample(reference.rows(), SAMPLE, new SplittableRandom(1)), k);
    Neighbors truth = IvfScan.search(this, sample, IvfScan.EXACT, context);
    for (double radius = MIN_PROBE_RADIUS; radius < 1; radius *= RADIUS_GROWTH) {
      if (IvfScan.search(this, sample, radius, context).recall(truth) >= SAMPLE_RECALL) {
        return radius;
      }
    }
    return IvfScan.EXACT;
  }
}
