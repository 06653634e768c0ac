package io.sparsefold.data.internal;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.Input;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.Selection;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** The rows that one file gives to a {@link FileDataset}, checked to be there and to be finite. */
record FileRows(DataSpec spec, OpenFile file, RowSet rows, ReadOptions options) {
  static FileRows of(DataSpec spec, OpenFile file, ReadOptions options) {
    if (options.patch() > 0 && !file.isImages()) {
      throw new InputException(
          spec
              + ": `patch` cuts images, but this is %s: leave it out, or give images"
                  .formatted(file.format()));
    }
    RowSet rows = file.input().guard(() -> file.data().rows(spec.name(), options));
    if (rows.rows() == 0 || rows.columns() == 0) {
      throw new InputException(spec + ": it is empty: it has no rows of numbers");
    }
    if (options.labels() != null && rows.table() == null && !file.has(options.labels(), options)) {
      file.labels(options.labels(), options); // It fails if the name means nothing.
    }
    return new FileRows(spec, file, rows, options);
  }

  /** Fails unless the rows have a width, or can be given it. */
  void requireWidth(int width, String whose) {
    boolean padded = rows.storage() == RowSet.Storage.OPEN_ENDED && rows.columns() < width;
    if (rows.columns() == width || padded) {
      return;
    }
    String cure = "check the file, or if its samples are in columns, add `transpose`";
    if (options.transpose()) {
      cure = "check the file, or leave out `transpose`";
    } else if (rows.rows() == width) {
      cure = "its samples seem to be in columns, so add `transpose`";
    } else if (rows.columns() == width + 1) {
      cure =
          "if one column holds labels or ids, say which; if samples are in columns, add `transpose`";
    }
    throw new InputException(
        "%s: its rows have %d values, but %s %d; %s"
            .formatted(spec, rows.columns(), whose, width, cure));
  }

  /**
   * Makes one pass. A value that is not finite is made 0 in an ignored place, and else refused
   * unless it is an allowed gap.
   *
   * @return the fault, if any, that only all the rows show
   */
  Optional<String> forEach(Set<Integer> ignored, Consumer<Batch> consumer) {
    Input input = file.input();
    boolean dense = rows.storage() == RowSet.Storage.DENSE;
    MissingMarks marks =
        new MissingMarks(
            options.missingValues(), dense && rows.table() != null ? rows.columns() : 0);
    Cursor cursor = input.guard(rows.pass()::start);
    try {
      long done = 0;
      for (Optional<Batch> next = next(cursor); next.isPresent(); next = next(cursor)) {
        requireFinite(next.get().rows(), marks, ignored, done);
        done += next.get().size();
        consumer.accept(next.get());
      }
      Optional<String> loss =
          Optional.ofNullable(cursor.rounding()).flatMap(check -> check.loss(ignored, this::place));
      if (options.describing()) {
        loss.ifPresent(input::warning);
      }
      return cursor
          .doubt()
          .or(() -> marks.doubt(ignored, this::place))
          .or(() -> options.describing() ? Optional.empty() : loss)
          .map(fault -> input.name() + ": " + fault);
    } finally {
      input.guard(
          () -> {
            cursor.close();
            return cursor;
          });
    }
  }

  /** What messages call a place in a row: the file's own column, if it is a table's. */
  private String place(int position) {
    Selection table = rows.byColumn();
    return table != null ? table.features().get(position).place() : "column " + (position + 1);
  }

  private Optional<Batch> next(Cursor cursor) {
    return file.input().guard(() -> Optional.ofNullable(cursor.next()));
  }

  private void requireFinite(Matrix batch, MissingMarks marks, Set<Integer> ignored, long before) {
    for (int i = 0; i < batch.rows(); i++) {
      float[] values =
          batch instanceof DenseMatrix dense ? dense.row(i) : batch.toSparse().row(i).values();
      marks.apply(values);
      if (Float.isFinite(Kernels.dot(values, values, values.length))) {
        continue;
      }
      for (int k = 0; k < values.length; k++) {
        if (Float.isFinite(values[k])) {
          continue;
        }
        int column = batch instanceof DenseMatrix ? k : batch.toSparse().row(i).indices()[k];
        if (ignored.contains(column)) {
          values[k] = 0;
        } else if (!(options.gaps() && Float.isNaN(values[k]))) {
          throw new InputException(
              "%s: row %d, column %d is %s"
                  .formatted(
                      spec,
                      before + i + 1,
                      column + 1,
                      Float.isNaN(values[k])
                          ? (options.missingValues().isEmpty() ? "NaN; " : "a gap; ") + Gaps.CURE
                          : "infinite, or too large for float32; correct it, or remove the row"));
        }
      }
    }
  }
}
