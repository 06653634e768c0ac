package io.sparsefold.core.internal.graph;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.core.internal.kernels.RowOps;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Turns rows into short sketches, whose products bound the rows' distances from below.
 *
 * <p>A centred row of energy e has coordinates p in an orthonormal basis and a remainder of length
 * r. By Cauchy and Schwarz, two rows are at least e + e′ − 2(p·p′ + rr′) apart, squared. A sketch
 * is (p, r, 1, e), with r rounded up and e down by more than float arithmetic can err. Without a
 * basis, p is the whole row and the bound is the distance itself, less that margin.
 */
final class Sketcher {
  /** Energies outside these limits could overflow or underflow in a product. */
  private static final float LARGE = 1e30f;

  private static final float SMALL = 1e-30f;
  private static final int BATCH = 16;

  private final float scale;
  private final float[] mean;
  private final @Nullable PackedMatrix basis;
  private final int rank;
  private final float roundingMargin;

  private Sketcher(float scale, float[] mean, @Nullable PackedMatrix basis) {
    this.scale = scale;
    this.mean = mean;
    this.basis = basis;
    this.rank = basis == null ? mean.length : basis.columns();
    double sums = basis == null ? 1 : Math.sqrt(rank);
    this.roundingMargin = (float) Math.min(1, 0x1p-23 * (mean.length + 16) * sums);
  }

  /** Sketches that keep every column, centred and scaled to suit a sample. */
  static Sketcher whole(Matrix sample) {
    float[] row = new float[sample.columns()];
    double[] sums = new double[row.length];
    float largest = Float.MIN_NORMAL;
    for (int i = 0; i < sample.rows(); i++) {
      sample.copyRow(i, row);
      largest = Math.max(largest, Kernels.largestMagnitude(row, row.length));
      RowOps.add(sample, i, 1, sums);
    }
    float scale = Math.scalb(1f, -Math.getExponent(largest)); // A power of two rounds nothing.
    for (int j = 0; j < row.length; j++) {
      row[j] = (float) (scale * sums[j] / Math.max(1, sample.rows()));
    }
    return new Sketcher(scale, row, null);
  }

  /** Sketches on the given directions, which are orthonormal or zero. */
  Sketcher onto(Matrix directions) {
    return new Sketcher(scale, mean, PackedMatrix.transposeOf(directions));
  }

  /** How many values place a sketch in space: p and r. */
  int dimensions() {
    return rank + 1;
  }

  /** Converts a distance between rows to one between sketches. */
  double scale() {
    return scale;
  }

  /** The rows, centred and scaled. */
  DenseMatrix centred(Matrix rows) {
    float[][] centred = new float[rows.rows()][mean.length];
    for (int i = 0; i < centred.length; i++) {
      centre(rows, i, centred[i]);
    }
    return DenseMatrix.of(centred, mean.length);
  }

  /** The sketch of each row. */
  float[][] sketch(Matrix rows) {
    float[][] sketches = new float[rows.rows()][];
    float[][] centred = new float[Math.min(BATCH, sketches.length)][mean.length];
    float[][] coordinates = basis == null ? centred : new float[centred.length][basis.stride()];
    for (int from = 0; from < sketches.length; from += BATCH) {
      int count = Math.min(BATCH, sketches.length - from);
      for (int i = 0; i < count; i++) {
        centre(rows, from + i, centred[i]);
      }
      if (basis != null) {
        basis.multiply(centred, 0, count, coordinates);
      }
      for (int i = 0; i < count; i++) {
        sketches[from + i] = sketch(centred[i], coordinates[i]);
      }
    }
    return sketches;
  }

  private float[] sketch(float[] centred, float[] coordinates) {
    float energy = Kernels.dot(centred, centred, centred.length);
    float[] sketch = new float[rank + 3];
    sketch[rank + 1] = 1;
    if (energy < LARGE) {
      System.arraycopy(coordinates, 0, sketch, 0, rank);
      if (basis != null) {
        float remainder = Math.max(0, energy - Kernels.dot(sketch, sketch, rank));
        sketch[rank] = (float) Math.sqrt(remainder + roundingMargin * energy + SMALL);
      }
      sketch[rank + 2] = energy - 2 * roundingMargin * energy - SMALL;
    } else {
      sketch[rank + 2] = -1e6f * LARGE; // So that no bound rules this row out.
    }
    return sketch;
  }

  /** The last value of a sketch: e. */
  static float energy(float[] sketch) {
    return sketch[sketch.length - 1];
  }

  /** Packs sketches so that another sketch times them, plus its energy, gives the bounds. */
  PackedMatrix pack(float[][] sketches) {
    PackedMatrix packed = new PackedMatrix(rank + 2, sketches.length);
    float[] values = new float[sketches.length];
    for (int j = 0; j <= rank + 1; j++) {
      for (int i = 0; i < values.length; i++) {
        values[i] = j <= rank ? -2 * sketches[i][j] : energy(sketches[i]);
      }
      packed.setRow(j, values, 0);
    }
    return packed;
  }

  /** Packs points that lie among the sketches in the same way. */
  PackedMatrix packPoints(DenseMatrix points) {
    float[][] sketches = new float[points.rows()][];
    for (int i = 0; i < sketches.length; i++) {
      sketches[i] = Arrays.copyOf(points.row(i), rank + 3);
      sketches[i][rank + 2] = Kernels.squaredLength(points, i);
    }
    return pack(sketches);
  }

  private void centre(Matrix rows, int row, float[] into) {
    rows.copyRow(row, into);
    for (int j = 0; j < mean.length; j++) {
      into[j] = scale * into[j] - mean[j];
    }
  }
}
