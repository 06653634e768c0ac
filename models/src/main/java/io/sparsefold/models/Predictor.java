package io.sparsefold.models;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import java.util.List;

/**
 * Gives raw rows the classes or clusters that a model was saved with. It is immutable and
 * thread-safe, and a row's prediction does not depend on the other rows.
 *
 * <pre>{@code
 * Predictor predictor = Model.load(Path.of("digits.sfm")).predictor();
 * String digit = predictor.predict(pixels).label();
 * }</pre>
 *
 * <p>Sparsefold implements this interface, and may add methods to it.
 */
public interface Predictor {
  /** The labels that it can predict. Clusters are {@code 0}, {@code 1} and so on. */
  List<String> labels();

  /**
   * Predicts one row.
   *
   * @throws io.sparsefold.core.InputException if it has the wrong width, or is not finite
   */
  default Prediction predict(float[] row) {
    return predict(DenseMatrix.of(new float[][] {row})).get(0);
  }

  /** Predicts dense or sparse rows, on the calling thread. */
  List<Prediction> predict(Matrix rows);
}
