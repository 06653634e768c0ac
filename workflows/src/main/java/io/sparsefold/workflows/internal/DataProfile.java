package io.sparsefold.workflows.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.data.internal.Contents;
import io.sparsefold.data.internal.DataSpec;
import io.sparsefold.data.internal.Labels;
import io.sparsefold.data.internal.RowSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * What is in the user's data, found in one streaming pass.
 *
 * @param contents what a single file holds
 * @param rows the rows that a job would get; null if the file has several arrays to choose from
 * @param labels the labels, if the options name any
 */
public record DataProfile(
    @Nullable Contents contents, @Nullable Rows rows, @Nullable Labels labels) {
  /**
   * The size and range of the rows.
   *
   * @param shape the sizes that a row was flattened from, or none
   * @param density the share of values that are not zero
   */
  public record Rows(
      long count,
      int columns,
      List<String> names,
      List<Integer> shape,
      boolean sparse,
      float minimum,
      float maximum,
      double mean,
      double density) {}

  /** Whether a name stands for a model, by its extension or else by its content. */
  public static boolean isModel(String spec) {
    DataSpec parsed = DataSpec.parse(spec);
    Path file = parsed.path();
    if (parsed.name() != null) {
      return false;
    } else if (spec.toLowerCase(Locale.ROOT).endsWith(".sfm")) {
      return true;
    } else if (!Files.isRegularFile(file)) {
      return false;
    }
    try (ZipFile zip = new ZipFile(file.toFile())) {
      return zip.getEntry("manifest.json") != null && zip.getEntry("dictionary.npy") != null;
    } catch (IOException | IllegalArgumentException e) {
      return false; // No zip, so it is for the data readers to judge.
    }
  }

  /** Reads the data once. */
  public static DataProfile of(DataInput data, ExecutionContext context) {
    DataSpec first = DataSpec.parse(data.specs().get(0));
    boolean rereadable = Files.isRegularFile(first.path()) || Files.isDirectory(first.path());
    boolean whole = data.specs().size() == 1 && first.name() == null && rereadable;
    Contents contents = whole ? Contents.of(data.specs().get(0), data.options()) : null;
    RowSource opened;
    try {
      opened = data.open(context.listener());
    } catch (InputException e) {
      if (contents == null
          || contents.entries().stream().filter(it -> !it.shape().isEmpty()).count() < 2) {
        throw e;
      }
      context.listener().notice(String.valueOf(e.getMessage()));
      return new DataProfile(contents, null, null);
    }
    try (RowSource source = opened) {
      return new DataProfile(
          contents,
          measure(source, context),
          data.options().labels() == null ? null : source.labels());
    }
  }

  private static Rows measure(RowSource source, ExecutionContext context) {
    Tally tally = new Tally();
    long total = source.knownRows().orElse(0);
    source.forEachBatch(
        source.batchRows(),
        batch -> {
          tally.add(batch.rows());
          context.progress("reading", tally.rows, total);
        });
    double values = (double) tally.rows * source.columns();
    boolean zeros = tally.nonzeros < values;
    return new Rows(
        tally.rows,
        source.columns(),
        source.columnNames(),
        source.rowShape(),
        source.isSparse(),
        zeros ? Math.min(0, tally.minimum) : tally.minimum,
        zeros ? Math.max(0, tally.maximum) : tally.maximum,
        tally.sum / values,
        tally.nonzeros / values);
  }

  /** Running totals of the stored values. */
  private static final class Tally {
    long rows;
    long nonzeros;
    double sum;
    float minimum = Float.POSITIVE_INFINITY;
    float maximum = Float.NEGATIVE_INFINITY;

    void add(Matrix batch) {
      for (int i = 0; i < batch.rows(); i++) {
        float[] stored =
            batch instanceof SparseMatrix sparse
                ? sparse.row(i).values()
                : ((DenseMatrix) batch).row(i);
        for (float value : stored) {
          nonzeros += value != 0 ? 1 : 0;
          sum += value;
          minimum = Math.min(minimum, value);
          maximum = Math.max(maximum, value);
        }
      }
      rows += batch.rows();
    }
  }
}
