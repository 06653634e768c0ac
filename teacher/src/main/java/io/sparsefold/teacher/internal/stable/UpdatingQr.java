package io.sparsefold.teacher.internal.stable;

import java.util.ArrayList;
import java.util.List;

/**
 * The thin QR factorisation of columns that come and go: Gram-Schmidt with reorthogonalisation to
 * add one, and Givens rotations to remove one (Daniel, Gragg, Kaufman and Stewart 1976).
 */
final class UpdatingQr {
  private final List<double[]> q = new ArrayList<>();

  /** The columns of R, each down to the diagonal. */
  private final List<double[]> r = new ArrayList<>();

  /** Adds a last column, which must be independent of the others. Its array is kept. */
  void append(double[] column) {
    int size = q.size();
    double[] coefficients = new double[size + 1];
    for (int pass = 0; pass < 2; pass++) {
      for (int i = 0; i < size; i++) {
        double[] basis = q.get(i);
        double along = dot(basis, column);
        coefficients[i] += along;
        for (int j = 0; j < column.length; j++) {
          column[j] -= along * basis[j];
        }
      }
    }
    coefficients[size] = Math.sqrt(dot(column, column));
    for (int j = 0; j < column.length; j++) {
      column[j] /= coefficients[size];
    }
    q.add(column);
    r.add(coefficients);
  }

  /** Takes a column out. The later ones move up. */
  void remove(int place) {
    r.remove(place);
    for (int i = place; i < r.size(); i++) {
      double length = Math.hypot(r.get(i)[i], r.get(i)[i + 1]);
      double cos = r.get(i)[i] / length;
      double sin = r.get(i)[i + 1] / length;
      for (double[] column : r.subList(i, r.size())) {
        double upper = column[i];
        column[i] = cos * upper + sin * column[i + 1];
        column[i + 1] = cos * column[i + 1] - sin * upper;
      }
      double[] left = q.get(i);
      double[] right = q.get(i + 1);
      for (int j = 0; j < left.length; j++) {
        double old = left[j];
        left[j] = cos * old + sin * right[j];
        right[j] = cos * right[j] - sin * old;
      }
    }
    q.remove(r.size());
  }

  /**
   * The z that minimises ½‖x − Az‖² − linear·z.
   *
   * @param x followed by zeros, if it is shorter than a column
   * @param rounded whether each value is rounded to a float as soon as it is known, so that the
   *     values before it make up for the rounding
   */
  double[] solve(double[] x, double[] linear, boolean rounded) {
    double[] z = new double[q.size()];
    for (int i = 0; i < z.length; i++) {
      double[] column = r.get(i);
      double sum = linear[i];
      for (int j = 0; j < i; j++) {
        sum -= column[j] * z[j];
      }
      z[i] = sum / column[i];
    }
    for (int i = 0; i < z.length; i++) {
      z[i] += dot(x, q.get(i));
    }
    for (int i = z.length - 1; i >= 0; i--) {
      double[] column = r.get(i);
      z[i] = rounded ? (float) (z[i] / column[i]) : z[i] / column[i];
      for (int j = 0; j < i; j++) {
        z[j] -= column[j] * z[i];
      }
    }
    return z;
  }

  /** The inner product over the length of the first. Two sums halve the wait for additions. */
  static double dot(double[] a, double[] b) {
    double even = a.length % 2 == 0 ? 0 : a[0] * b[0];
    double odd = 0;
    for (int j = a.length % 2; j < a.length; j += 2) {
      even += a[j] * b[j];
      odd += a[j + 1] * b[j + 1];
    }
    return even + odd;
  }
}
