package io.sparsefold.data.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Missing;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Labels;
import io.sparsefold.core.internal.kernels.RowOps;
import io.sparsefold.data.DataProfile;
import io.sparsefold.data.internal.read.ReadOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/** Makes a {@link DataProfile} in one streaming pass. */
public final class DataProfiler {
  private DataProfiler() {}

  /** Reads the data once. */
  public static DataProfile profile(
      List<String> files, ReadOptions options, Missing missing, Listener listener) {
    // Whoever names the mark of a gap wants the gaps counted.
    boolean marked = !options.missingValues.stream().allMatch("nan"::equalsIgnoreCase);
    try (FileDataset opened = FileDataset.of(files, options, null, listener)) {
      Dataset data =
          opened.withMissing(marked && missing == Missing.REFUSE ? Missing.MASK : missing);
      OpenFile first = opened.open().get(0);
      Path path = first.spec().path();
      boolean whole =
          files.size() == 1
              && first.spec().name() == null
              && (Files.isRegularFile(path) || Files.isDirectory(path));
      String format = whole ? first.format() : null;
      List<DataProfile.Variable> contents = whole ? opened.contents() : List.of();
      try {
        data.columns();
      } catch (InputException e) {
        if (contents.stream().filter(it -> !it.shape().isEmpty()).count() < 2) {
          throw e;
        }
        listener.notice(String.valueOf(e.getMessage()));
        return new DataProfile(format, contents, null, List.of());
      }
      DataProfile.Rows rows = measure(data, new ExecutionContext(1, listener));
      List<String> classes = data.hasLabels() ? Labels.of(data.labels()).names() : List.of();
      return new DataProfile(format, contents, rows, classes);
    }
  }

  private static DataProfile.Rows measure(Dataset data, ExecutionContext context) {
    DoubleSummaryStatistics stored = new DoubleSummaryStatistics();
    long[] rows = {0};
    long[] gaps = {0};
    data.forEachBatch(
        Batches.rowsFor(data),
        batch -> {
          for (int i = 0; i < batch.size(); i++, rows[0]++) {
            for (float value : RowOps.stored(batch.rows(), i)) {
              gaps[0] += Float.isNaN(value) ? 1 : 0;
              if (Math.abs(value) > 0) {
                stored.accept(value);
              }
            }
          }
          context.progress("reading", rows[0], data.knownRows().orElse(0));
        });
    double values = (double) rows[0] * data.columns() - (double) gaps[0];
    double density = (double) stored.getCount() / values;
    if (density < 1) {
      stored.accept(0);
    }
    return new DataProfile.Rows(
        rows[0],
        data.columns(),
        data.columnNames(),
        data.rowShape(),
        data.isSparse(),
        (float) stored.getMin(),
        (float) stored.getMax(),
        stored.getSum() / values,
        density,
        gaps[0]);
  }
}
