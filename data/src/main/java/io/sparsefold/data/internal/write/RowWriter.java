package io.sparsefold.data.internal.write;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.AtomicFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Writes codes or rows, batch by batch, in the format that the file's extension names. The file
 * appears at {@link #commit}; closing without that leaves an older one as it was.
 */
public final class RowWriter implements AutoCloseable {
  private static final List<Format> FORMATS =
      List.of(
          new Format(".npy", NpySink::new),
          new Format(".npz", NpzSink::new),
          new Format(".csv", CsvSink::new),
          new Format(".mat", MatSink::new),
          new Format(".svm", SvmSink::new));

  private record Format(String extension, Opener opener) {}

  private interface Opener {
    Sink open(Output out, Header header, Path target) throws IOException;
  }

  private final Path target;
  private final int columns;
  private final AtomicFile file;
  private final DirectIo directIo;
  private final Output out;
  private final Sink sink;

  private RowWriter(Path target, Header header, Format format, AtomicFile file) throws IOException {
    this.target = target;
    this.columns = header.columns();
    this.file = file;
    this.directIo = new DirectIo(file.temporary());
    this.out = new Output(file.channel(), directIo);
    this.sink = format.opener.open(out, header, target);
  }

  /** Starts a file. */
  public static RowWriter open(Path target, Header header) {
    Format format = formatOf(target);
    AtomicFile file = AtomicFile.open(target);
    try {
      return new RowWriter(target, header, format, file);
    } catch (IOException e) {
      file.close();
      throw AtomicFile.unwritable(target, e);
    }
  }

  /** Starts a file with one row for each of a dataset's, and their ids if it can hold them. */
  public static RowWriter open(Path target, Header header, Dataset data, Listener listener) {
    Optional<String> ids = data.idColumn();
    if (ids.isPresent() && !keepsIds(target)) {
      listener.notice(target + " has no place for the ids; a .csv output would keep them");
      return open(target, header);
    }
    return open(target, header.withIds(ids.orElse(null)));
  }

  /** Writes a whole file. */
  public static void write(Path target, Header header, Matrix rows) {
    try (RowWriter writer = open(target, header)) {
      writer.write(rows);
      writer.commit();
    }
  }

  /** Fails now if the file's extension names no format, or if it could not be written. */
  public static void requireWritable(Path target) {
    formatOf(target);
    AtomicFile.requireWritable(target);
  }

  /** Whether the file's format has a place for ids. */
  public static boolean keepsIds(Path target) {
    return formatOf(target).extension.equals(".csv");
  }

  private static Format formatOf(Path target) {
    String name = target.toString().toLowerCase(Locale.ROOT);
    List<String> known = FORMATS.stream().map(Format::extension).toList();
    return FORMATS.stream()
        .filter(format -> name.endsWith(format.extension))
        .findFirst()
        .orElseThrow(
            () ->
                new InputException(
                    "%s: the extension picks the format, and must be one of %s"
                        .formatted(target, String.join(", ", known))));
  }

  /** Appends rows. */
  public void write(Matrix rows) {
    write(rows, List.of());
  }

  /** Appends rows with an id for each, which a CSV file keeps if its header names them. */
  public void write(Matrix rows, List<String> ids) {
    if (rows.columns() != columns) {
      throw new IllegalStateException(rows + " for a file of " + columns + " columns");
    }
    try {
      sink.write(rows, ids);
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
    try (file;
        directIo) {
      sink.close();
    } catch (IOException e) {
      throw AtomicFile.unwritable(target, e);
    }
  }
}
