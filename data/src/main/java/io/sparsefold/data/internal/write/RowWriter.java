package io.sparsefold.data.internal.write;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.Locations;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.commons.io.function.IOBiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Writes codes or rows, batch by batch, in the format that the file's extension names. The file
 * appears at {@link #commit}; closing without that leaves an older one as it was.
 */
public final class RowWriter implements AutoCloseable {
  private static final List<Format> FORMATS =
      List.of(
          new Format(".npy", false, NpySink::new),
          new Format(".npz", true, NpzSink::new),
          new Format(".csv", true, CsvSink::new),
          new Format(".mat", true, MatSink::new),
          new Format(".svm", false, SvmSink::new),
          new Format(".parquet", true, ParquetSink::new),
          new Format(".jsonl", true, JsonSink::new));

  private record Format(
      String extension, boolean keepsIds, IOBiFunction<Output, Header, Sink> opener) {
    boolean isOf(Path file) {
      return file.toString().toLowerCase(Locale.ROOT).endsWith(extension);
    }
  }

  private final Path target;
  private final int columns;
  private final AtomicFile file;
  private final Output out;
  private final Sink sink;

  private RowWriter(Path target, Header header) {
    Format format = formatOf(target);
    this.target = target;
    columns = header.columns();
    file = AtomicFile.open(target);
    out = new Output(file.channel(), file.temporary());
    try {
      sink = format.opener.apply(out, header);
    } catch (IOException e) {
      close();
      throw AtomicFile.unwritable(target, e);
    }
  }

  /** Starts a file. It is refused if the header has ids that the format has no room for. */
  public static RowWriter open(Path target, Header header) {
    requireRoom(target, header.idName());
    return new RowWriter(target, header);
  }

  /**
   * Starts a file with one row for each of a dataset's, and their ids.
   *
   * @param dropIds whether to leave the ids out if the format has no room for them
   */
  public static RowWriter open(Path target, Header header, Dataset data, boolean dropIds) {
    if (formatOf(target).extension.equals(".mat") && !header.isCodes() && !data.isSparse()) {
      Locations.withLocation(
          target.toString(),
          () -> MatSink.requireSize(4.0 * header.columns() * (double) data.knownRows().orElse(0)));
    }
    return open(
        target, header.withIds(dropIds && !keepsIds(target) ? null : data.idColumn().orElse(null)));
  }

  /** Fails now if the file's extension names no format, or if it could not be written. */
  public static void requireWritable(Path target) {
    formatOf(target);
    AtomicFile.requireWritable(target);
  }

  /**
   * Whether a file of codes has room for the rows' lengths and means. CSV has not, since users'
   * programs take every column after the ids for an atom.
   */
  public static boolean keepsScales(Path target) {
    return keepsIds(target) && !formatOf(target).extension.equals(".csv");
  }

  /** Whether the file's format has room for ids. */
  public static boolean keepsIds(Path target) {
    return FORMATS.stream().anyMatch(format -> format.keepsIds && format.isOf(target));
  }

  /** Refuses a file that would lose the ids of the given name, if there are any. */
  public static void requireRoom(Path target, @Nullable String idName) {
    if (idName != null && !keepsIds(target)) {
      throw new InputException(
          "%s: its format has no room for the rows' ids (%s): write one of %s, or leave them out with `dropIds`"
              .formatted(target, idName, extensions(Format::keepsIds)));
    }
  }

  private static Format formatOf(Path target) {
    return FORMATS.stream()
        .filter(format -> format.isOf(target))
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    "%s: the extension picks the format, and must be one of %s"
                        .formatted(target, extensions(format -> true))));
  }

  private static String extensions(Predicate<Format> test) {
    return FORMATS.stream().filter(test).map(Format::extension).collect(Collectors.joining(", "));
  }

  /** Appends rows with an id for each, which the file keeps if its header names them. */
  public void write(Matrix rows, List<String> ids) {
    write(new Batch(rows, ids));
  }

  /** Appends rows with the ids and cells that the header names. */
  public void write(Batch batch) {
    if (batch.rows().columns() != columns) {
      throw new IllegalStateException(batch.rows() + " for a file of " + columns + " columns");
    }
    try {
      sink.write(batch);
    } catch (IOException e) {
      throw AtomicFile.unwritable(target, e);
    }
  }

  /** Completes the file and puts it in place. */
  public void commit() {
    try {
      sink.finish();
      out.flush();
      file.commit();
    } catch (IOException e) {
      throw AtomicFile.unwritable(target, e);
    }
  }

  @Override
  public void close() {
    try (file) {
      out.release();
    } catch (IOException e) {
      throw AtomicFile.unwritable(target, e);
    }
  }
}
