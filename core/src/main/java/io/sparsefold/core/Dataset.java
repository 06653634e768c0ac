package io.sparsefold.core;

import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.IncompleteDataset;
import io.sparsefold.core.internal.Internal;
import io.sparsefold.core.internal.MemoryDataset;
import io.sparsefold.core.internal.Sample;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Rows with what is known about them: the names of their columns, and their ids and labels. They
 * can be streamed, sampled or read whole, as often as needed, by one thread at a time. {@code
 * Datasets.open} in {@code sparsefold-data} gives the rows of files.
 *
 * <p>To stream rows from elsewhere, implement {@link #columns} and {@link #forEachBatch}.
 */
public interface Dataset extends AutoCloseable {

  /**
   * Consecutive rows.
   *
   * @param ids one for each row, or none at all
   * @param cells for each row, the cells of its table that are no features; or none at all
   */
  record Batch(Matrix rows, List<String> ids, List<List<String>> cells) {
    /** Rows with an id for each, or none at all. */
    public Batch(Matrix rows, List<String> ids) {
      this(rows, ids, List.of());
    }

    /** Rows without ids. */
    public static Batch of(Matrix rows) {
      return new Batch(rows, List.of());
    }

    /** The number of rows. */
    public int size() {
      return rows.rows();
    }

    /** The rows from {@code from} up to, but without, {@code to}. */
    public Batch slice(int from, int to) {
      return new Batch(
          rows.slice(from, to),
          ids.isEmpty() ? ids : ids.subList(from, to),
          cells.isEmpty() ? cells : cells.subList(from, to));
    }
  }

  /**
   * Rows with all the columns of the table that they come from.
   *
   * @param rows whose batches have cells
   * @param names every column's name, in the table's order
   * @param places for each column, its place in a row, or −1 if it is the next of the row's cells
   */
  record Table(Dataset rows, List<String> names, List<Integer> places) {
    /** The names of a row's cells, in order. */
    public List<String> cellNames() {
      IntStream cells = IntStream.range(0, names.size()).filter(k -> places.get(k) < 0);
      return cells.mapToObj(names::get).toList();
    }
  }

  /** Rows in memory. They are shared, not copied. */
  static Dataset of(Matrix rows) {
    return of(rows, List.of(), List.of());
  }

  /**
   * Rows in memory, with a name for each column or none, and a label for each row or none.
   *
   * @throws InputException if there are too few or too many of either
   */
  static Dataset of(Matrix rows, List<String> columnNames, List<String> labels) {
    return MemoryDataset.of(rows, columnNames, labels);
  }

  /** The width of a row. */
  int columns();

  /** Hands over all rows in order, {@code size} at a time but for the last. They may be kept. */
  void forEachBatch(int size, Consumer<Batch> consumer);

  /** All rows, in memory. */
  default Batch read() {
    return Batches.readAll(this);
  }

  /**
   * At most {@code size} rows in memory, with their ids and labels, in their original order. They
   * are drawn uniformly in one pass, and a seed draws the same positions from any format.
   */
  default Dataset sample(int size, long seed) {
    return Sample.of(this, size, seed).data();
  }

  /** The dataset whose rows these are made from. What is known about those holds for these. */
  @Internal
  default Optional<Dataset> source() {
    return Optional.empty();
  }

  /** What messages call it; empty if it has no name. */
  default String name() {
    return source().map(Dataset::name).orElse("");
  }

  /** The files that it reads, those of its labels included. */
  @Internal
  default List<Path> files() {
    return source().map(Dataset::files).orElse(List.of());
  }

  /** The names of the columns, or none. */
  default List<String> columnNames() {
    return source().map(Dataset::columnNames).orElse(List.of());
  }

  /** The sizes that a row was flattened from, such as an image's height and width; or none. */
  @Internal
  default List<Integer> rowShape() {
    return source().map(Dataset::rowShape).orElse(List.of());
  }

  /** The side of the square patches that its images are cut into, or 0. */
  @Internal
  default int patch() {
    return source().map(Dataset::patch).orElse(0);
  }

  /** The same rows with the other columns of their table, if they are read from one. */
  @Internal
  default Optional<Table> table() {
    return Optional.empty();
  }

  /** Whether rows come as a {@link SparseMatrix}. */
  default boolean isSparse() {
    return source().map(Dataset::isSparse).orElse(false);
  }

  /** The number of rows, if it is known without a further pass. */
  default OptionalLong knownRows() {
    return OptionalLong.empty();
  }

  /** The name of the column of ids, if batches have ids. */
  default Optional<String> idColumn() {
    return source().flatMap(Dataset::idColumn);
  }

  /** Whether labels were given. */
  default boolean hasLabels() {
    return source().map(Dataset::hasLabels).orElse(false);
  }

  /**
   * The label of each row: those that were given, or else the data's own, which a LIBSVM file,
   * class folders and a table with one column of text have.
   *
   * @throws InputException if there are none
   */
  default List<String> labels() {
    throw new InputException("the rows have no labels");
  }

  /** The places in a row, from 0 and rising, of the columns that a teacher is to leave out. */
  @Internal
  default List<Integer> ignoredColumns() {
    return source().map(Dataset::ignoredColumns).orElse(List.of());
  }

  /**
   * The same rows, with columns marked to be left out. In a file, those may have gaps.
   *
   * @param columns names, numbers from 1, or ranges such as {@code 3-5}; numbers count all of a
   *     file's columns, those of text too
   */
  default Dataset ignoring(List<String> columns) {
    return columns.isEmpty() ? this : MemoryDataset.of(this).ignoring(columns);
  }

  /**
   * The same rows as a model takes them. Whatever takes a model and a dataset calls this by itself.
   *
   * @param width the width that rows must have
   * @param names the model's column names, or none; named columns are then matched by name
   * @param ignored the places of the columns that the model leaves out, which may be absent
   * @param patch the side of the patches that images are cut into unless one was given, or 0
   */
  @Internal
  default Dataset matching(int width, List<String> names, List<Integer> ignored, int patch) {
    boolean inOrder = names.isEmpty() || columnNames().isEmpty() || names.equals(columnNames());
    return inOrder && width == columns()
        ? this
        : MemoryDataset.of(this).matching(width, names, ignored, patch);
  }

  /**
   * What becomes of its rows with gaps. Under {@link Missing#MASK}, a gap is handed over as NaN.
   */
  @Internal
  default Missing missing() {
    return Missing.REFUSE;
  }

  /** The same rows, with another treatment of gaps. A gap in an ignored column does not count. */
  default Dataset withMissing(Missing missing) {
    return missing == missing() ? this : new IncompleteDataset(this, missing, Listener.SILENT);
  }

  /**
   * The places, from 0, of the rows that the latest pass has left out under {@link Missing#SKIP}.
   */
  default BitSet skippedRows() {
    return new BitSet();
  }

  /** Releases its files. The views from {@link #ignoring} and {@link #matching} share them. */
  @Override
  default void close() {}
}
