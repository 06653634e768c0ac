package io.sparsefold.data.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.RowSink;
import io.sparsefold.data.internal.read.RowSink.Row;
import io.sparsefold.data.internal.read.Selection;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** The rows that one file gives to a {@link FileDataset}, checked to be right. */
record FileRows(OpenFile file, RowSet rows, ReadOptions options) {
  void requireWidth(int width, String whose) {
    String cure = "check the file, or if its samples are in columns, add `transpose`";
    if (options.transpose) {
      cure = "check the file, or leave out `transpose`";
    } else if (rows.rows() == width) {
      cure = "its samples seem to be in columns, so add `transpose`";
    } else if (rows.columns() == width + 1) {
      cure =
          "if one column holds labels or ids, say which; if samples are columns, add `transpose`";
    }
    if (rows.columns() != width) {
      throw new InputException(
          "%s: its rows have %d values, but %s %d; %s"
              .formatted(file.spec(), rows.columns(), whose, width, cure));
    }
  }

  /** The keys of its columns that are no features. */
  List<String> aside() {
    return rows.table() == null
        ? List.of()
        : rows.table().aside().stream().map(Column::key).toList();
  }

  /** Makes one pass, and returns the faults that only all the rows show. */
  List<String> forEach(Set<Integer> ignored, Consumer<Row> consumer) {
    int width = rows.columns();
    MissingMarks marks =
        new MissingMarks(options.missingValues, !rows.sparse() && rows.table() != null ? width : 0);
    long[] done = {0};
    Consumer<Row> checked =
        read -> {
          Row row =
              rows.sparse() ? read : new Row(read.dense(width), null, read.id(), read.cells());
          marks.apply(row.values());
          requireFinite(row, ++done[0], ignored);
          consumer.accept(row);
        };
    RowSink sink = file.input().guard(() -> rows.run(new RowSink(width, checked)));
    marks.doubt(ignored, this::place).ifPresent(sink.doubts::add);
    sink.rounding.loss(ignored, this::place).ifPresent(sink.doubts::add);
    return sink.doubts.stream().map(fault -> file.input().name() + ": " + fault).toList();
  }

  /** What messages call a place in a row: the file's own column, if it is a table's. */
  private String place(int position) {
    Selection table = rows.byColumn();
    return table != null ? table.features().get(position).place() : "column " + (position + 1);
  }

  /**
   * A value that is not finite is made 0 in an ignored place, and else refused unless it is an
   * allowed gap.
   */
  private void requireFinite(Row row, long number, Set<Integer> ignored) {
    float[] values = row.values();
    if (Float.isFinite(Kernels.dot(values, values, values.length))) {
      return;
    }
    for (int k = 0; k < values.length; k++) {
      if (!Float.isFinite(values[k]) && ignored.contains(row.column(k))) {
        values[k] = 0;
      } else if (Float.isInfinite(values[k]) || (Float.isNaN(values[k]) && !options.gaps)) {
        String cause =
            Float.isNaN(values[k])
                ? (options.missingValues.isEmpty() ? "NaN; " : "a gap; ") + Gaps.CURE
                : "infinite, or too large for float32; correct it, or remove the row";
        throw new InputException("row %d, %s is %s".formatted(number, place(row.column(k)), cause));
      }
    }
  }
}
