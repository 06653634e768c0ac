package io.sparsefold.spark;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;

/**
 * What both stages have: the columns that they read and write, and where training rows are saved.
 */
public interface ColumnParams extends Params {
  /** The raw rows: vectors, or arrays of numbers. By default it is {@code features}. */
  default Param<String> inputCol() {
    return new Param<>(this, "inputCol", "the raw rows: vectors, or arrays of numbers");
  }

  /** The codes, as sparse vectors. By default it is {@code code}. */
  default Param<String> outputCol() {
    return new Param<>(this, "outputCol", "the codes, as sparse vectors");
  }

  /**
   * Whether a graph's training rows are saved inside the model, and not beside it; false by
   * default.
   */
  default BooleanParam keepRows() {
    return new BooleanParam(
        this,
        "keepRows",
        "whether a graph's training rows are saved inside the model, and not beside it");
  }
}
