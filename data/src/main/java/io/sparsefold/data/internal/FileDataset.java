package io.sparsefold.data.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.Missing;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.ColumnMatcher;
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
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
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
   * What all views share. The labels are those that were given, if they are a file of their own.
   */
  private record Sources(
      List<DataSpec> specs,
      List<OpenFile> open,
      boolean labelled,
      List<DataSpec> labels,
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
    List<DataSpec> labels =
        Stream.ofNullable(options.labels).map(DataSpec::parse).filter(DataSpec::isFile).toList();
    Stream.concat(specs.stream(), labels.stream()).forEach(DataSpec::requireData);
    List<DataSpec> apart =
        labels.stream().filter(it -> specs.stream().noneMatch(it::isSameFile)).toList();
    ReadOptions own = options.with(unchanged -> {});
    labels.forEach(file -> own.labels = apart.isEmpty() ? file.name() : null);
    boolean labelled = options.labels != null;
    return new FileDataset(
        new Sources(specs, new ArrayList<>(), labelled, apart, ids, listener), own);
  }

  /** The files, in the order given. */
  List<OpenFile> open() {
    for (DataSpec spec : sources.specs.subList(sources.open.size(), sources.specs.size())) {
      sources.open.add(OpenFile.of(spec, options, sources.listener));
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
    String whose =
        options.width > 0 ? "the model takes" : "those of " + open().get(0).spec() + " have";
    for (OpenFile file : open()) {
      ReadOptions own = shared;
      FileRows part = new FileRows(file, file.input().guard(() -> file.rows(own)), own);
      found.add(part);
      part.requireWidth(options.width > 0 ? options.width : found.get(0).rows().columns(), whose);
      Selection table = part.rows().byColumn();
      if (found.size() == 1 && table != null && options.wanted.isEmpty()) {
        shared = shared.wanting(options.width, table.names(), table.ignored());
      }
    }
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

  /** A fault that only all the rows show is raised last, so that the first can be looked at. */
  @Override
  public void forEachBatch(int size, Consumer<Batch> consumer) {
    Require.atLeast("the batch size", size, 1);
    ExecutionContext context = new ExecutionContext(1, sources.listener);
    Set<Integer> ignored = Set.copyOf(ignoredColumns());
    boolean sparse = isSparse();
    boolean named = idColumn().isPresent();
    List<Row> held = new ArrayList<>();
    List<String> faults = new ArrayList<>();
    long[] count = {0};
    try (IdFile ids = sources.ids == null ? null : new IdFile(sources.ids, name())) {
      Runnable flush =
          () -> {
            context.stopIfCancelled();
            Stream<String> names = held.stream().map(ids == null ? Row::id : row -> ids.next());
            consumer.accept(batch(held, sparse, named ? names.toList() : List.of()));
            held.clear();
          };
      Consumer<Row> each =
          row -> {
            held.add(row);
            if (++count[0] % size == 0) {
              flush.run();
            }
          };
      parts().forEach(part -> faults.addAll(part.forEach(ignored, each)));
      if (!held.isEmpty()) {
        flush.run();
      }
      Optional.ofNullable(ids).ifPresent(IdFile::requireEnd);
    } catch (InputException e) {
      // A full batch is held only if the consumer failed, which is no fault of the file.
      throw held.size() == size && e.getCause() != null
          ? ExceptionUtils.asRuntimeException(e.getCause())
          : e;
    }
    counted = count[0];
    if (!faults.isEmpty()) {
      throw new InputException(faults.get(0));
    }
  }

  private Batch batch(List<Row> rows, boolean sparse, List<String> ids) {
    int width = columns();
    Matrix values =
        sparse
            ? SparseMatrix.of(rows.size(), width, i -> rows.get(i).sparse(width))
            : DenseMatrix.of(rows.size(), width, i -> rows.get(i).values());
    return new Batch(
        values, ids, options.cells ? rows.stream().map(Row::cells).toList() : List.of());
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
    List<String> aside = whole.parts().get(0).aside();
    for (FileRows part : whole.parts()) {
      if (!part.aside().equals(aside)) {
        throw new InputException(
            "%s: its columns that are no features are not %s, in that order, as the first file's are: take them one at a time"
                .formatted(part.file().spec(), MessageText.list(aside)));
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
          boolean named = !column.name().isEmpty() || column.kind() == Column.Kind.INDEX;
          String name = named ? column.name() : "column_" + column.key();
          boolean spread = place >= 0 && table.isList();
          for (int j = 0; column.isPresent() && j < (spread ? whole.columns() : 1); j++) {
            names.add(spread ? name + "_" + (j + 1) : name);
            places.add(place + j);
          }
        });
    return Optional.of(new Table(whole, names, places));
  }

  @Override
  public String name() {
    return sources.specs.stream().map(DataSpec::toString).collect(Collectors.joining(", "));
  }

  @Override
  public List<Path> files() {
    Stream<DataSpec> specs = Stream.concat(sources.specs.stream(), sources.labels.stream());
    return Stream.concat(specs.map(DataSpec::path), Stream.ofNullable(sources.ids)).toList();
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
    Function<FileRows, Optional<Column>> own =
        part -> Optional.ofNullable(part.rows().table()).map(Selection::id);
    if (sources.ids == null && parts().stream().map(own).allMatch(Optional::isPresent)) {
      return own.apply(parts.get(0)).map(Column::key);
    }
    return Optional.ofNullable(sources.ids != null ? "id" : options.idColumn);
  }

  @Override
  public boolean hasLabels() {
    return sources.labelled;
  }

  @Override
  public List<String> labels() {
    if (knownRows().isEmpty()) {
      forEachBatch(Batches.rowsFor(this), batch -> {});
    }
    List<String> texts = new ArrayList<>();
    if (sources.labels.isEmpty()) {
      open().forEach(file -> texts.addAll(file.labels(options.labels, options)));
    } else {
      try (OpenFile file = OpenFile.of(sources.labels.get(0), options, Listener.SILENT)) {
        texts.addAll(file.labelsFor(counted));
      }
    }
    return Labels.of(texts).requireRows(counted, name()).texts();
  }

  @Override
  public List<Integer> ignoredColumns() {
    Selection table = first().byColumn();
    Set<Integer> places = new TreeSet<>(table != null ? table.ignored() : options.ignoredPlaces);
    for (String word : table != null ? List.<String>of() : options.ignore) {
      ColumnMatcher.places("`ignore`", word, Collections.nCopies(columns(), ""))
          .forEach(places::add);
    }
    return List.copyOf(places);
  }

  @Override
  public Dataset ignoring(List<String> more) {
    List<String> all = Stream.concat(options.ignore.stream(), more.stream()).toList();
    return more.isEmpty() ? this : new FileDataset(sources, options.with(it -> it.ignore = all));
  }

  @Override
  public Dataset matching(int width, List<String> names, List<Integer> ignored, int patch) {
    boolean cut =
        patch > 0
            && options.patch == 0
            && open().stream().allMatch(it -> it.data() instanceof ImageFiles);
    return new FileDataset(
        sources,
        options.wanting(width, names, ignored).with(it -> it.patch = cut ? patch : it.patch));
  }

  @Override
  public Dataset withMissing(Missing missing) {
    Dataset withGaps = new FileDataset(sources, options.with(it -> it.gaps = true));
    return missing == Missing.REFUSE
        ? this
        : new IncompleteDataset(withGaps, missing, sources.listener);
  }

  @Override
  public void close() {
    sources.open.forEach(OpenFile::close);
  }
}
