package io.sparsefold.core.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Missing;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Rows whose gaps are NaN. It hands on those that have any, or leaves them out and counts them. */
public final class IncompleteDataset implements Dataset {
  private final Dataset source;
  private final Missing missing;

  /** The columns that a model leaves out, where a gap does not count. */
  private final List<Integer> unused;

  private final Skips skips;

  /** The rows that this view keeps, once it has made a pass. */
  private OptionalLong kept = OptionalLong.empty();

  private BitSet skipped = new BitSet();

  /** What all views of some rows share: those that the latest pass skipped, and were warned of. */
  private record Skips(BitSet latest, BitSet reported, Listener listener) {}

  /** The listener is warned of skipped rows. */
  public IncompleteDataset(Dataset source, Missing missing, Listener listener) {
    this(source, missing, List.of(), new Skips(new BitSet(), new BitSet(), listener));
  }

  private IncompleteDataset(Dataset source, Missing missing, List<Integer> unused, Skips skips) {
    this.source = source;
    this.missing = missing;
    this.unused = unused;
    this.skips = skips;
  }

  @Override
  public void forEachBatch(int size, Consumer<Batch> consumer) {
    if (missing != Missing.SKIP) {
      source.forEachBatch(size, consumer);
      return;
    }
    List<Integer> ignored = Stream.concat(unused.stream(), ignoredColumns().stream()).toList();
    skips.latest.clear();
    List<Batch> held = new ArrayList<>();
    long[] seen = {0};
    source.forEachBatch(
        size,
        batch -> {
          for (int i = 0; i < batch.size(); i++, seen[0]++) {
            if (Gaps.in(batch.rows(), i, ignored)) {
              skips.latest.set(Math.toIntExact(seen[0]));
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
    report(seen[0]);
  }

  private void report(long rows) {
    skipped = skippedRows();
    int count = skipped.cardinality();
    if (count > 0 && count == rows) {
      String cure = "use `missing=mask`, or `ignore` a column that is always empty";
      throw Locations.refusal(name(), "every row has gaps, so `missing=skip` leaves none: " + cure);
    } else if (count > 0 && !skipped.equals(skips.reported)) {
      String which =
          (count > 1 ? "rows " : "row ")
              + MessageText.list(skipped.stream().mapToObj(i -> i + 1L).toList());
      String warning = "skipped %d of the %d rows for their gaps: %s".formatted(count, rows, which);
      skips.listener.warning(Locations.at(name(), warning));
    }
    kept = OptionalLong.of(rows - count);
    skips.reported.clear();
    skips.reported.or(skipped);
  }

  @Override
  public List<String> labels() {
    List<String> all = source.labels();
    if (missing == Missing.SKIP && kept.isEmpty()) {
      forEachBatch(Batches.rowsFor(this), batch -> {});
    }
    return IntStream.range(0, all.size()).filter(i -> !skipped.get(i)).mapToObj(all::get).toList();
  }

  @Override
  public OptionalLong knownRows() {
    return missing == Missing.SKIP ? kept : source.knownRows();
  }

  @Override
  public Missing missing() {
    return missing;
  }

  @Override
  public Dataset withMissing(Missing changed) {
    return changed == missing ? this : new IncompleteDataset(source, changed, unused, skips);
  }

  @Override
  public BitSet skippedRows() {
    return (BitSet) skips.latest.clone();
  }

  @Override
  public Dataset ignoring(List<String> columns) {
    return columns.isEmpty() ? this : over(source.ignoring(columns), unused);
  }

  @Override
  public Dataset matching(int width, List<String> names, List<Integer> ignored, int patch) {
    return over(source.matching(width, names, ignored, patch), ignored);
  }

  @Override
  public Optional<Table> table() {
    return source.table().map(it -> new Table(over(it.rows(), unused), it.names(), it.places()));
  }

  private Dataset over(Dataset view, List<Integer> ignored) {
    return new IncompleteDataset(view, missing, ignored, skips);
  }

  @Override
  public Optional<Dataset> source() {
    return Optional.of(source);
  }

  @Override
  public int columns() {
    return source.columns();
  }

  @Override
  public void close() {
    source.close();
  }
}
