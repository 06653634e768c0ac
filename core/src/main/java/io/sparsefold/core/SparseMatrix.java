package io.sparsefold.core;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A matrix held as one {@link SparseVector} for each row. */
public final class SparseMatrix implements Matrix {
  private final SparseVector[] rows;
  private final int columns;

  private SparseMatrix(SparseVector[] rows, int columns) {
    this.rows = rows;
    this.columns = columns;
  }

  /** Wraps any number of rows of the given width, without copying them. */
  public static SparseMatrix of(SparseVector[] rows, int columns) {
    for (int i = 0; i < rows.length; i++) {
      if (rows[i].size() != columns) {
        throw new InputException(
            "row %d has %d values, but %d are expected".formatted(i + 1, rows[i].size(), columns));
      }
    }
    return new SparseMatrix(rows, columns);
  }

  /** The rows that a function gives for each number from 0, in order. They are not copied. */
  public static SparseMatrix of(int count, int columns, IntFunction<SparseVector> row) {
    return of(IntStream.range(0, count).mapToObj(row).toArray(SparseVector[]::new), columns);
  }

  /** One row. */
  public SparseVector row(int row) {
    return rows[row];
  }

  /** The number of nonzeros in all rows. */
  public long nonzeros() {
    return Arrays.stream(rows).mapToLong(SparseVector::nonzeros).sum();
  }

  /** A new matrix whose rows are this one's columns. */
  public SparseMatrix transposed() {
    int[] left = new int[columns];
    for (SparseVector row : rows) {
      for (int k : row.indices()) {
        left[k]++;
      }
    }
    SparseVector empty = new SparseVector(rows.length, 0);
    SparseVector[] turned = new SparseVector[columns];
    Arrays.setAll(turned, k -> left[k] == 0 ? empty : new SparseVector(rows.length, left[k]));
    for (int i = rows.length - 1; i >= 0; i--) {
      for (int e = 0; e < rows[i].nonzeros(); e++) {
        int k = rows[i].indices()[e];
        turned[k].indices()[--left[k]] = i;
        turned[k].values()[left[k]] = rows[i].values()[e];
      }
    }
    return new SparseMatrix(turned, rows.length);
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
    rows[row].copyTo(into);
  }

  @Override
  public SparseMatrix select(int[] chosen) {
    return new SparseMatrix(
        Arrays.stream(chosen).mapToObj(i -> rows[i]).toArray(SparseVector[]::new), columns);
  }

  @Override
  public SparseMatrix slice(int from, int to) {
    Objects.checkFromToIndex(from, to, rows.length);
    return new SparseMatrix(Arrays.copyOfRange(rows, from, to), columns);
  }

  @Override
  public DenseMatrix toDense() {
    return DenseMatrix.of(rows.length, columns, i -> rows[i].toArray());
  }

  @Override
  public SparseMatrix toSparse() {
    return this;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SparseMatrix that
        && columns == that.columns
        && Arrays.equals(rows, that.rows);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(rows);
  }

  @Override
  public String toString() {
    return "sparse " + rows.length + " x " + columns;
  }
}
