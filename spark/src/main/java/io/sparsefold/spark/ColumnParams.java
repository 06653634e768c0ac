package io.sparsefold.spark;

import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;

/** The columns that a sparse coding stage reads and writes. */
public interface ColumnParams extends Params {
  /** The raw rows: vectors, or arrays of numbers. By default it is {@code features}. */
  default Param<String> inputCol() {
    return new Param<>(this, "inputCol", "the raw rows: vectors, or arrays of numbers");
  }

  /** The codes, as sparse vectors. By default it is {@code code}. */
  default Param<String> outputCol() {
    return new Param<>(this, "outputCol", "the codes, as sparse vectors");
  }
}
