package io.sparsefold.data.internal.read;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.ColumnMatcher;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.Limits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Rows that can be passed over any number of times.
 *
 * @param rows their number, or {@link #UNCOUNTED} if only a pass can tell
 * @param table what is taken from a table, if the rows come from one
 * @param shape the sizes that a row was flattened from, or none
 */
public record RowSet(
    long rows,
    int columns,
    boolean sparse,
    @Nullable Selection table,
    List<Integer> shape,
    IOConsumer<RowSink> pass) {
  /** The number of rows of a file that does not state it. */
  public static final long UNCOUNTED = -1;

  /** Rows without a shape, of a width that the file claims. */
  public RowSet(
      long rows,
      double columns,
      boolean sparse,
      @Nullable Selection table,
      IOConsumer<RowSink> pass) {
    this(rows, requireWidth(columns), sparse, table, List.of(), pass);
  }

  /** Returns a width that is within the limit. */
  public static int requireWidth(double width) {
    if (width > Limits.WIDTH) {
      throw new InputException(
          "its rows have %d values, above the limit of %d; if samples are in columns, add `transpose`"
              .formatted((long) width, Limits.WIDTH));
    }
    return (int) width;
  }

  /** The columns of a table that the values of a row are, one for each; or null. */
  public @Nullable Selection byColumn() {
    return table == null || table.isList() ? null : table;
  }

  /** Makes a pass, and returns the sink. */
  public RowSink run(RowSink sink) throws IOException {
    pass.accept(sink);
    if (rows != UNCOUNTED && sink.count() != rows) {
      throw new InputException(
          "it states %d rows, but it has %d; copy or save it again".formatted(rows, sink.count()));
    }
    return sink;
  }

  /** The ids of all rows, which is how a column of labels is read. */
  public List<String> ids() throws IOException {
    List<String> ids = new ArrayList<>();
    run(new RowSink(columns, row -> ids.add(row.id().intern())));
    return ids;
  }

  /** Its columns as rows, held in memory. Lines that have names are matched to the wanted ones. */
  public RowSet transposed(List<String> wanted) throws IOException {
    List<RowSink.Row> all = new ArrayList<>();
    double[] bytes = {0};
    Consumer<RowSink.Row> hold =
        line -> {
          bytes[0] += 20.0 * line.values().length + 64;
          Limits.requireHeap(bytes[0], "transposing what is read so far", "save it as npy");
          all.add(line);
        };
    RowSink read = new RowSink(columns, hold);
    read.rounding.transposed = true;
    run(read);
    List<String> names = all.stream().map(RowSink.Row::id).toList();

    boolean named =
        !wanted.isEmpty() && !names.stream().allMatch(it -> it.isEmpty() || Labels.isNumber(it));
    int[] order =
        named
            ? ColumnMatcher.match(names, wanted, List.of())
            : IntStream.range(0, all.size()).toArray();
    IOConsumer<RowSink.Visitor> turned =
        to -> {
          for (int i = 0; i < order.length; i++) {
            RowSink.Row line = all.get(order[i]);
            for (int k = 0; k < line.values().length; k++) {
              to.visit(line.column(k), i, line.values()[k]);
            }
          }
        };
    return new RowSet(
        columns,
        order.length,
        sparse,
        null,
        sink -> {
          sink.addScattered(columns, turned);
          sink.rounding = read.rounding;
          sink.doubts.addAll(read.doubts);
        });
  }
}
