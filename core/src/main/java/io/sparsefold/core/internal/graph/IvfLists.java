package io.sparsefold.core.internal.graph;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import java.util.Arrays;

/**
 * Reference rows, sketched and sorted into lists. As an index it is exact: every list is scanned.
 *
 * @param assignments the list of each row
 * @param members the rows of each list, rising
 * @param sketches each list's sketches, packed
 */
record IvfLists(
    Matrix reference,
    Sketcher sketcher,
    IvfCentroids centroids,
    int[] assignments,
    int[][] members,
    PackedMatrix[] sketches)
    implements NeighborIndex {
  private static final int BLOCK = 512;

  /** Lists for a search that scans the given share of them for each query. */
  static IvfLists of(Matrix rows, double share, ExecutionContext context) {
    Sketcher sketcher = SketchDesign.choose(rows, share);
    float[][] unpacked = new float[rows.rows()][];
    context.blocks(
        unpacked.length,
        BLOCK,
        (from, to) ->
            System.arraycopy(sketcher.sketch(rows.slice(from, to)), 0, unpacked, from, to - from));
    IvfCentroids centroids = IvfCentroids.of(sketcher, unpacked, context);
    int[] assignments = centroids.assignments(unpacked, context);
    int[][] members = centroids.members(assignments);
    PackedMatrix[] packed = new PackedMatrix[members.length];
    float[] released = new float[0];
    context.blocks(
        members.length,
        1,
        (list, next) -> {
          float[][] held = new float[members[list].length][];
          for (int i = 0; i < held.length; i++) {
            held[i] = unpacked[members[list][i]];
            unpacked[members[list][i]] = released; // The heap never holds all sketches twice.
          }
          packed[list] = sketcher.pack(held);
        });
    return new IvfLists(rows, sketcher, centroids, assignments, members, packed);
  }

  @Override
  public Neighbors search(Matrix queries, int k, ExecutionContext context) {
    return IvfScan.search(this, Queries.outside(reference, queries, k), IvfScan.EXACT, context);
  }

  @Override
  public Neighbors searchSelf(int k, ExecutionContext context) {
    return IvfScan.search(this, Queries.all(reference, k), IvfScan.EXACT, context);
  }

  /** The numbers of some queries, list by list: those that meet the same rows come together. */
  int[] order(Queries queries, ExecutionContext context) {
    if (queries.count() <= 1) {
      return new int[queries.count()];
    }
    int[] found = new int[queries.count()];
    if (queries.self()[0] >= 0) {
      Arrays.setAll(found, i -> assignments[queries.self()[i]]);
    } else {
      context.blocks(
          found.length,
          BLOCK,
          (from, to) -> {
            int[] block =
                centroids.assignments(
                    sketcher.sketch(queries.rows().slice(from, to)), ExecutionContext.SERIAL);
            System.arraycopy(block, 0, found, from, block.length);
          });
    }
    return Arrays.stream(centroids.members(found)).flatMapToInt(Arrays::stream).toArray();
  }
}
