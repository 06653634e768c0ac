package io.sparsefold.workflows.internal;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.data.internal.DataSpec;
import io.sparsefold.data.internal.RowSource;
import io.sparsefold.data.internal.read.Ignored;
import io.sparsefold.data.internal.read.ReadOptions;
import io.sparsefold.data.internal.write.Header;
import io.sparsefold.data.internal.write.RowWriter;
import io.sparsefold.models.internal.StoredModel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The data of a job, as the user gave it.
 *
 * @param specs each a {@code FILE[:name]}, or {@code -} for standard input
 */
public record DataInput(List<String> specs, ReadOptions options) {
  /** Refuses a model in the place of data, which would read as its dictionary. */
  public DataInput {
    specs = List.copyOf(specs);
    for (String spec : specs) {
      if (spec.endsWith(".sfm")) {
        throw new InputException(
            spec + ": is a model, but DATA belongs here: check the order of the arguments");
      }
    }
  }

  /** One {@code FILE[:name]}, as it stands. */
  public static DataInput of(String spec) {
    return new DataInput(List.of(spec), ReadOptions.DEFAULT);
  }

  /** Opens it. */
  public RowSource open(Listener listener) {
    return RowSource.open(specs, options, listener);
  }

  /** Opens it for a model: named columns are matched by name, and the width is checked. */
  public RowSource openFor(StoredModel model, Listener listener) {
    return matching(model.inputWidth(), model.columns(), model.preprocessing().ignored())
        .open(listener);
  }

  /** The same files, read as rows of a known width, names and ignored places. */
  public DataInput matching(int width, List<String> names, List<Integer> ignored) {
    return new DataInput(
        specs, options.withWanted(width, names).withIgnored(new Ignored(List.of(), ignored)));
  }

  /** The same files, for a teacher that leaves out columns by their names, numbers or ranges. */
  public DataInput ignoring(List<String> words) {
    return new DataInput(specs, options.withIgnored(new Ignored(words, List.of())));
  }

  /** Its files and those of its labels, followed by a job's other inputs: for {@link Outputs}. */
  public List<Path> filesAnd(@Nullable Path... others) {
    List<Path> files = new ArrayList<>();
    specs.forEach(spec -> files.add(DataSpec.parse(spec).path()));
    if (options.labels() != null && DataSpec.parse(options.labels()).exists()) {
      files.add(DataSpec.parse(options.labels()).path());
    }
    for (Path other : others) {
      if (other != null) {
        files.add(other);
      }
    }
    return files;
  }

  /** Does work on rows that have left their file, and names that file if they are refused. */
  public <T> T blame(Supplier<T> work) {
    return blame(toString(), work);
  }

  /** Does work, and puts a place, such as a file's name, before the message if it is refused. */
  public static <T> T blame(String place, Supplier<T> work) {
    try {
      return work.get();
    } catch (InputException e) {
      throw new InputException(place + ": " + e.getMessage(), e);
    }
  }

  /**
   * The header of an output with one row for each of these: with their ids, if it can hold them.
   */
  public Header header(Header plain, Path output, Listener listener) {
    String ids = options.idColumn();
    if (ids != null && !RowWriter.keepsIds(output)) {
      listener.notice(output + " has no place for the ids; a .csv output would keep them");
      return plain;
    }
    return plain.withIds(ids);
  }

  /** What messages call it. */
  @Override
  public String toString() {
    return specs.stream()
        .map(spec -> DataSpec.parse(spec).toString())
        .collect(Collectors.joining(", "));
  }
}
