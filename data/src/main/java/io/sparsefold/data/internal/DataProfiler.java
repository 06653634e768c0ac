package io.sparsefold.data.internal;

import io.sparsefold.core.Dataset;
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
import java.util.DoubleSummaryStatistics;
import java.util.List;

/** Makes a {@link DataProfile} in one streaming pass. */
public final class DataProfiler {
  private DataProfiler() {}

  /** Reads the data once. */
  public static DataProfile profile(
      List<String> files, ReadOptions options, Missing missing, Listener listener) {
    // Whoever names the mark of a gap wants the gaps counted.
    boolean marked =
        missing == Missing.REFUSE
            && options.missingValues.stream().anyMatch(mark -> !mark.equalsIgnoreCase("nan"));
    try (FileDataset opened =
        FileDataset.of(files, options.with(it -> it.describing = true), null, listener)) {
      Dataset data = opened.withMissing(marked ? Missing.MASK : missing);
      DataSpec first = DataSpec.parse(files.get(0));
      boolean rereadable = Files.isRegularFile(first.path()) || Files.isDirectory(first.path());
      OpenFile whole =
          files.size() == 1 && first.name() == null && rereadable ? opened.open().get(0) : null;
      String format = whole == null ? null : whole.format();
      List<DataProfile.Variable> variables = whole == null ? List.of() : whole.contents(options);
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
    double sum = totals.stored.getSum();
    if (totals.nonzeros < values) {
      totals.stored.accept(0);
    }
    return new DataProfile.Rows(
        totals.rows,
        source.columns(),
        source.columnNames(),
        source.rowShape(),
        source.isSparse(),
        (float) totals.stored.getMin(),
        (float) totals.stored.getMax(),
        sum / values,
        totals.nonzeros / values,
        totals.gaps);
  }

  /** Running totals of the stored values. */
  private static final class Totals {
    final DoubleSummaryStatistics stored = new DoubleSummaryStatistics();
    long rows;
    long nonzeros;
    long gaps;

    void add(Matrix batch) {
      for (int i = 0; i < batch.rows(); i++, rows++) {
        for (float value :
            batch instanceof SparseMatrix sparse
                ? sparse.row(i).values()
                : batch.toDense().row(i)) {
          if (Float.isNaN(value)) {
            gaps++;
          } else if (value != 0) {
            nonzeros++;
            stored.accept(value);
          }
        }
      }
    }
  }
}
