package io.sparsefold.workflows.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.data.internal.RowSource;
import io.sparsefold.data.internal.write.Header;
import io.sparsefold.data.internal.write.RowWriter;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.CodeDiagnostics;
import io.sparsefold.teacher.internal.ExactCoder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Teaches a model from files, and saves it.
 *
 * @param seed the seed of the sample
 * @param codes where to write every row's code, if anywhere
 */
public record TeachJob(
    DataInput data, Teacher.Builder teacher, long seed, Path output, @Nullable Path codes) {
  /**
   * What was taught.
   *
   * @param rows how many rows the data has
   * @param objective the mean over the sample, for a method without a graph
   */
  public record Summary(
      StoredModel model,
      long rows,
      @Nullable Double objective,
      double certificate,
      CodeDiagnostics health,
      double seconds) {}

  /** Does the job. The files are those that the teacher's settings came from. */
  public Summary run(ExecutionContext context, Path... settingsFiles) {
    long start = System.nanoTime();
    Outputs.check(data.filesAnd(settingsFiles), output, codes);
    Outputs.requireModelName(output);
    if (codes != null) {
      RowWriter.requireWritable(codes);
    }
    try (RowSource source = data.open(context.listener())) {
      Taught taught = Taught.from(source, teacher, seed, context);
      StoredModel model = taught.model();
      Matrix prepared = taught.prepared(context);
      CodeDiagnostics health = CodeDiagnostics.of(model, prepared, taught.codes(), context);
      Double objective =
          model.method().usesGraph()
              ? null
              : ExactCoder.of(model).objective(prepared, taught.codes(), GraphMode.NONE, context);
      model.save(output);
      if (codes != null) {
        writeCodes(source, taught, codes, context);
      }
      return new Summary(
          model,
          taught.sample().total(),
          objective,
          taught.certificate(),
          health,
          (System.nanoTime() - start) / 1e9);
    }
  }

  /** Streams the data once more. Rows outside the sample are coded as new rows. */
  private void writeCodes(RowSource source, Taught taught, Path file, ExecutionContext context) {
    StoredModel model = taught.model();
    Encoder exact =
        ExactCoder.of(model).encoder(GraphMode.REFERENCE).withThreads(context.threads());
    int[] sampled = taught.sample().positions();
    long[] done = {0};
    try (RowWriter writer =
        RowWriter.open(file, data.header(Header.codes(model.atoms()), file, context.listener()))) {
      source.forEachBatch(
          EncodeJob.batchRows(source, !model.preprocessing().keepsSparse()),
          batch -> {
            SparseVector[] rows = new SparseVector[batch.size()];
            for (int i = 0; i < rows.length && done[0] + i < Integer.MAX_VALUE; i++) {
              int place = Arrays.binarySearch(sampled, (int) (done[0] + i));
              if (place >= 0) {
                rows[i] = taught.codes().row(place);
              }
            }
            int[] rest = IntStream.range(0, rows.length).filter(i -> rows[i] == null).toArray();
            if (rest.length > 0) {
              SparseMatrix coded = data.blame(() -> exact.encode(batch.rows().select(rest)));
              IntStream.range(0, rest.length).forEach(i -> rows[rest[i]] = coded.row(i));
            }
            writer.write(SparseMatrix.of(rows, model.atoms()), batch.ids());
            done[0] += rows.length;
            context.progress("writing codes", done[0], taught.sample().total());
          });
      writer.commit();
    }
  }
}
