package io.sparsefold.models;

import io.sparsefold.core.SparseVector;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.models.internal.file.ModelReader;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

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
   * Reads the bytes of a {@code .sfm} file, and leaves the stream open.
   *
   * @throws io.sparsefold.core.InputException if they are damaged or of a newer format
   */
  static Model load(InputStream in) {
    return ModelReader.read(in, "the stream");
  }

  /**
   * Reads a {@code .sfm} file on the class path, found as {@link Class#getResource} finds it.
   *
   * @throws io.sparsefold.core.InputException if it is missing, damaged or of a newer format
   */
  static Model load(Class<?> owner, String resource) {
    return ModelReader.read(owner, resource);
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

  /** The names of a raw row's values, or none if the training data had none. */
  default List<String> columns() {
    return List.of();
  }

  /** The raw columns that preprocessing drops, counted from 0. */
  default List<Integer> ignoredColumns() {
    return List.of();
  }

  /**
   * The steps that prepare a raw row, in order, such as {@code center-row} and {@code unit-length}.
   */
  default List<String> preprocessingSteps() {
    return List.of();
  }

  /**
   * What defines the true codes beside the method, with every choice made: {@code lambda}, {@code
   * gamma}, {@code ridge}, {@code non_negative}, {@code nonzeros}, {@code neighbors}, {@code
   * weights}, {@code bandwidth} and {@code exact_neighbors}.
   */
  default Map<String, Object> settings() {
    return Map.of("lambda", lambda(), "gamma", gamma());
  }

  /** The number of training rows that it holds, as a graph method needs. */
  default int storedRows() {
    return 0;
  }

  /** How the dictionary was made. */
  default Provenance provenance() {
    throw new UnsupportedOperationException("this model does not record how it was made");
  }

  /** The encoder's kind, depth, history and provenance, if one has been trained. */
  default Optional<EncoderInfo> encoderInfo() {
    return Optional.empty();
  }

  /** Whether an encoder has been trained. */
  boolean hasEncoder();

  /**
   * The learned encoder. Making one takes time, so keep it.
   *
   * @throws io.sparsefold.core.InputException if none has been trained
   */
  Encoder encoder();

  /**
   * The predictor of the classes or clusters that the model was saved with. Making one takes time,
   * so keep it.
   *
   * @throws io.sparsefold.core.InputException if there is none, it is stale, or it is of image
   *     files
   */
  default Predictor predictor() {
    return StoredModel.of(this).predictor();
  }

  /** What the predictor is, and whether it is stale; empty if there is none. */
  default Optional<PredictorInfo> predictorInfo() {
    return Optional.empty();
  }

  /** The row that a code stands for, in the units of the raw row that was encoded. */
  float[] reconstruct(float[] row, SparseVector code);

  /**
   * The row that a code alone stands for. It cannot restore what preprocessing took from that one
   * row: its length is taken as 1, and its own mean and the ignored columns as 0.
   */
  default float[] decode(SparseVector code) {
    throw new UnsupportedOperationException("this model cannot decode");
  }

  /**
   * How well a code describes its raw row, beside held-out training rows.
   *
   * @param code from this model's encoder or, if it has none, the exact code
   */
  default RowScore score(float[] row, SparseVector code) {
    throw new UnsupportedOperationException("this model cannot score rows");
  }

  /** The side of the patches that images are cut into for this model, or 0. */
  default int patch() {
    return 0;
  }

  /**
   * This model without its training rows.
   *
   * @throws io.sparsefold.core.InputException if it cannot encode without them
   */
  Model slim();
}
