package io.sparsefold.data.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Missing;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.ColumnNumbers;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.IncompleteDataset;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.DataProfile;
import io.sparsefold.data.internal.images.ImageFiles;
import io.sparsefold.data.internal.read.Column;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.read.RowSet;
import io.sparsefold.data.internal.read.RowSink.Row;
import io.sparsefold.data.internal.read.Selection;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a user's files, as one set. Every failure is an {@link InputException} that names the
 * file. Columns are selected on first use, so that a view for a model never meets the faults of
 * columns that the model does not take. Views share the open files, since a pipe can be read only
 * once.
 */
public final class FileDataset implements Dataset, Plane.Source {
  private final Sources sources;
  private final ReadOptions options;
  private List<FileRows> parts = List.of();

  private long counted = RowSet.UNCOUNTED;

  /**
   * What all views share.
   *
   * @param labelled whether labels were given, in a file of their own or in the data
   */
  private record Sources(
      List<DataSpec> specs,
      List<OpenFile> open,
      boolean labelled,
      @Nullable LabelFile labels,
      @Nullable Path ids,
      Listener listener) {}

  private FileDataset(Sources sources, ReadOptions options) {
    this.sources = sources;
    this.options = options;
  }

  /** Each {@code FILE[:name]}, or {@code -} for standard input. A missing file is refused now. */
  public static FileDataset of(
      List<String> data, ReadOptions options, @Nullable Path ids, Listener listener) {
    Require.that(!data.isEmpty(), "the data", "at least one file", "none");
    if (ids != null && options.idColumn != null) {
      throw new InputException("`ids` and `idColumn` both name the rows: give only one");
    }
    List<DataSpec> specs = data.stream().map(DataSpec::parse).toList();
    specs.forEach(FileDataset::requireData);
    ReadOptions own = options.with(unchanged -> {});
    DataSpec labels = own.labels == null ? null : DataSpec.parse(own.labels);
    LabelFile apart = null;
    if (labels != null && LabelFile.isFile(labels)) {
      requireData(labels);
      apart = specs.stream().anyMatch(labels::isSameFile) ? null : new LabelFile(labels);
      own.labels = apart == null ? labels.name() : null;
    }
    return new FileDataset(
        new Sources(specs, new ArrayList<>(), labels != null, apart, ids, listener), own);
  }

  private static void requireData(DataSpec spec) {
    if (spec.toString().endsWith(".sfm") && spec.name() == null) {
      throw new InputException(
          spec + ": is a model, but DATA belongs here: check the order of the arguments");
    } else if (!spec.exists()) {
      throw new InputException(spec.path() + ": there is no such file");
    }
  }

  /** The files, in the order given. */
  List<OpenFile> open() {
    while (sources.open.size() < sources.specs.size()) {
      sources.open.add(
          OpenFile.of(sources.specs.get(sources.open.size()).path(), options, sources.listener));
    }
    return sources.open;
  }

  /** Later tables follow the first one's columns. */
  private List<FileRows> parts() {
    if (!parts.isEmpty()) {
      return parts;
    }
    ReadOptions shared = options;
    for (OpenFile file : open()) {
      shared = file.data().share(shared);
    }
    List<FileRows> found = new ArrayList<>();
    for (DataSpec spec : sources.specs) {
      OpenFile file = open().get(found.size());
      ReadOptions own = shared;
      RowSet rows = file.input().guard(() -> file.rows(spec.name(), own));
      found.add(new FileRows(spec, file.input(), rows, own));
      Selection table = rows.byColumn();
      if (found.size() == 1 && table != null && options.wanted.isEmpty()) {
        shared = shared.wanting(options.width, table.names(), table.ignored());
      }
    }
    int width = options.width > 0 ? options.width : found.get(0).rows().columns();
    String whose =
        options.width > 0 ? "the model takes" : "those of " + found.get(0).spec() + " have";
    found.forEach(part -> part.requireWidth(width, whose));
    if (found.stream().allMatch(part -> part.rows().rows() != RowSet.UNCOUNTED)) {
      counted = found.stream().mapToLong(part -> part.rows().rows()).sum();
    }
    parts = found;
    return parts;
  }

