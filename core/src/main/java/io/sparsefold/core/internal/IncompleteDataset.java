package io.sparsefold.core.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Missing;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Rows whose gaps are NaN. It hands on those that have any, or leaves them out and counts them. */
public final class IncompleteDataset implements Dataset {
  private static final int ROWS_SHOWN = 5;

  private final Dataset source;
  private final Missing missing;

  /** The columns that a model leaves out, where a gap does not count. */
  private final List<Integer> unused;

  private final Listener listener;
  private final SkippedRows skips;

  /** What all views of some rows share. */
  private static final class SkippedRows {
    /** The rows that the latest pass has skipped. */
    BitSet skipped = new BitSet();

    /** Those of the latest warning. */
    BitSet reported = new BitSet();
  }

  /** The rows that this view keeps; −1 until it has made a pass. */
  private long kept = -1;

  private BitSet skipped = new BitSet();

  /** The listener is warned of skipped rows. */
  public IncompleteDataset(Dataset source, Missing missing, Listener listener) {
    this(source, missing, List.of(), listener, new SkippedRows());
  }

  private IncompleteDataset(
      Dataset source, Missing missing, List<Integer> unused, Listener listener, SkippedRows skips) {
    this.source = source;
    this.missing = missing;
    this.unused = unused;
    this.listener = listener;
    this.skips = skips;
  }

  @Override
  public void forEachBatch(int size, Consumer<Batch> consumer) {
    if (missing != Missing.SKIP) {
      source.forEachBatch(size, consumer);
      return;
    }
    List<Integer> ignored = new ArrayList<>(unused);
    ignored.addAll(ignoredColumns());
    BitSet found = new BitSet();
    skips.skipped = found;
    List<Batch> held = new ArrayList<>();
    long[] seen = {0};
    source.forEachBatch(
        size,
        batch -> {
          for (int i = 0; i < batch.size(); i++, seen[0]++) {
            if (Gaps.in(batch.rows(), i, ignored)) {
              found.set(Math.toIntExact(seen[0]));
            } else {
              held.add(batch.slice(i, i + 1));
            }
            if (held.size() == size) {
              consumer.accept(Batches.join(held, columns()));
              held.clear();
            }
          }
        });
    if (!held.isEmpty()) {
      consumer.accept(Batches.join(held, columns()));
    }
    report(found, seen[0]);
  }

  private void report(BitSet found, long rows) {
    int count = found.cardinality();
    if (count > 0 && count == rows) {
      throw new InputException(
          Locations.at(
              name(),
              "every row has gaps, so `missing=skip` leaves none: use `missing=mask`, or `ignore` a column that is always empty"));
    }
    if (count > 0 && !found.equals(skips.reported)) {
      String first =
          found.stream()
              .limit(ROWS_SHOWN)
              .mapToObj(i -> "" + (i + 1L))
              .collect(Collectors.joining(", "));
      listener.warning(
          Locations.at(
              name(),
              "skipped %d of the %d rows for their gaps: row%s %s%s"
                  .formatted(
                      count,
                      rows,
                      count > 1 ? "s" : "",
                      first,
                      count > ROWS_SHOWN ? ", ..." : "")));
    }
    kept = rows - count;
    skipped = found;
    skips.reported = found;
  }

  @Override
  public List<String> labels() {
    List<String> all = source.labels();
    if (missing == Missing.SKIP && kept < 0) {
      forEachBatch(Batches.rowsFor(this), batch -> {});
    }
    return IntStream.range(0, all.size()).filter(i -> !skipped.get(i)).mapToObj(all::get).toList();
  }

  @Override
  public OptionalLong knownRows() {
    if (missing != Missing.SKIP) {
      return source.knownRows();
    }
    return kept < 0 ? OptionalLong.empty() : OptionalLong.of(kept);
  }

  @Override
  public Missing missing() {
    return missing;
  }

  @Override
  public Dataset withMissing(Missing changed) {
    return changed == missing
        ? this
        : new IncompleteDataset(source, changed, unused, listener, skips);
  }

  @Override
  public BitSet skippedRows() {
    return (BitSet) skips.skipped.clone();
  }

  @Override
  public Dataset ignoring(List<String> columns) {
    return columns.isEmpty()
        ? this
        : new IncompleteDataset(source.ignoring(columns), missing, unused, listener, skips);
  }

  @Override
  public Dataset matching(int width, List<String> names, List<Integer> ignored, int patch) {
    return new IncompleteDataset(
        source.matching(width, names, ignored, patch), missing, ignored, listener, skips);
  }

  @Override
  public int columns() {
    return source.columns();
  }

  @Override
  public String name() {
    return source.name();
  }

  @Override
  public List<Path> files() {
    return source.files();
  }

  @Override
  public List<String> columnNames() {
    return source.columnNames();
  }

  @Override
  public List<Integer> rowShape() {
    return source.rowShape();
  }

  @Override
  public boolean isSparse() {
    return source.isSparse();
  }

  @Override
  public Optional<String> idColumn() {
    return source.idColumn();
  }

  @Override
  public boolean hasLabels() {
    return source.hasLabels();
  }

  @Override
  public List<Integer> ignoredColumns() {
    return source.ignoredColumns();
  }

  @Override
  public int patch() {
    return source.patch();
  }

  @Override
  public Optional<Table> table() {
    return source
        .table()
        .map(
            table ->
                new Table(
                    new IncompleteDataset(table.rows(), missing, unused, listener, skips),
                    table.names(),
                    table.places()));
  }

  @Override
  public void close() {
    source.close();
  }

  @Override
  public String toString() {
    return source.toString();
  }
}
