package io.sparsefold.data.internal.write;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.internal.AtomicFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Writes codes or rows, batch by batch, in the format that the file's extension names. The file
 * appears at {@link #commit}; closing without that leaves an older one as it was.
 */
public final class RowWriter implements AutoCloseable {
  private static final String FORMATS = ".npy, .npz, .csv, .mat, .svm, .parquet, .jsonl";
  private static final String WITH_IDS = ".npz, .csv, .mat, .parquet, .jsonl";
  private final Path target;
  private final float[] values;
  private final AtomicFile file;
  private final Output out;
  private final Sink sink;

  private RowWriter(Path target, Header header, double knownBytes) {
    String format = formatOf(target);
    requireRoom(target, header.idName());
    this.target = target;
    values = new float[header.values().size()];
    file = AtomicFile.open(target);
    out = new Output(file.channel(), file.temporary());
    try {
      MatSink.requireSize(format.equals(".mat") ? knownBytes : 0);
      sink =
          switch (format) {
            case ".npy" -> NumpySink.npy(out, values.length);
            case ".npz" -> new NumpySink(out, header);
            case ".csv" -> TextSinks.csv(out, header);
            case ".mat" -> new MatSink(out, header);
            case ".svm" -> TextSinks.svm(out);
            case ".parquet" -> new ParquetSink(out, header);
            default -> TextSinks.jsonl(out, header);
          };
    } catch (IOException e) {
      close();
      throw AtomicFile.unwritable(target, e);
    }
  }

  /** Starts a file. It is refused if the header has ids that the format has no room for. */
  public static RowWriter open(Path target, Header header) {
    return new RowWriter(target, header, 0);
  }

  /** The same for a dataset's rows and ids, which may be dropped where there is no room. */
  public static RowWriter open(Path target, Header header, Dataset data, boolean dropIds) {
    long dense = header.isCodes() || data.isSparse() ? 0 : data.knownRows().orElse(0);
    String ids = dropIds && !keepsIds(target) ? null : data.idColumn().orElse(null);
    return new RowWriter(
        target, header.withIds(ids), 4.0 * header.values().size() * (double) dense);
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
    return keepsIds(target) && !formatOf(target).equals(".csv");
  }

  /** Whether the file's format has room for ids. */
  public static boolean keepsIds(Path target) {
    return among(WITH_IDS, target).isPresent();
  }

  /** Refuses a file that would lose the ids of the given name, if there are any. */
  public static void requireRoom(Path target, @Nullable String idName) {
    if (idName != null && !keepsIds(target)) {
      throw new InputException(
          "%s: its format has no room for the rows' ids (%s): write one of %s, or leave them out with `dropIds`"
              .formatted(target, idName, WITH_IDS));
    }
  }

  private static String formatOf(Path target) {
    String fault = target + ": the extension picks the format, and must be one of " + FORMATS;
    return among(FORMATS, target).orElseThrow(() -> new InputException(fault));
  }

  private static Optional<String> among(String extensions, Path target) {
    String name = target.toString().toLowerCase(Locale.ROOT);
    return Stream.of(extensions.split(", ")).filter(name::endsWith).findFirst();
  }

  /** Appends rows with an id for each, which the file keeps if its header names them. */
  public void write(Matrix rows, List<String> ids) {
    write(new Batch(rows, ids));
  }

  /** Appends rows with the ids and cells that the header names. */
  public void write(Batch batch) {
    if (batch.rows().columns() != values.length) {
      throw new IllegalStateException(batch.rows() + " for a file of width " + values.length);
    }
    for (int i = 0; i < batch.size(); i++) {
      Sink.Row row = new Sink.Row(batch, i, values);
      AtomicFile.attempt(target, () -> sink.write(row));
    }
  }

  /** Completes the file and puts it in place. */
  public void commit() {
    AtomicFile.attempt(target, sink::finish);
    AtomicFile.attempt(target, out::flush);
    AtomicFile.attempt(target, file::commit);
  }

  @Override
  public void close() {
    out.opened.forEach(IOUtils::closeQuietly);
    file.close();
  }
}