  /** The arrays or columns of its first file. */
  public List<DataProfile.Variable> contents() {
    return open().get(0).contents(options);
  }

  private RowSet first() {
    return parts().get(0).rows();
  }

  @Override
  public int columns() {
    return first().columns();
  }

  @Override
  public void forEachBatch(int size, Consumer<Batch> consumer) {
    Require.atLeast("the batch size", size, 1);
    if (sources.ids == null) {
      pass(size, consumer);
    } else {
      new IdFile(sources.ids).attach(name(), each -> pass(size, each), consumer);
    }
  }

  /** A fault that only all the rows show is raised last, so that the first can be looked at. */
  private void pass(int size, Consumer<Batch> consumer) {
    ExecutionContext context = new ExecutionContext(1, sources.listener);
    Set<Integer> ignored = Set.copyOf(ignoredColumns());
    Function<List<Row>, Batch> batching = batching();
    List<Row> held = new ArrayList<>();
    List<String> faults = new ArrayList<>();
    long[] count = {0};
    Consumer<Row> each =
        row -> {
          count[0]++;
          held.add(row);
          if (held.size() == size) {
            try {
              context.stopIfCancelled();
              consumer.accept(batching.apply(held));
            } catch (RuntimeException | Error e) {
              throw new Downstream(e);
            }
            held.clear();
          }
        };
    try {
      parts().forEach(part -> faults.addAll(part.forEach(ignored, sources.listener, each)));
    } catch (Downstream e) {
      Throwable failure = e.getCause();
      if (failure instanceof Error error) {
        throw error;
      }
      throw (RuntimeException) Objects.requireNonNull(failure);
    }
    if (!held.isEmpty()) {
      consumer.accept(batching.apply(held));
    }
    counted = count[0];
    if (!faults.isEmpty()) {
      throw new InputException(faults.get(0));
    }
  }

  /** Carries the failure of a consumer past {@link Input#guard}, which would blame the file. */
  private static final class Downstream extends CancellationException {
    Downstream(Throwable failure) {
      initCause(failure);
    }
  }

  private Function<List<Row>, Batch> batching() {
    int width = columns();
    boolean sparse = isSparse();
    boolean hasIds = idColumn().isPresent();
    return rows ->
        new Batch(
            sparse
                ? SparseMatrix.of(
                    rows.stream().map(row -> row.sparse(width)).toArray(SparseVector[]::new), width)
                : DenseMatrix.of(
                    rows.stream().map(row -> row.dense(width)).toArray(float[][]::new), width),
            hasIds ? rows.stream().map(Row::id).toList() : List.of(),
            options.cells ? rows.stream().map(Row::cells).toList() : List.of());
  }

  @Override
  public void forEachImage(Consumer<Plane> consumer) {
    for (OpenFile file : open()) {
      if (!(file.data() instanceof ImageFiles images)) {
        throw new InputException(file.input().name() + ": is not an image: give only images");
      }
      images.forEachImage(consumer);
    }
  }

  @Override
  public Optional<Table> table() {
    FileDataset whole = new FileDataset(sources, options.with(it -> it.cells = true));
    Selection table = whole.first().table();
    if (table == null || table.aside().isEmpty()) {
      return Optional.empty();
    }
    for (FileRows part : whole.parts()) {
      if (!asideKeys(part.rows()).equals(asideKeys(whole.first()))) {
        throw new InputException(
            "%s: its columns that are no features are not %s, in that order, as the first file's are: take them one at a time"
                .formatted(part.spec(), MessageText.list(asideKeys(whole.first()))));
      }
    }
    List<String> names = new ArrayList<>();
    List<Integer> places = new ArrayList<>();
    Map<Column, Integer> placed = new TreeMap<>(Comparator.comparingInt(Column::index));
    IntStream.range(0, table.features().size())
        .forEach(j -> placed.put(table.features().get(j), j));
    table.aside().forEach(column -> placed.put(column, -1));
    placed.forEach(
        (column, place) -> {
          String name =
              column.name().isEmpty() && column.kind() != Column.Kind.INDEX
                  ? "column_" + column.key()
                  : column.name();
          boolean spread = place >= 0 && table.isList();
          for (int j = 0; column.isPresent() && j < (spread ? whole.columns() : 1); j++) {
            names.add(spread ? name + "_" + (j + 1) : name);
            places.add(place + j);
          }
        });
    return Optional.of(new Table(whole, names, places));
  }

