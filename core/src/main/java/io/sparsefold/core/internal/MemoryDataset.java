package io.sparsefold.core.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Rows in memory.
 *
 * @param labelSource reads the labels, when they are first wanted
 * @param isSample whether the rows were drawn by {@link Sample}
 */
public record MemoryDataset(
    Batch all,
    List<String> columnNames,
    List<Integer> ignoredColumns,
    Optional<Dataset> source,
    Supplier<List<String>> labelSource,
    boolean isSample)
    implements Dataset {
  /** Checks the number of names. */
  public MemoryDataset {
    columnNames = List.copyOf(columnNames);
    requireCount("column names", columnNames, all.rows().columns());
  }

  /** A caller's rows. */
  public static MemoryDataset of(Matrix rows, List<String> names, List<String> labels) {
    List<String> copy = List.copyOf(labels);
    requireCount("labels", copy, rows.rows());
    return new MemoryDataset(Batch.of(rows), names, List.of(), Optional.empty(), () -> copy, false);
  }

  /** All rows of a dataset. */
  public static MemoryDataset of(Dataset data) {
    return data instanceof MemoryDataset held ? held : of(data, data.read(), data::labels, false);
  }

  static MemoryDataset of(Dataset data, Batch rows, Supplier<List<String>> labels, boolean sample) {
    return new MemoryDataset(
        rows, data.columnNames(), data.ignoredColumns(), Optional.of(data), labels, sample);
  }

  /** The same rows, with names for their columns. */
  public MemoryDataset withColumnNames(List<String> names) {
    return new MemoryDataset(all, names, ignoredColumns, source, labelSource, isSample);
  }

  @Override
  public int columns() {
    return all.rows().columns();
  }

  @Override
  public void forEachBatch(int size, Consumer<Batch> consumer) {
    Require.atLeast("the batch size", size, 1);
    for (long from = 0; from < all.size(); from += size) {
      consumer.accept(all.slice((int) from, (int) Math.min(all.size(), from + size)));
    }
  }

  @Override
  public Batch read() {
    return all;
  }

  @Override
  public boolean isSparse() {
    return all.rows() instanceof SparseMatrix;
  }

  @Override
  public OptionalLong knownRows() {
    return OptionalLong.of(all.size());
  }

  @Override
  public boolean hasLabels() {
    return source.isPresent() ? source.get().hasLabels() : !labelSource.get().isEmpty();
  }

  @Override
  public List<String> labels() {
    return source.isPresent() || hasLabels() ? labelSource.get() : Dataset.super.labels();
  }

  @Override
  public MemoryDataset ignoring(List<String> columns) {
    List<String> names = columnNames.isEmpty() ? Collections.nCopies(columns(), "") : columnNames;
    Set<Integer> places = new TreeSet<>(ignoredColumns);
    columns.forEach(word -> ColumnMatcher.places("`ignore`", word, names).forEach(places::add));
    return new MemoryDataset(all, columnNames, List.copyOf(places), source, labelSource, isSample);
  }

  @Override
  public MemoryDataset matching(int width, List<String> names, List<Integer> ignored, int patch) {
    boolean inOrder = names.isEmpty() || columnNames.isEmpty() || names.equals(columnNames);
    if (inOrder && width != columns()) {
      String problem = "a row has %d values, but the model takes %d".formatted(columns(), width);
      throw Locations.refusal(name(), problem);
    } else if (inOrder) {
      return this;
    }
    int[] picks =
        Locations.withLocation(name(), () -> ColumnMatcher.match(columnNames, names, ignored));
    float[] row = new float[columns()];
    float[][] picked = new float[all.size()][width];
    for (int i = 0; i < picked.length; i++) {
      all.rows().copyRow(i, row);
      for (int j = 0; j < width; j++) {
        picked[i][j] = picks[j] < 0 ? 0 : row[picks[j]];
      }
    }
    Batch rows = new Batch(DenseMatrix.of(picked, width), all.ids());
    return new MemoryDataset(rows, names, ignored, source, labelSource, isSample);
  }

  @Override
  public String toString() {
    return Locations.at(name(), all.rows().toString());
  }

  private static void requireCount(String what, List<String> given, int needed) {
    boolean fits = given.isEmpty() || given.size() == needed;
    Require.that(fits, "the number of " + what, "" + needed, given.size());
  }
}
