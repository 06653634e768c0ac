package io.sparsefold.models;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.models.internal.PreprocessingEncoder;

/**
 * Turns raw rows into sparse codes. An encoder is immutable and thread-safe, and applies its
 * model's preprocessing itself. A row of the wrong width, or with a value that is not finite, gets
 * an {@link io.sparsefold.core.InputException}.
 *
 * <p>Sparsefold implements this interface, and may add methods to it.
 */
public interface Encoder {
  /** The width of a raw row. */
  int inputWidth();

  /** The width of a code. */
  int atoms();

  /** The code of one row. */
  default SparseVector encode(float[] row) {
    return encode(new float[][] {row}).row(0);
  }

  /** The code of one sparse row. */
  default SparseVector encode(SparseVector row) {
    return encode(SparseMatrix.of(new SparseVector[] {row}, row.size())).row(0);
  }

  /** The codes of a batch. */
  default SparseMatrix encode(float[][] rows) {
    return encode(DenseMatrix.of(rows));
  }

  /** The codes of a dense or sparse batch. */
  SparseMatrix encode(Matrix rows);

  /**
   * Writes the code of one row, zeros included, to an array of {@link #atoms} values. A learned
   * encoder without neighbours allocates nothing here.
   */
  default void encode(float[] row, float[] code) {
    encode(new float[][] {row}, new float[][] {code});
  }

  /** As {@link #encode(float[], float[])}, for a batch. */
  default void encode(float[][] rows, float[][] codes) {
    PreprocessingEncoder.requireRoom(rows, codes, atoms());
    SparseMatrix sparse = encode(rows);
    for (int i = 0; i < rows.length; i++) {
      sparse.copyRow(i, codes[i]);
    }
  }

  /** An encoder that spreads each batch over this many threads, not only the caller's. */
  Encoder withThreads(int threads);
}