  private static List<String> asideKeys(RowSet rows) {
    return rows.table() == null
        ? List.of()
        : rows.table().aside().stream().map(Column::key).toList();
  }

  @Override
  public String name() {
    return sources.specs.stream().map(DataSpec::toString).collect(Collectors.joining(", "));
  }

  @Override
  public List<Path> files() {
    Stream<DataSpec> labels = Stream.ofNullable(sources.labels).map(LabelFile::spec);
    Stream<Path> data = Stream.concat(sources.specs.stream(), labels).map(DataSpec::path);
    return Stream.concat(data, Stream.ofNullable(sources.ids)).toList();
  }

  @Override
  public List<String> columnNames() {
    return first().table() == null ? List.of() : first().table().names();
  }

  @Override
  public List<Integer> rowShape() {
    return first().shape();
  }

  @Override
  public int patch() {
    return options.patch;
  }

  @Override
  public boolean isSparse() {
    return parts().stream().anyMatch(part -> part.rows().sparse());
  }

  @Override
  public OptionalLong knownRows() {
    parts();
    return counted == RowSet.UNCOUNTED ? OptionalLong.empty() : OptionalLong.of(counted);
  }

  @Override
  public Optional<String> idColumn() {
    List<Column> own =
        parts().stream()
            .flatMap(part -> Stream.ofNullable(part.rows().table()))
            .flatMap(table -> Stream.ofNullable(table.id()))
            .toList();
    return Optional.ofNullable(
        sources.ids != null
            ? "id"
            : own.size() == parts.size() ? own.get(0).key() : options.idColumn);
  }

  @Override
  public boolean hasLabels() {
    return sources.labelled;
  }

  @Override
  public List<String> labels() {
    if (knownRows().isEmpty()) {
      pass(Batches.rowsFor(this), batch -> {});
    }
    List<String> texts =
        sources.labels != null
            ? sources.labels.read(
                counted, new ReadOptions().with(it -> it.encoding = options.encoding))
            : open().stream()
                .flatMap(file -> file.labels(options.labels, options).stream())
                .toList();
    return Labels.of(texts).requireRows(counted, name()).texts();
  }

  @Override
  public List<Integer> ignoredColumns() {
    Selection table = first().byColumn();
    Stream<Integer> numbered =
        options.ignore.stream()
            .flatMapToInt(word -> ColumnNumbers.parse("`ignore`", word, columns(), ""))
            .boxed();
    return (table != null
            ? table.ignored().stream()
            : Stream.concat(numbered, options.ignoredPlaces.stream()))
        .distinct()
        .sorted()
        .toList();
  }

  @Override
  public Dataset ignoring(List<String> more) {
    List<String> all = Stream.concat(options.ignore.stream(), more.stream()).toList();
    return more.isEmpty() ? this : new FileDataset(sources, options.with(it -> it.ignore = all));
  }

  @Override
  public Dataset matching(int width, List<String> names, List<Integer> ignored, int patch) {
    ReadOptions matched = options.wanting(width, names, ignored);
    if (patch > 0
        && options.patch == 0
        && open().stream().allMatch(file -> file.data() instanceof ImageFiles)) {
      matched.patch = patch;
    }
    return new FileDataset(sources, matched);
  }

  @Override
  public Dataset withMissing(Missing missing) {
    return missing == Missing.REFUSE
        ? this
        : new IncompleteDataset(
            new FileDataset(sources, options.with(it -> it.gaps = true)),
            missing,
            sources.listener);
  }

  @Override
  public void close() {
    sources.open.forEach(OpenFile::close);
  }

  @Override
  public String toString() {
    return name();
  }
}
