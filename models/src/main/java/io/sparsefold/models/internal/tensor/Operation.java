package io.sparsefold.models.internal.tensor;

/** All that a backend must compute. Elementwise operands broadcast along an axis of length 1. */
public enum Operation {
  /** A matrix that each run is given. */
  INPUT,
  /** {@link Tensor#values}, row by row. */
  CONSTANT,
  /** {@link Tensor#number}, which each run asks for anew and passes as an argument. */
  NUMBER,
  ADD,
  SUBTRACT,
  MULTIPLY,
  DIVIDE,
  MIN,
  MAX,
  ABS,
  SIGN,
  /** 1 above zero, and else 0. */
  POSITIVE,
  SQRT,
  EXP,
  LOG,
  /** The matrix product ab. */
  PRODUCT,
  /** abᵀ. */
  PRODUCT_NT,
  /** aᵀb. */
  PRODUCT_TN,
  /** The sum of the elementwise product. */
  DOT,
  /** The sum of the other operands, each times its value in the first. Only an export has it. */
  MIX,
  /** The sums of the rows if the result is a column, and else those of the columns. */
  SUM,
  /** Each row's largest value. */
  LARGEST,
  /** Each row's mean. An export sums it in double, as the runtime does. */
  MEAN,
  /** Each row's Euclidean length, summed as the mean is. */
  LENGTH,
  /** The same values, row by row, in the result's shape. */
  RESHAPE,
  /** The columns from the one of {@link Tensor#indices} on. */
  SLICE,
  /** The columns at {@link Tensor#indices}. */
  GATHER,
  /** Rows, end to end. */
  JOIN
}
