package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.internal.Limits;
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.RowSink;
import io.sparsefold.data.internal.read.RowSink.Visitor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The arrays that {@code scipy.sparse.save_npz} writes, in any of its five layouts. */
record ScipyMatrix(Map<String, StoredArray> parts) {
  private static final Set<String> NAMES =
      Set.of("format", "shape", "data", "indices", "indptr", "row", "col", "offsets", "_is_array");

  /** Most of the names suffice, so that a damaged matrix is not mistaken for loose arrays. */
  static boolean isAmong(Map<String, StoredArray> arrays) {
    long known = arrays.keySet().stream().filter(NAMES::contains).count();
    return known >= 3 && known >= arrays.size() - 1;
  }

  StoredArray array() throws IOException {
    double[] sizes = all("shape");
    List<Long> shape = Arrays.stream(sizes).mapToObj(Math::round).toList();
    Variable entry = new Variable("", "sparse " + part("data").entry().type(), shape);
    String layout = String.join("", part("format").texts());
    if (shape.size() != 2 || Collections.min(shape) < 0 || !layout.matches("cs[rc]|coo|bsr|dia")) {
      return new StoredArray.Unreadable(
          entry, "has a layout that cannot be read; save it as a CSR matrix");
    } else if (!part("data").isNumeric()) {
      return new StoredArray.Other(entry, null);
    }
    return switch (layout) {
      case "coo" -> SparseArray.scattered(entry, this::coordinates);
      case "bsr" -> SparseArray.scattered(entry, this::blocks);
      case "dia" ->
          SparseArray.scattered(entry, to -> diagonals((int) sizes[0], (int) sizes[1], to));
      default ->
          SparseArray.compressed(
              entry, layout.equals("csr"), List.of(part("data"), part("indices"), part("indptr")));
    };
  }

  private void coordinates(Visitor to) throws IOException {
    double[] rows = all("row");
    double[] columns = all("col");
    double[] values = all("data");
    IntStream.range(0, values.length).forEach(k -> to.visit(rows[k], columns[k], values[k]));
  }

  private double[] all(String name) throws IOException {
    Limits.requireHeap(40 * part(name).size(), "the sparse matrix", "save it as CSR");
    return part(name).values().apply((int) part(name).size());
  }

  private void blocks(Visitor to) throws IOException {
    double[] starts = all("indptr");
    double[] columns = all("indices");
    List<float[]> blocks = slices();
    int width = Math.toIntExact(part("data").entry().shape().get(2));
    for (int i = 0, k = 0; i + 1 < starts.length; i++) {
      for (; k < starts[i + 1]; k++) {
        float[] block = blocks.get(k);
        for (int j = 0; j < block.length; j++) {
          int row = i * (block.length / width) + j / width;
          to.visit(row, columns[k] * width + j % width, block[j]);
        }
      }
    }
  }

  private void diagonals(int height, int width, Visitor to) throws IOException {
    IntFunction<double[]> offsets = part("offsets").values();
    for (float[] diagonal : slices()) {
      double offset = offsets.apply(1)[0];
      double end = Math.min(Math.min(width, diagonal.length), height + offset);
      for (int j = (int) Math.max(0, offset); j < end; j++) {
        to.visit(j - offset, j, diagonal[j]);
      }
    }
  }

  private List<float[]> slices() throws IOException {
    List<float[]> slices = new ArrayList<>();
    RowSet data = part("data").rows(false);
    data.run(new RowSink(data.columns(), row -> slices.add(row.values())));
    return slices;
  }

  private StoredArray part(String name) throws IOException {
    StoredArray part = parts.get(name);
    if (part == null) {
      throw new IOException("its sparse matrix lacks the array " + name);
    }
    return part;
  }
}
