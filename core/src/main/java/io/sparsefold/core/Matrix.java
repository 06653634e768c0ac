package io.sparsefold.core;

/** Samples, atoms or codes, one to a row. Sparsefold never changes a matrix that it is given. */
public sealed interface Matrix permits DenseMatrix, SparseMatrix {
  /** The number of rows. */
  int rows();

  /** The width of a row. */
  int columns();

  /** Writes a row to the first {@link #columns} places of an array. */
  void copyRow(int row, float[] into);

  /** The given rows, in the given order. They are shared, not copied. */
  Matrix select(int[] rows);

  /** The rows from {@code from} up to, but without, {@code to}. They are shared, not copied. */
  Matrix slice(int from, int to);

  /** The same values with every zero stored. */
  DenseMatrix toDense();

  /** The same values with no zero stored. */
  SparseMatrix toSparse();
}
