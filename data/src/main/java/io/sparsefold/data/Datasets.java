package io.sparsefold.data;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.Missing;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.internal.DataProfiler;
import io.sparsefold.data.internal.FileDataset;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.write.Header;
import io.sparsefold.data.internal.write.RowWriter;
import io.sparsefold.data.internal.write.TableWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Opens and writes data files. The format of an input is found from its content, and that of an
 * output from its extension. Every failure is an {@link InputException} that names the file.
 *
 * <pre>{@code
 * try (Dataset train = Datasets.open("usps.h5:train/data");
 *     Dataset test = Datasets.builder().labels("kind").idColumn("id").open("test.csv")) {
 *   Model teacher = Teacher.builder().build().teach(train);
 * }
 * }</pre>
 */
public final class Datasets {
  private Datasets() {}

  /** Opens files as one set of rows, as {@link Builder#open(String...)} does by default. */
  public static Dataset open(String... files) {
    return builder().open(files);
  }

  /** All the rows of files, in memory, such as a dictionary's atoms. */
  public static Matrix read(String... files) {
    try (Dataset data = open(files)) {
      return data.read().rows();
    }
  }

  /** Starts from the defaults: every numeric column, with one sample to a row. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Streams rows to a .npy, .npz, .csv, .mat, .svm, .parquet or .jsonl file, with their ids. An
   * existing file stays whole until the new one is complete.
   *
   * @throws InputException if the rows have ids and the format has no room for them, as .npy and
   *     .svm have not; see {@link #write(Dataset, Path, boolean, Listener)}
   */
  public static void write(Dataset rows, Path file) {
    write(rows, file, false, Listener.LOG);
  }

  /**
   * The same, with a listener that hears of progress.
   *
   * @param dropIds whether to leave the ids out if the format has no room for them
   */
  public static void write(Dataset rows, Path file, boolean dropIds, Listener listener) {
    write(rows, Header.rows(rows.columns(), rows.columnNames()), file, dropIds, listener);
  }

  /**
   * The same for codes, whose columns are their atoms' names, or {@code atom_1} and so on. The
   * rows' lengths and means go with them, where the codes have those and the format has room.
   */
  public static void writeCodes(Dataset codes, Path file, boolean dropIds, Listener listener) {
    Dataset.Table table = codes.table().orElse(new Dataset.Table(codes, List.of(), List.of()));
    Header header = Header.codes(codes.columns(), codes.columnNames()).withCells(table.cellNames());
    write(table.rows(), header, file, dropIds, listener);
  }

  /** Writes CSV, such that no spreadsheet takes text for a formula. A null is an empty cell. */
  public static void writeTable(List<String> names, Stream<? extends List<?>> rows, Path file) {
    TableWriter.write(file, names, rows);
  }

  /** Fails now if the rows have ids, and the file's format has no room for them. */
  public static void requireRoomForIds(Dataset rows, Path file) {
    RowWriter.requireRoom(file, rows.idColumn().orElse(null));
  }

  /** Fails now if rows could not be written to the file, or if its extension names no format. */
  public static void requireWritable(Path file) {
    RowWriter.requireWritable(file);
  }

  private static void write(
      Dataset data, Header header, Path file, boolean dropIds, Listener listener) {
    ExecutionContext context = new ExecutionContext(1, listener);

    long[] done = {0};
    try (RowWriter writer = RowWriter.open(file, header, data, dropIds)) {
      data.forEachBatch(
          Batches.rowsFor(data),
          batch -> {
            writer.write(batch);
            done[0] += batch.size();
            context.progress("writing " + header.variable(), done[0], data.knownRows().orElse(0));
          });
      writer.commit();
    }
  }

  /** How files are read. A column is given by its name, or by its number from 1. */
  public static final class Builder {
    private final ReadOptions options = new ReadOptions();
    private @Nullable Path ids;
    private Missing missing = Missing.REFUSE;
    private Listener listener = Listener.LOG;

    private Builder() {}

    /**
     * The rows' classes: a column or array of the data, or {@code FILE[:name]}. It is no feature.
     */
    public Builder labels(String where) {
      options.labels = where;
      return this;
    }

    /** A column that names the rows. It is no feature, and stays beside them as text. */
    public Builder idColumn(String column) {
      options.idColumn = column;
      return this;
    }

    /** A text file in UTF-8 that names the rows: one id or text to a line, and no header. */
    public Builder ids(Path file) {
      ids = file;
      return this;
    }

    /** Whether samples stand in columns, or along an array's last axis; false by default. */
    public Builder transpose(boolean inColumns) {
      options.transpose = inColumns;
      return this;
    }

    /** Whether a table's first line holds names; by default that is found out. */
    public Builder header(boolean present) {
      options.header = present;
      return this;
    }

    /** The encoding of text files; by default UTF-8, UTF-16 with its mark, or Windows-1252. */
    public Builder encoding(Charset charset) {
      options.encoding = charset;
      return this;
    }

    /** Cuts images into square patches of this side, one to a row; by default a row is an image. */
    public Builder patch(int side) {
      options.patch = Require.atLeast("`patch`", side, 1);
      return this;
    }

    /** What becomes of rows with gaps; by default they are refused. */
    public Builder missing(Missing treatment) {
      missing = treatment;
      return this;
    }

    /**
     * Adds a number or a word that stands for a gap, such as {@code -999}. By default, a usual mark
     * that repeats far from a table's other values is refused; {@code NaN} says that it is a value.
     */
    public Builder missingValue(String mark) {
      options.missingValues =
          Stream.concat(options.missingValues.stream(), Stream.of(mark.strip())).toList();
      return this;
    }

    /** Columns to leave out, as {@link Dataset#ignoring} takes them. */
    public Builder ignore(String... columns) {
      options.ignore = List.of(columns);
      return this;
    }

    /** Whether LIBSVM indices count from 0 or from 1; by default the indices must show it. */
    public Builder zeroBased(boolean fromZero) {
      options.zeroBased = fromZero;
      return this;
    }

    /** Who hears of the lines and columns that are set aside; by default the log. */
    public Builder listener(Listener chosen) {
      listener = chosen;
      return this;
    }

    /**
     * Opens files as one set of rows, which are read when they are asked for. Close it afterwards.
     *
     * @param files each a file or folder, {@code FILE:name} for an array or column inside a file,
     *     or {@code -} for standard input
     */
    public Dataset open(String... files) {
      return FileDataset.of(List.of(files), options, ids, listener).withMissing(missing);
    }

    /** Reads files once, and tells what they hold. */
    public DataProfile profile(String... files) {
      return DataProfiler.profile(List.of(files), options, missing, listener);
    }
  }
}
