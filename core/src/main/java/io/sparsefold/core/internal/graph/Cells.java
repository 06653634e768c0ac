package io.sparsefold.core.internal.graph;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import java.util.Arrays;

/**
 * Reference rows, sketched and sorted into cells. As an index it is exact: every cell is scanned.
 *
 * @param homes the cell of each row
 * @param members the rows of each cell, rising
 * @param sketches each cell's sketches, packed
 */
record Cells(
    Matrix reference,
    Sketcher sketcher,
    Centres centres,
    int[] homes,
    int[][] members,
    PackedMatrix[] sketches)
    implements NeighborIndex {
  private static final int BLOCK = 512;

  /** Cells for a search that scans the given share of them for each query. */
  static Cells of(Matrix rows, double share, Run run) {
    Sketcher sketcher = SketchDesign.choose(rows, share);
    float[][] loose = new float[rows.rows()][];
    run.blocks(
        loose.length,
        BLOCK,
        (from, to) ->
            System.arraycopy(sketcher.sketch(rows.slice(from, to)), 0, loose, from, to - from));
    Centres centres = Centres.of(sketcher, loose, run);
    int[] homes = centres.homes(loose, run);
    int[][] members = centres.members(homes);
    PackedMatrix[] packed = new PackedMatrix[members.length];
    float[] released = new float[0];
    run.blocks(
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
    return new Cells(rows, sketcher, centres, homes, members, packed);
  }

  @Override
  public Neighbors search(Matrix queries, int k, Run run) {
    return CellScan.search(this, Queries.outside(reference, queries, k), CellScan.EXACT, run);
  }

  @Override
  public Neighbors searchSelf(int k, Run run) {
    return CellScan.search(this, Queries.all(reference, k), CellScan.EXACT, run);
  }

  /** The numbers of some queries, cell by cell: those that meet the same rows come together. */
  int[] order(Queries queries, Run run) {
    if (queries.count() <= 1) {
      return new int[queries.count()];
    }
    int[] found = new int[queries.count()];
    if (queries.own()[0] >= 0) {
      Arrays.setAll(found, i -> homes[queries.own()[i]]);
    } else {
      run.blocks(
          found.length,
          BLOCK,
          (from, to) -> {
            int[] block =
                centres.homes(sketcher.sketch(queries.rows().slice(from, to)), Run.SERIAL);
            System.arraycopy(block, 0, found, from, block.length);
          });
    }
    return Arrays.stream(centres.members(found)).flatMapToInt(Arrays::stream).toArray();
  }
}
