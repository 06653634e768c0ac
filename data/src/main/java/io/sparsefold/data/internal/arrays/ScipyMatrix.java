package io.sparsefold.data.internal.arrays;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.RowSink;
import io.sparsefold.data.internal.read.RowSink.Visitor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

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
    double[] shape = numbers("shape").values();
    if (shape.length != 2) {
      throw new InputException("its sparse array has " + shape.length + " axes, but 2 are needed");
    }
    long height = (long) shape[0];
    long width = (long) shape[1];
    if (!part("data").isNumeric()) {
      return OtherArray.of(
          "", "sparse " + part("data").entry().type(), List.of(height, width), null);
    }
    String type = part("data").entry().type();
    String layout = String.join("", part("format").texts());
    return switch (layout) {
      case "csr", "csc" ->
          new CompressedArray(
              "",
              height,
              width,
              layout.equals("csr"),
              numbers("indptr"),
              numbers("indices"),
              numbers("data"));
      case "coo" -> new ScatteredArray("", type, height, width, this::coordinates);
      case "bsr" -> new ScatteredArray("", type, height, width, this::blocks);
      case "dia" -> new ScatteredArray("", type, height, width, to -> diagonals(height, width, to));
      default ->
          throw new InputException(
              "its sparse layout %s is unknown; save it as CSR"
                  .formatted(MessageText.quote(layout)));
    };
  }

  private void coordinates(Visitor visitor) throws IOException {
    long count = (long) part("data").size();
    for (long at = 0; at < count; at += DenseArray.PIECE) {
      int piece = (int) Math.min(DenseArray.PIECE, count - at);
      double[] rows = numbers("row").values(at, piece);
      double[] columns = numbers("col").values(at, piece);
      double[] values = numbers("data").values(at, piece);
      for (int k = 0; k < piece; k++) {
        visitor.visit((long) rows[k], (long) columns[k], values[k]);
      }
    }
  }

  private void blocks(Visitor visitor) throws IOException {
    double[] starts = numbers("indptr").values();
    double[] indices = numbers("indices").values();
    long height = part("data").entry().shape().get(1);
    long width = part("data").entry().shape().get(2);
    List<float[]> blocks = dataSlices();
    for (int i = 0; i + 1 < starts.length; i++) {
      for (int k = (int) starts[i]; k < starts[i + 1]; k++) {
        float[] block = blocks.get(k);
        for (int j = 0; j < block.length; j++) {
          visitor.visit(i * height + j / width, ((long) indices[k]) * width + j % width, block[j]);
        }
      }
    }
  }

  private void diagonals(long height, long width, Visitor visitor) throws IOException {
    double[] offsets = numbers("offsets").values();
    List<float[]> diagonals = dataSlices();
    for (int k = 0; k < offsets.length; k++) {
      for (int column = 0; column < Math.min(width, diagonals.get(k).length); column++) {
        long row = column - (long) offsets[k];
        if (row >= 0 && row < height) {
          visitor.visit(row, column, diagonals.get(k)[column]);
        }
      }
    }
  }

  private List<float[]> dataSlices() throws IOException {
    List<float[]> slices = new ArrayList<>();
    RowSet data = numbers("data").rows(false);
    data.run(new RowSink(data.columns(), row -> slices.add(row.values())));
    return slices;
  }

  private DenseArray numbers(String name) {
    if (part(name) instanceof DenseArray numbers) {
      return numbers;
    }
    throw new InputException("the " + name + " of its sparse matrix are not numbers");
  }

  private StoredArray part(String name) {
    StoredArray part = parts.get(name);
    if (part == null) {
      throw new InputException(
          "its sparse matrix lacks the array " + name + "; save it with scipy.sparse.save_npz");
    }
    return part;
  }
}
