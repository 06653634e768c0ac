package io.sparsefold.data.internal;

import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.internal.read.Ignored;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.Selection;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one or more files, as one set. They can be streamed, sampled or read whole, as often
 * as needed, by one thread at a time. Every value is finite, and every failure is an {@link
 * InputException} that names the file.
 */
public final class RowSource implements AutoCloseable {
  private final List<OpenFile> files;
  private final List<FileRows> parts = new ArrayList<>();
  private final ExecutionContext context;
  private final ReadOptions options;

  /** A file of labels that is not among the data. */
  private final @Nullable DataSpec labelFile;

  private int columns;
  private Set<Integer> ignored = Set.of();
  private long rows;

  private RowSource(
      List<DataSpec> specs, List<OpenFile> files, ReadOptions given, Listener listener) {
    this.files = files;
    context = new ExecutionContext(1, listener);
    String labels = given.labels();
    DataSpec spec = labels == null ? null : DataSpec.parse(labels);
    if (spec == null || (!spec.exists() && !looksLikeFile(spec))) {
      labelFile = null;
      options = given;
    } else if (specs.stream().anyMatch(data -> samePath(data.path(), spec.path()))) {
      labelFile = null;
      options = given.withLabels(spec.name());
    } else {
      labelFile = spec;
      options = given.withLabels(null);
    }
  }

  /** Opens each {@code FILE[:name]}, or {@code -} for standard input. Rows are read later. */
  public static RowSource open(List<String> data, ReadOptions options, Listener listener) {
    Require.that(!data.isEmpty(), "the data", "at least one file", "none");
    List<DataSpec> specs = data.stream().map(DataSpec::parse).toList();
    RowSource source = new RowSource(specs, new ArrayList<>(), options, listener);
    try {
      specs.forEach(spec -> source.files.add(OpenFile.of(spec.path(), listener)));
      source.select(specs);
      source.measure();
      return source;
    } catch (RuntimeException e) {
      source.close();
      throw e;
    }
  }

  /** The rows of files that are open already, and that the caller closes. */
  static RowSource over(
      List<DataSpec> specs, List<OpenFile> files, ReadOptions options, Listener listener) {
    RowSource source = new RowSource(specs, files, options, listener);
    source.select(specs);
    source.measure();
    return source;
  }

  /** Opens one {@code FILE[:name]} as it stands. */
  public static RowSource open(String data) {
    return open(List.of(data), ReadOptions.DEFAULT, Listener.SILENT);
  }

  /** All of one {@code FILE[:name]}, such as a dictionary. */
  public static Matrix matrix(String data) {
    try (RowSource source = open(data)) {
      return source.read();
    }
  }

  /** A user's graph, or any matrix that is mostly zeros. It is never held dense. */
  public static SparseMatrix sparseMatrix(String data) {
    try (RowSource source = open(data)) {
      List<Batch> held = new ArrayList<>();
      source.scan(batch -> held.add(Batch.of(batch.rows().toSparse())));
      return source.drain(held).rows().toSparse();
    }
  }

  private static boolean looksLikeFile(DataSpec spec) {
    return spec.path()
        .toString()
        .matches("(?i).*\\.(csv|tsv|txt|xlsx|jsonl?|mtx|npy|npz|mat|h5|hdf5|gz|parquet)");
  }

  private static boolean samePath(Path one, Path other) {
    return one.toAbsolutePath().normalize().equals(other.toAbsolutePath().normalize());
  }

  /** Later tables follow the first one's columns, and all files count their indices alike. */
  private void select(List<DataSpec> specs) {
    boolean fromZero = files.stream().anyMatch(file -> file.data().countsFromZero());
    ReadOptions shared = options.withZeroBased(options.zeroBased() || fromZero);
    parts.add(FileRows.of(specs.get(0), files.get(0), shared));
    Selection table = parts.get(0).rows().table();
    if (table != null && options.wanted().isEmpty()) {
      shared =
          shared
              .withWanted(options.width(), table.names())
              .withIgnored(new Ignored(List.of(), List.copyOf(table.ignored())));
    }
    for (int i = 1; i < specs.size(); i++) {
      parts.add(FileRows.of(specs.get(i), files.get(i), shared));
    }
  }

  private void measure() {
    FileRows widest = parts.get(0);
    for (FileRows part : parts) {
      boolean open = widest.rows().storage() == RowSet.Storage.OPEN_ENDED;
      widest = open && part.rows().columns() > widest.rows().columns() ? part : widest;
      long count = part.rows().rows();
      rows =
          rows == RowSet.UNCOUNTED || count == RowSet.UNCOUNTED ? RowSet.UNCOUNTED : rows + count;
    }
    columns = options.width() > 0 ? options.width() : widest.rows().columns();
    String whose = options.width() > 0 ? "the model takes" : "those of " + widest.spec() + " have";
    parts.forEach(part -> part.requireWidth(columns, whose, options.transpose()));
    Selection table = parts.get(0).rows().table();
    ignored = table != null ? table.ignored() : Set.copyOf(options.ignored().among(columns));
  }

