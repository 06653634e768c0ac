package io.sparsefold.encoder.internal.nd4j;

import java.util.Map;
import java.util.Objects;
import org.nd4j.linalg.api.ndarray.INDArray;

/** A layer's parameters, or their gradients, by name. */
record ParameterBlocks(Map<String, INDArray> views) {
  INDArray get(String name) {
    return Objects.requireNonNull(views.get(name), name);
  }

  /** Adds the sum of an array to one value. */
  void addSum(String name, int row, int column, INDArray terms) {
    INDArray block = get(name);
    block.putScalar(row, column, block.getDouble(row, column) + terms.sumNumber().doubleValue());
  }
}
