package io.sparsefold.data.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.Missing;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.data.DataProfile;
import io.sparsefold.data.internal.read.ReadOptions;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;

/** Makes a {@link DataProfile} in one streaming pass. */
public final class DataProfiler {
  private DataProfiler() {}

  /** Reads the data once. */
  public static DataProfile profile(
      List<String> files, ReadOptions options, Missing missing, Listener listener) {
    // Whoever names the mark of a gap wants the gaps counted.
    boolean marked =
        missing == Missing.REFUSE
            && options.missingValues().stream().anyMatch(mark -> !mark.equalsIgnoreCase("nan"));
    try (FileDataset opened = FileDataset.of(files, options.withDescribing(), null, listener)) {
      Dataset data = opened.withMissing(marked ? Missing.MASK : missing);
      DataSpec first = DataSpec.parse(files.get(0));
      boolean rereadable = Files.isRegularFile(first.path()) || Files.isDirectory(first.path());
      OpenFile whole =
          files.size() == 1 && first.name() == null && rereadable ? opened.open().get(0) : null;
      String format = whole == null ? null : whole.format();
      List<DataProfile.Variable> variables =
          Stream.ofNullable(whole)
              .flatMap(file -> file.contents(options).stream())
              .map(entry -> new DataProfile.Variable(entry.name(), entry.type(), entry.shape()))
              .toList();
      try {
        data.columns();
      } catch (InputException e) {
        if (variables.stream().filter(it -> !it.shape().isEmpty()).count() < 2) {
          throw e;
        }
        listener.notice(String.valueOf(e.getMessage()));
        return new DataProfile(format, variables, null, List.of());
      }
      return new DataProfile(
          format,
          variables,
          measure(data, new ExecutionContext(1, listener)),
          data.hasLabels() ? Labels.of(data.labels()).names() : List.of());
    }
  }

  private static DataProfile.Rows measure(Dataset source, ExecutionContext context) {
    Totals totals = new Totals();
    long total = source.knownRows().orElse(0);
    source.forEachBatch(
        Batches.rowsFor(source),
        batch -> {
          totals.add(batch.rows());
          context.progress("reading", totals.rows, total);
        });
    double values = (double) totals.rows * source.columns() - totals.gaps;
    boolean zeros = totals.nonzeros < values;
    return new DataProfile.Rows(
        totals.rows,
        source.columns(),
        source.columnNames(),
        source.rowShape(),
        source.isSparse(),
        zeros ? Math.min(0, totals.minimum) : totals.minimum,
        zeros ? Math.max(0, totals.maximum) : totals.maximum,
        totals.sum / values,
        totals.nonzeros / values,
        totals.gaps);
  }

  /** Running totals of the stored values. */
  private static final class Totals {
    long rows;
    long nonzeros;
    long gaps;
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
          if (Float.isNaN(value)) {
            gaps++;
            continue;
          }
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
