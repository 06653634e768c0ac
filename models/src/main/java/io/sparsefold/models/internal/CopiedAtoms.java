package io.sparsefold.models.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.core.internal.kernels.RowOps;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Finds the atoms that disclose a training row. An atom starts as a row, and stays one if no other
 * row uses it. It is a copy if, as directions of either sign, it is less than a quarter as far from
 * its nearest row as from the fifth nearest distinct one.
 */
public final class CopiedAtoms {
  private static final int CROWD = 5;
  private static final double RATIO = 0.25;

  /**
   * The rows that are ranked in double precision for an atom, since floats cannot rank near ones.
   */
  private static final int CANDIDATES = 24;

  /** Directions that are nearer than this differ only by rounding. */
  private static final double SAME = 1e-6;

  /**
   * No two directions are further apart than √2, so a copy has at least this cosine with its row.
   */
  private static final double LEAST_COSINE = 0.93;

  private static final int BLOCK = 64;

  private final Matrix rows;
  private final float[] inverseLengths;

  /** Compares atoms with these prepared rows. */
  public CopiedAtoms(Matrix prepared) {
    double[] energies = RowOps.squaredNorms(prepared);
    int[] places =
        RowOps.distinct(prepared, IntStream.range(0, energies.length).filter(i -> energies[i] > 0))
            .toArray();
    rows = prepared.select(places);
    inverseLengths =
        RowOps.narrowed(
            IntStream.of(places).mapToDouble(i -> 1 / Math.sqrt(energies[i])).toArray());
  }

  /** The places of the copies, rising. */
  public int[] among(DenseMatrix atoms, ExecutionContext context) {
    boolean[] copies = new boolean[atoms.rows()];
    context.blocks(
        copies.length,
        BLOCK,
        (from, to) -> {
          DenseMatrix products = PackedMatrix.transposeOf(atoms.slice(from, to)).product(rows);
          for (int k = from; k < to; k++) {
            copies[k] =
                isCopy(atoms.row(k), nearest(atoms.row(k), products, k - from, LEAST_COSINE));
          }
        });
    return IntStream.range(0, copies.length).filter(k -> copies[k]).toArray();
  }

  /**
   * The atoms, with each copy replaced by the mean direction of more than five rows near it. Where
   * the rows have too few directions for that, it is replaced by a random one.
   */
  public DenseMatrix replaced(DenseMatrix atoms, int[] copies, ExecutionContext context) {
    float[][] changed = atoms.array().clone();
    context.forEach(
        copies.length,
        1,
        c -> {
          SplittableRandom random = new SplittableRandom(copies[c]);
          float[] atom = atoms.row(copies[c]);
          List<double[]> near = nearest(atom);
          for (int count = CROWD + 1;
              count <= 2 * CANDIDATES && isCopy(atom, nearest(atom));
              count++) {
            atom =
                mean(
                    count <= near.size()
                        ? near.subList(0, count)
                        : List.of(random.doubles(atom.length, -1, 1).toArray()));
          }
          changed[copies[c]] = atom;
        });
    return DenseMatrix.of(changed, atoms.columns());
  }

  private static boolean isCopy(float[] atom, List<double[]> near) {
    double[] own = direction(atom);
    return !near.isEmpty()
        && distance(own, near.get(0))
            < RATIO * (near.size() < CROWD ? Math.sqrt(2) : distance(own, near.get(CROWD - 1)));
  }

  private List<double[]> nearest(float[] atom) {
    return nearest(
        atom, PackedMatrix.transposeOf(DenseMatrix.of(new float[][] {atom})).product(rows), 0, 0);
  }

  /**
   * The distinct directions of the rows near an atom, nearest first and turned towards it; none if
   * the nearest has a smaller cosine than is asked for.
   *
   * @param products in the given column, each row's inner product with the atom
   */
  private List<double[]> nearest(
      float[] atom, DenseMatrix products, int column, double leastCosine) {
    long[] keys = new long[rows.rows()];
    Arrays.setAll(
        keys,
        i ->
            (long) Float.floatToIntBits(Math.abs(products.row(i)[column]) * inverseLengths[i])
                    << Integer.SIZE
                | i);
    float largest =
        Float.intBitsToFloat((int) (Arrays.stream(keys).max().orElse(0) >> Integer.SIZE));
    if (largest <= leastCosine * Math.sqrt(Kernels.dot(atom, atom, atom.length))) {
      return List.of();
    }
    Arrays.sort(keys);
    List<double[]> near = new ArrayList<>();
    float[] row = new float[atom.length];
    for (int place = keys.length - 1; place >= 0 && near.size() < CANDIDATES; place--) {
      rows.copyRow((int) keys[place], row);
      Kernels.scale(products.row((int) keys[place])[column] < 0 ? -1 : 1, row, row, row.length);
      double[] direction = direction(row);
      if (near.stream().allMatch(other -> distance(other, direction) > SAME)) {
        near.add(direction);
      }
    }
    double[] own = direction(atom);
    near.sort(Comparator.comparingDouble(other -> distance(own, other)));
    return near;
  }

  private static float[] mean(List<double[]> directions) {
    float[] sum = new float[directions.get(0).length];
    for (double[] direction : directions) {
      for (int j = 0; j < sum.length; j++) {
        sum[j] += (float) direction[j];
      }
    }
    return UnitLength.of(sum);
  }

  private static double[] direction(float[] row) {
    double length = Math.sqrt(RowOps.energy(row, row.length));
    double[] unit = new double[row.length];
    Arrays.setAll(unit, j -> row[j] / length);
    return unit;
  }

  private static double distance(double[] one, double[] other) {
    double sum = 0;
    for (int j = 0; j < one.length; j++) {
      sum += (one[j] - other[j]) * (one[j] - other[j]);
    }
    return Math.sqrt(sum);
  }
}