  /** What messages call it. */
  public String name() {
    return parts.stream().map(part -> part.spec().toString()).collect(Collectors.joining(", "));
  }

  /** The width of a row. */
  public int columns() {
    return columns;
  }

  /** The names of the columns, or none. */
  public List<String> columnNames() {
    return parts.get(0).rows().names();
  }

  /** The name of the column of ids, if batches have ids. */
  public Optional<String> idColumn() {
    boolean own = parts.stream().allMatch(part -> part.rows().idName() != null);
    return Optional.ofNullable(options.idColumn())
        .or(() -> Optional.ofNullable(own ? parts.get(0).rows().idName() : null));
  }

  /** The places in a row, from 0, of the columns that the options ignore. */
  public List<Integer> ignored() {
    return ignored.stream().sorted().toList();
  }

  /** The sizes that a row was flattened from, such as an image's height and width; or none. */
  public List<Integer> rowShape() {
    return parts.get(0).rows().shape();
  }

  /** Whether rows come as a sparse matrix. */
  public boolean isSparse() {
    return parts.stream().anyMatch(part -> part.rows().storage() != RowSet.Storage.DENSE);
  }

  /** The number of rows, if the files state it or a pass has counted them. */
  public OptionalLong knownRows() {
    return rows == RowSet.UNCOUNTED ? OptionalLong.empty() : OptionalLong.of(rows);
  }

  /** The number of rows, at the cost of a pass if it is not known. */
  public long countRows() {
    if (rows == RowSet.UNCOUNTED) {
      scan(batch -> {});
    }
    return rows;
  }

  /** Hands over all rows in order, {@code size} at a time but for the last. They may be kept. */
  public void forEachBatch(int size, Consumer<Batch> consumer) {
    Require.atLeast("the batch size", size, 1);
    List<Batch> held = new ArrayList<>();
    int[] count = {0};
    scan(
        batch -> {
          for (int from = 0; from < batch.size(); ) {
            int taken = Math.min(size - count[0], batch.size() - from);
            held.add(batch.slice(from, from + taken));
            from += taken;
            count[0] = (count[0] + taken) % size;
            if (count[0] == 0) {
              consumer.accept(drain(held));
            }
          }
        });
    if (!held.isEmpty()) {
      consumer.accept(drain(held));
    }
  }

  /** All rows. */
  public Matrix read() {
    return readWithIds().rows();
  }

  /** All rows, with the id column if one was asked for. */
  public Batch readWithIds() {
    String cure = "use fewer rows";
    requireHeap(rows, "holding all rows", cure);
    List<Batch> held = new ArrayList<>();
    double[] bytes = {0};
    scan(
        batch -> {
          bytes[0] += Batches.bytes(batch);
          Limits.requireHeap(1.2 * bytes[0], name() + ": holding the rows read so far", cure);
          held.add(batch);
        });
    return drain(held);
  }

  /**
   * One label for each row: those that the options name, or else the data's own, which a LIBSVM
   * file, class folders and a table with one column of text have.
   */
  public Labels labels() {
    List<String> texts = new ArrayList<>();
    if (labelFile == null) {
      parts.forEach(part -> texts.addAll(part.file().labels(options.labels(), options)));
    } else {
      try (OpenFile file = OpenFile.of(labelFile.path(), Listener.SILENT)) {
        texts.addAll(labelsOf(file, labelFile.name()));
      }
    }
    return Labels.of(texts).requireRows(countRows(), name());
  }

  /** Nothing in a lone column of words tells whether the first is its name, except their number. */
  private List<String> labelsOf(OpenFile file, @Nullable String name) {
    List<String> texts = file.labels(name, ReadOptions.DEFAULT);
    long surplus = texts.size() - countRows();
    if (Math.abs(surplus) == 1 && name == null) {
      List<String> other = file.labels(null, ReadOptions.DEFAULT.withHeader(surplus > 0));
      String first = texts.get(0);
      boolean mayBeName = texts.lastIndexOf(first) == 0 && !Labels.isNumber(first);
      return other.size() == rows && (mayBeName || surplus < 0) ? other : texts;
    }
    return texts;
  }

  private void requireHeap(long count, String what, String cure) {
    if (!isSparse()) {
      Limits.requireHeap((4.0 * columns + 24) * (double) count, name() + ": " + what, cure);
    }
  }

  private void scan(Consumer<Batch> consumer) {
    long[] count = {0};
    boolean sparse = isSparse();
    boolean hasIds = idColumn().isPresent();
    for (FileRows part : parts) {
      part.forEach(
          ignored,
          batch -> {
            context.stopIfCancelled();
            count[0] += batch.size();
            Matrix values = sparse ? batch.rows().toSparse() : batch.rows();
            consumer.accept(new Batch(values, hasIds ? batch.ids() : List.of()));
          });
    }
    rows = count[0];
  }

  private Batch drain(List<Batch> held) {
    Batch joined = Batches.join(held, columns);
    held.clear();
    return joined;
  }

  @Override
  public void close() {
    files.forEach(OpenFile::close);
  }
}
