package io.sparsefold.core.internal.graph;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import java.util.Arrays;

/**
 * Reference rows, sketched and sorted into cells. As an index it is exact: every cell is scanned.
 *
 * @param homes the cell of each row
 * @param members the rows of each cell, rising
 * @param sketches each cell's sketches, packed
 */
record IvfLists(
    Matrix reference,
    Sketcher sketcher,
    IvfCentroids centres,
    int[] homes,
    int[][] members,
    PackedMatrix[] sketches)
    implements NeighborIndex {
  private static final int BLOCK = 512;

  /** Cells for a search that scans the given share of them for each query. */
  static IvfLists of(Matrix rows, double share, ExecutionContext context) {
    Sketcher sketcher = SketchDesign.choose(rows, share);
    float[][] loose = new float[rows.rows()][];
    context.blocks(
        loose.length,
        BLOCK,
        (from, to) ->
            System.arraycopy(sketcher.sketch(rows.slice(from, to)), 0, loose, from, to - from));
    IvfCentroids centres = IvfCentroids.of(sketcher, loose, context);
    int[] homes = centres.homes(loose, context);
    int[][] members = centres.members(homes);
    PackedMatrix[] packed = new PackedMatrix[members.length];
    float[] released = new float[0];
    context.blocks(
        members.length,
        1,
        (cell, next) -> {
          float[][] held = new float[members[cell].length][];
          for (int i = 0; i < held.length; i++) {
            held[i] = loose[members[cell][i]];
            loose[members[cell][i]] = released; // The heap never holds all sketches twice.
          }
          packed[cell] = sketcher.pack(held);
        });
    return new IvfLists(rows, sketcher, centres, homes, members, packed);
  }

  @Override
  public Neighbors search(Matrix queries, int k, ExecutionContext context) {
    return IvfScan.search(this, Queries.outside(reference, queries, k), IvfScan.EXACT, context);
  }

  @Override
  public Neighbors searchSelf(int k, ExecutionContext context) {
    return IvfScan.search(this, Queries.all(reference, k), IvfScan.EXACT, context);
  }

  /** The numbers of some queries, cell by cell: those that meet the same rows come together. */
  int[] order(Queries queries, ExecutionContext context) {
    if (queries.count() <= 1) {
      return new int[queries.count()];
    }
    int[] found = new int[queries.count()];
    if (queries.own()[0] >= 0) {
      Arrays.setAll(found, i -> homes[queries.own()[i]]);
    } else {
      context.blocks(
          found.length,
          BLOCK,
          (from, to) -> {
            int[] block =
                centres.homes(
                    sketcher.sketch(queries.rows().slice(from, to)), ExecutionContext.SERIAL);
            System.arraycopy(block, 0, found, from, block.length);
          });
    }
    return Arrays.stream(centres.members(found)).flatMapToInt(Arrays::stream).toArray();
  }
}
