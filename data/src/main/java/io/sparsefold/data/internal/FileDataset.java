package io.sparsefold.data.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Missing;
import io.sparsefold.core.internal.IncompleteDataset;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.core.internal.Require;
import io.sparsefold.data.internal.images.ImageFiles;
import io.sparsefold.data.internal.read.Ignored;
import io.sparsefold.data.internal.read.ReadOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a user's files. Columns are selected on first use, so that a view for a model never
 * meets the faults of columns that the model does not take. Views share the open files, since a
 * pipe can be read only once.
 */
public final class FileDataset implements Dataset, Plane.Source {
  private final List<DataSpec> specs;
  private final List<OpenFile> open;
  private final ReadOptions options;
  private final @Nullable Path ids;
  private final Listener listener;
  private @Nullable RowSource source;

  private FileDataset(
      List<DataSpec> specs,
      List<OpenFile> open,
      ReadOptions options,
      @Nullable Path ids,
      Listener listener) {
    this.specs = specs;
    this.open = open;
    this.options = options;
    this.ids = ids;
    this.listener = listener;
  }

  /** Each {@code FILE[:name]}, or {@code -} for standard input. A missing file is refused now. */
  public static FileDataset of(
      List<String> data, ReadOptions options, @Nullable Path ids, Listener listener) {
    Require.that(!data.isEmpty(), "the data", "at least one file", "none");
    if (ids != null && options.idColumn() != null) {
      throw new InputException("`ids` and `idColumn` both name the rows: give only one");
    }
    List<DataSpec> specs = data.stream().map(DataSpec::parse).toList();
    for (DataSpec spec : specs) {
      if (spec.toString().endsWith(".sfm") && spec.name() == null) {
        throw new InputException(
            spec + ": is a model, but DATA belongs here: check the order of the arguments");
      } else if (!spec.exists()) {
        OpenFile.of(spec.path(), listener).close(); // It fails, and names the cause.
      }
    }
    return new FileDataset(specs, new ArrayList<>(), options, ids, listener);
  }

  @Override
  public int columns() {
    return source().columns();
  }

  @Override
  public void forEachBatch(int size, Consumer<Batch> consumer) {
    if (ids == null) {
      source().forEachBatch(size, consumer);
    } else {
      new IdFile(ids).attach(source(), size, consumer);
    }
  }

  @Override
  public void forEachImage(Consumer<Plane> consumer) {
    source(); // It opens the files.
    for (OpenFile file : open) {
      if (!(file.data() instanceof ImageFiles images)) {
        throw new InputException(file.input().name() + ": is not an image: give only images");
      }
      images.forEachImage(consumer);
    }
  }

  @Override
  public String name() {
    return specs.stream().map(DataSpec::toString).collect(Collectors.joining(", "));
  }

  @Override
  public List<Path> files() {
    Stream<DataSpec> labels =
        Stream.ofNullable(options.labels()).map(DataSpec::parse).filter(DataSpec::exists);
    Stream<Path> data = Stream.concat(specs.stream(), labels).map(DataSpec::path);
    return Stream.concat(data, Stream.ofNullable(ids)).toList();
  }

  @Override
  public List<String> columnNames() {
    return source().columnNames();
  }

  @Override
  public List<Integer> rowShape() {
    return source().rowShape();
  }

  @Override
  public int patch() {
    return rowShape().equals(List.of(options.patch(), options.patch())) ? options.patch() : 0;
  }

  @Override
  public Dataset withPatch(int side) {
    return side == 0 || options.patch() > 0 ? this : view(options.withPatch(side));
  }

  @Override
  public boolean isSparse() {
    return source().isSparse();
  }

  @Override
  public OptionalLong knownRows() {
    return source().knownRows();
  }

  @Override
  public Optional<String> idColumn() {
    return ids == null ? source().idColumn() : Optional.of("id");
  }

  @Override
  public boolean hasLabels() {
    return options.labels() != null;
  }

  @Override
  public List<String> labels() {
    return source().labels().texts();
  }

  @Override
  public List<Integer> ignoredColumns() {
    return source().ignored();
  }

  @Override
  public Dataset ignoring(List<String> columns) {
    List<String> words =
        Stream.concat(options.ignored().words().stream(), columns.stream()).toList();
    return columns.isEmpty() ? this : view(options.withIgnored(new Ignored(words, List.of())));
  }

  @Override
  public Dataset matching(int width, List<String> names, List<Integer> ignored) {
    ReadOptions matched =
        options.withWanted(width, names).withIgnored(new Ignored(List.of(), ignored));
    return matched.equals(options) ? this : view(matched);
  }

  @Override
  public Dataset withMissing(Missing missing) {
    return missing == Missing.REFUSE
        ? this
        : new IncompleteDataset(view(options.withGaps()), missing, listener);
  }

  @Override
  public void close() {
    open.forEach(OpenFile::close);
  }

  @Override
  public String toString() {
    return name();
  }

  private Dataset view(ReadOptions changed) {
    return new FileDataset(specs, open, changed, ids, listener);
  }

  private RowSource source() {
    while (open.size() < specs.size()) {
      open.add(OpenFile.of(specs.get(open.size()).path(), listener));
    }
    if (source == null) {
      source = RowSource.over(specs, open, options, listener);
    }
    return source;
  }
}
