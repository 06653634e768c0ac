package io.sparsefold.models.internal.preprocessing;

import io.sparsefold.core.SparseVector;
import io.sparsefold.models.internal.preprocessing.StepKind.Parameters;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Drops the given columns, which rise and count from 0. */
public record Ignore(int[] columns) implements Step.SparsityPreserving {
  @Override
  public Parameters parameters() {
    return Parameters.ofColumns(columns);
  }

  @Override
  public boolean fits(int width) {
    IntStream valid = Arrays.stream(columns).filter(c -> c >= 0 && c < width);
    return Arrays.equals(valid.distinct().sorted().toArray(), columns);
  }

  @Override
  public int outputWidth(int width) {
    return width - columns.length;
  }

  @Override
  public void apply(float[] in, int width, float[] out) {
    int from = 0;
    for (int dropped = 0; dropped <= columns.length; dropped++) {
      int to = dropped < columns.length ? columns[dropped] : width;
      System.arraycopy(in, from, out, from - dropped, to - from);
      from = to + 1;
    }
  }

  @Override
  public SparseVector apply(SparseVector row) {
    int[] indices = new int[row.nonzeros()];
    float[] values = new float[row.nonzeros()];
    int count = 0;
    for (int i = 0; i < indices.length; i++) {
      int place = Arrays.binarySearch(columns, row.indices()[i]);
      if (place < 0) {
        indices[count] = row.indices()[i] + place + 1;
        values[count++] = row.values()[i];
      }
    }
    return SparseVector.of(
        outputWidth(row.size()), Arrays.copyOf(indices, count), Arrays.copyOf(values, count));
  }

  @Override
  public float[] undo(float[] approximation, float[] input) {
    float[] row = input.clone();
    for (int column = 0, kept = 0; column < row.length; column++) {
      if (Arrays.binarySearch(columns, column) < 0) {
        row[column] = approximation[kept++];
      }
    }
    return row;
  }

  @Override
  public Tensor dense(Tensor rows) {
    return rows.gather(
        IntStream.range(0, rows.columns).filter(c -> Arrays.binarySearch(columns, c) < 0));
  }
}
