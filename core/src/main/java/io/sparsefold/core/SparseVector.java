package io.sparsefold.core;

import java.util.Arrays;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** A row that stores only its nonzeros, by rising index. */
public final class SparseVector {
  private final int size;
  private final int[] indices;
  private final float[] values;

  private SparseVector(int size, int[] indices, float[] values) {
    this.size = size;
    this.indices = indices;
    this.values = values;
  }

  /** Room for so many nonzeros. */
  SparseVector(int size, int nonzeros) {
    this(size, new int[nonzeros], new float[nonzeros]);
  }

  /** Wraps strictly rising indices and their nonzero values, without copying them. */
  public static SparseVector of(int size, int[] indices, float[] values) {
    if (indices.length != values.length) {
      throw new InputException(
          "a sparse row has %d indices but %d values".formatted(indices.length, values.length));
    }
    int previous = -1;
    for (int index : indices) {
      if (index <= previous || index >= size) {
        throw new InputException(
            "a sparse row's indices must rise and stay below %d, but one is %d"
                .formatted(size, index));
      }
      previous = index;
    }
    return new SparseVector(size, indices, values);
  }

  /** The nonzeros of a dense row. */
  public static SparseVector of(float[] dense) {
    int count = 0;
    for (float value : dense) {
      count += value != 0 ? 1 : 0;
    }
    int[] indices = new int[count];
    float[] values = new float[count];
    for (int k = 0, i = 0; i < count; k++) {
      indices[i] = k;
      values[i] = dense[k];
      i += dense[k] != 0 ? 1 : 0;
    }
    return new SparseVector(dense.length, indices, values);
  }

  /** The width, zeros included. */
  public int size() {
    return size;
  }

  /** The number of stored values. */
  public int nonzeros() {
    return indices.length;
  }

  /** Where the nonzeros are: the vector's own array, not to be changed. */
  public int[] indices() {
    return indices;
  }

  /** The nonzeros: the vector's own array, not to be changed. */
  public float[] values() {
    return values;
  }

  /** The value at an index, zero or not. */
  public float get(int index) {
    int at = Arrays.binarySearch(indices, Objects.checkIndex(index, size));
    return at < 0 ? 0 : values[at];
  }

  /** The inner product with a dense row. */
  public double dot(float[] dense) {
    double sum = 0;
    for (int i = 0; i < indices.length; i++) {
      sum += (double) values[i] * dense[indices[i]];
    }
    return sum;
  }

  /** The inner product with another sparse row. */
  public double dot(SparseVector other) {
    double sum = 0;
    for (int i = 0, j = 0; i < indices.length && j < other.indices.length; ) {
      if (indices[i] < other.indices[j]) {
        i++;
      } else if (indices[i] > other.indices[j]) {
        j++;
      } else {
        sum += (double) values[i++] * other.values[j++];
      }
    }
    return sum;
  }

  /** Writes the row, zeros included, to the first {@link #size} places of an array. */
  public void copyTo(float[] dense) {
    Arrays.fill(dense, 0, size, 0);
    for (int i = 0; i < indices.length; i++) {
      dense[indices[i]] = values[i];
    }
  }

  /** The row as a new dense array. */
  public float[] toArray() {
    float[] dense = new float[size];
    copyTo(dense);
    return dense;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SparseVector that
        && size == that.size
        && Arrays.equals(indices, that.indices)
        && Arrays.equals(values, that.values);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(indices) + Arrays.hashCode(values);
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(", ", "{", "} of " + size);
    for (int i = 0; i < indices.length; i++) {
      text.add(indices[i] + ": " + values[i]);
    }
    return text.toString();
  }
}
