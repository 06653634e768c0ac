package io.sparsefold.data.internal.arrays;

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
import java.util.PrimitiveIterator;
import java.util.Set;
import org.apache.commons.io.function.IOTriConsumer;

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
    List<Long> shape = part("shape").values().mapToObj(size -> (long) size).toList();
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
      case "dia" -> SparseArray.scattered(entry, to -> diagonals(shape.get(0), shape.get(1), to));
      default ->
          SparseArray.compressed(
              entry, layout.equals("csr"), List.of(part("data"), part("indices"), part("indptr")));
    };
  }

  private void coordinates(Visitor to) throws IOException {
    PrimitiveIterator.OfDouble rows = part("row").values().iterator();
    PrimitiveIterator.OfDouble columns = part("col").values().iterator();
    part("data").values().forEach(value -> to.visit(rows.next(), columns.next(), value));
  }

  private void blocks(Visitor to) throws IOException {
    double[] starts = part("indptr").values().toArray();
    List<Long> shape = part("data").entry().shape();
    long width = shape.get(2);
    forEachSlice(
        "indices",
        (k, column, block) -> {
          // No start is a fraction, so this finds the last row of blocks that starts at or before
          // k.
          long top = (-2L - Arrays.binarySearch(starts, k + 0.5)) * shape.get(1);
          for (int j = 0; j < block.length; j++) {
            to.visit(top + j / width, column * width + j % width, block[j]);
          }
        });
  }

  private void diagonals(long height, long width, Visitor to) throws IOException {
    forEachSlice(
        "offsets",
        (k, offset, diagonal) -> {
          long end = Math.min(Math.min(width, diagonal.length), height + offset);
          for (long j = Math.max(0, offset); j < end; j++) {
            to.visit(j - offset, j, diagonal[(int) j]);
          }
        });
  }

  /** Visits each slice of the values with its number, and with its entry in another array. */
  private void forEachSlice(String places, IOTriConsumer<Integer, Long, float[]> visitor)
      throws IOException {
    double[] found = part(places).values().toArray();
    List<float[]> slices = new ArrayList<>();
    RowSet data = part("data").rows(false);
    data.run(new RowSink(data.columns(), row -> slices.add(row.values())));
    for (int k = 0; k < found.length; k++) {
      visitor.accept(k, (long) found[k], slices.get(k));
    }
  }

  private StoredArray part(String name) throws IOException {
    StoredArray part = parts.get(name);
    if (part == null) {
      throw new IOException("its sparse matrix lacks the array " + name);
    }
    return part;
  }
}
