package io.sparsefold.data.internal.parquet;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.data.internal.read.Batch;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.Cursor;
import io.sparsefold.data.internal.read.Selection;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.parquet.format.RowGroup;
import org.jspecify.annotations.Nullable;

/** One pass over chosen columns of a Parquet file. It holds one page of each at a time. */
final class ParquetRows implements Cursor {
  private final FileChannel file;
  private final List<ParquetColumn> leaves;
  private final Iterator<RowGroup> groups;
  private final Selection selection;
  private final boolean listed;
  private List<ParquetColumnReader> features = List.of();
  private @Nullable ParquetColumnReader ids;
  private long leftInGroup;
  private long done;

  /** Of a row; for lists, unknown until the first is read. */
  private int width;

  ParquetRows(
      FileChannel file, List<ParquetColumn> leaves, List<RowGroup> groups, Selection selection) {
    this.file = file;
    this.leaves = leaves;
    this.groups = groups.iterator();
    this.selection = selection;
    listed = selection.features().stream().anyMatch(column -> column.kind() == Column.Kind.LIST);
    width = listed ? 0 : selection.features().size();
  }

  @Override
  public @Nullable Batch next() {
    while (leftInGroup <= 0) {
      if (!groups.hasNext()) {
        return null;
      }
      RowGroup group = groups.next();
      leftInGroup = group.getNum_rows();
      if (leftInGroup > 0) {
        features =
            selection.features().stream()
                .filter(Column::isPresent)
                .map(column -> open(group, column))
                .toList();
        ids = selection.id() == null ? null : open(group, selection.id());
      }
    }
    int count = listed && done == 0 ? 1 : (int) Math.min(leftInGroup, Cursor.rowsFor(width));
    float[][] rows = listed ? lists(count) : columns(count);
    List<String> texts = new ArrayList<>();
    for (int i = 0; ids != null && i < count; i++) {
      texts.add(ids.text(done + i + 1));
    }
    done += count;
    leftInGroup -= count;
    return new Batch(DenseMatrix.of(rows, width), texts);
  }

  private ParquetColumnReader open(RowGroup group, Column column) {
    return new ParquetColumnReader(
        leaves.get(column.index()),
        new Pages(file, group.getColumns().get(column.index()).getMeta_data()));
  }

  private float[][] columns(int count) {
    float[][] rows = new float[count][width];
    Iterator<ParquetColumnReader> present = features.iterator();
    for (int j = 0; j < width; j++) {
      if (selection.features().get(j).isPresent()) {
        ParquetColumnReader values = present.next();
        boolean ignored = selection.ignored().contains(j);
        for (int i = 0; i < count; i++) {
          rows[i][j] = ignored && values.skipGap() ? 0 : values.number(done + i + 1);
        }
      }
    }
    return rows;
  }

  private float[][] lists(int count) {
    float[][] rows = new float[count][];
    for (int i = 0; i < count; i++) {
      rows[i] = features.get(0).list(done + i + 1);
      width = width == 0 ? rows[i].length : width;
      if (rows[i].length != width) {
        throw new InputException(
            "row %d has a list of %d values, but the first has %d; give all the same length"
                .formatted(done + i + 1, rows[i].length, width));
      }
    }
    return rows;
  }
}
