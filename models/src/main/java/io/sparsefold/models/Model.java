package io.sparsefold.models;

import io.sparsefold.core.SparseVector;
import io.sparsefold.models.internal.file.ModelReader;
import java.nio.file.Path;

/**
 * A dictionary with its settings and preprocessing and, once trained, its encoder. It is immutable.
 *
 * <pre>{@code
 * Encoder encoder = Model.load(Path.of("digits.sfm")).encoder();
 * SparseVector code = encoder.encode(pixels);
 * }</pre>
 *
 * <p>Sparsefold implements this interface, and may add methods to it.
 */
public interface Model {
  /**
   * Reads a {@code .sfm} file.
   *
   * @throws io.sparsefold.core.InputException if it is missing, damaged or of a newer format
   */
  static Model load(Path file) {
    return ModelReader.read(file);
  }

  /**
   * Writes a {@code .sfm} file. An existing file stays whole until the new one is complete.
   *
   * @throws io.sparsefold.core.InputException if it cannot be written
   */
  void save(Path file);

  /** What the true codes minimise. */
  Method method();

  /** The weight of the ℓ1 term. */
  double lambda();

  /** The weight of the graph term. */
  double gamma();

  /** The width of a raw row. */
  int inputWidth();

  /** The number of atoms, which is the width of a code. */
  int atoms();

  /** A copy of the atoms, one to a row, in the space of preprocessed rows. */
  float[][] dictionary();

  /** Whether an encoder has been trained. */
  boolean hasEncoder();

  /**
   * The learned encoder. Making one takes time, so keep it.
   *
   * @throws io.sparsefold.core.InputException if none has been trained
   */
  Encoder encoder();

  /** The row that a code stands for, in the units of the raw row that was encoded. */
  float[] reconstruct(float[] row, SparseVector code);

  /**
   * This model without its training rows.
   *
   * @throws io.sparsefold.core.InputException if it cannot encode without them
   */
  Model slim();
}
