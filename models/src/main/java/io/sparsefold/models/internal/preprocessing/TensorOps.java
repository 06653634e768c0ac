package io.sparsefold.models.internal.preprocessing;

/**
 * The operations of a computation graph, in which a {@link Step} writes itself for export. Tensors
 * are known by name, and those of unequal shape are broadcast.
 */
public interface TensorOps {
  /** A vector. */
  String constant(float[] vector);

  /** An elementwise operator, by its name in ONNX. */
  String elementwise(String operator, String a, String b);

  /** A reduction of each row to one value, by its name in ONNX. */
  String reduce(String operator, String rows);

  /** The chosen columns. */
  String gather(String rows, int[] columns);

  /** The inner product of each row with each row of a matrix. */
  String project(String rows, float[][] matrix);
}
