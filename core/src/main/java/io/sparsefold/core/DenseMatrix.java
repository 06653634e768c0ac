package io.sparsefold.core;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A matrix held as one array for each row. */
public final class DenseMatrix implements Matrix {
  private final float[][] rows;
  private final int columns;

  private DenseMatrix(float[][] rows, int columns) {
    this.rows = rows;
    this.columns = columns;
  }

  /** Wraps rows of equal width, without copying them. */
  public static DenseMatrix of(float[][] rows) {
    return of(rows, rows.length == 0 ? 0 : rows[0].length);
  }

  /** Wraps any number of rows of the given width, without copying them. */
  public static DenseMatrix of(float[][] rows, int columns) {
    for (int i = 0; i < rows.length; i++) {
      if (rows[i].length != columns) {
        throw new InputException(
            "row %d has %d values, but %d are expected".formatted(i + 1, rows[i].length, columns));
      }
    }
    return new DenseMatrix(rows, columns);
  }

  /** The rows that a function gives for each number from 0, in order. They are not copied. */
  public static DenseMatrix of(int count, int columns, IntFunction<float[]> row) {
    return of(IntStream.range(0, count).mapToObj(row).toArray(float[][]::new), columns);
  }

  /** One row: the matrix's own array. */
  public float[] row(int row) {
    return rows[row];
  }

  /** All rows: the matrix's own arrays. */
  public float[][] array() {
    return rows;
  }

  /** A matrix with the same values, in arrays of its own. */
  public DenseMatrix copy() {
    return of(rows.length, columns, i -> rows[i].clone());
  }

  /** A new matrix whose rows are this one's columns. */
  public DenseMatrix transposed() {
    float[][] turned = new float[columns][rows.length];
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < columns; j++) {
        turned[j][i] = rows[i][j];
      }
    }
    return new DenseMatrix(turned, rows.length);
  }

  @Override
  public int rows() {
    return rows.length;
  }

  @Override
  public int columns() {
    return columns;
  }

  @Override
  public void copyRow(int row, float[] into) {
    System.arraycopy(rows[row], 0, into, 0, columns);
  }

  @Override
  public DenseMatrix select(int[] chosen) {
    return new DenseMatrix(
        Arrays.stream(chosen).mapToObj(i -> rows[i]).toArray(float[][]::new), columns);
  }

  @Override
  public DenseMatrix slice(int from, int to) {
    Objects.checkFromToIndex(from, to, rows.length);
    return new DenseMatrix(Arrays.copyOfRange(rows, from, to), columns);
  }

  @Override
  public DenseMatrix toDense() {
    return this;
  }

  @Override
  public SparseMatrix toSparse() {
    return SparseMatrix.of(rows.length, columns, i -> SparseVector.of(rows[i]));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof DenseMatrix that
        && columns == that.columns
        && Arrays.deepEquals(rows, that.rows);
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(rows);
  }

  @Override
  public String toString() {
    return "dense " + rows.length + " x " + columns;
  }
}
