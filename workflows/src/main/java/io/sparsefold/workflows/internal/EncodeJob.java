package io.sparsefold.workflows.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.data.internal.RowSource;
import io.sparsefold.data.internal.read.Batch;
import io.sparsefold.data.internal.write.Header;
import io.sparsefold.data.internal.write.RowWriter;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.StoredModel;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Streams rows through a model into a file of codes. Given more than one thread, it reads one batch
 * while it codes the one before and writes the one before that.
 *
 * @param reconstruction where to write the rows that the codes stand for, if anywhere
 */
public record EncodeJob(
    Path modelFile,
    DataInput data,
    EncoderChoice.Wish wish,
    Path output,
    @Nullable Path reconstruction) {
  /** The number of dense values that are held at once for each stage. */
  private static final int BATCH_VALUES = 1 << 21;

  /**
   * What was done.
   *
   * @param nonzeros the mean number of stored values in a code
   * @param emptyCodes the share of codes that have none
   * @param codingSeconds the time spent on preprocessing, neighbours and codes
   * @param seconds the time from the first read to the last write
   */
  public record Summary(
      EncoderChoice choice,
      long rows,
      double nonzeros,
      double emptyCodes,
      double codingSeconds,
      double seconds) {}

  private record Coded(Batch batch, SparseMatrix codes) {}

  /** Does the job. */
  public Summary run(ExecutionContext context) {
    Outputs.check(data.filesAnd(modelFile), output, reconstruction);
    RowWriter.requireWritable(output);
    if (reconstruction != null) {
      RowWriter.requireWritable(reconstruction);
    }
    StoredModel model = StoredModel.of(Model.load(modelFile));
    EncoderChoice choice =
        DataInput.blame(modelFile.toString(), () -> EncoderChoice.of(model, wish, context));
    long start = System.nanoTime();
    Header rowHeader = Header.rows(model.inputWidth(), model.columns());
    try (RowSource source = data.openFor(model, context.listener());
        RowWriter codes = open(output, Header.codes(model.atoms()), context);
        RowWriter rows = reconstruction == null ? null : open(reconstruction, rowHeader, context)) {
      Pass pass = new Pass(source, model, choice, context);
      pass.stream(codes, rows);
      codes.commit();
      if (rows != null) {
        rows.commit();
      }
      return pass.summary((System.nanoTime() - start) / 1e9);
    }
  }

  /** How many rows to take at once, given whether sparse rows will be held as dense ones. */
  static int batchRows(RowSource source, boolean dense) {
    return dense ? Math.min(source.batchRows(), denseRows(source.columns())) : source.batchRows();
  }

  private static int denseRows(int columns) {
    return Math.max(1, BATCH_VALUES / columns);
  }

  private RowWriter open(Path file, Header header, ExecutionContext context) {
    return RowWriter.open(file, data.header(header, file, context.listener()));
  }

  /** One pass over the data. Only the coding stage changes the counts. */
  private static final class Pass {
    private final RowSource source;
    private final StoredModel model;
    private final EncoderChoice choice;
    private final ExecutionContext context;
    private final long total;
    private long rows;
    private long nonzeros;
    private long empty;
    private long codingNanos;

    Pass(RowSource source, StoredModel model, EncoderChoice choice, ExecutionContext context) {
      this.source = source;
      this.model = model;
      this.choice = choice;
      this.context = context;
      this.total = source.knownRows().orElse(0);
    }

    void stream(RowWriter codes, @Nullable RowWriter reconstructions) {
      boolean overlaps = context.threads() > 1;
      try (PipelineStage<Coded> writing =
              new PipelineStage<>(overlaps, coded -> write(coded, codes, reconstructions));
          PipelineStage<Batch> coding =
              new PipelineStage<>(overlaps, batch -> writing.accept(code(batch)))) {
        if (choice.graph() == GraphMode.BATCH) {
          coding.accept(source.readWithIds());
        } else {
          source.forEachBatch(batchRows(source, !model.preprocessing().keepsSparse()), coding);
        }
        coding.finish();
        writing.finish();
      }
      context.stopIfCancelled();
    }

    private Coded code(Batch batch) {
      long start = System.nanoTime();
      String place = source.name() + (rows == 0 ? "" : ", counting from row " + (rows + 1));
      SparseMatrix codes = DataInput.blame(place, () -> choice.encoder().encode(batch.rows()));
      codingNanos += System.nanoTime() - start;
      for (int i = 0; i < codes.rows(); i++) {
        nonzeros += codes.row(i).nonzeros();
        empty += codes.row(i).nonzeros() == 0 ? 1 : 0;
      }
      rows += codes.rows();
      context.progress("encoding", rows, total);
      return new Coded(batch, codes);
    }

    private void write(Coded coded, RowWriter codes, @Nullable RowWriter reconstructions) {
      codes.write(coded.codes(), coded.batch().ids());
      if (reconstructions == null) {
        return;
      }
      int count = coded.batch().size();
      int step = denseRows(model.inputWidth());
      for (int from = 0; from < count; from += step) {
        int to = Math.min(count, from + step);
        Batch part = coded.batch().slice(from, to);
        reconstructions.write(reconstruct(part.rows(), coded.codes().slice(from, to)), part.ids());
      }
    }

    private DenseMatrix reconstruct(Matrix raw, SparseMatrix codes) {
      DenseMatrix dense = raw.toDense();
      float[][] restored = new float[raw.rows()][];
      context.blocks(
          restored.length,
          256,
          (from, to) -> {
            for (int i = from; i < to; i++) {
              restored[i] = model.reconstruct(dense.row(i), codes.row(i));
            }
          });
      return DenseMatrix.of(restored, model.inputWidth());
    }

    Summary summary(double seconds) {
      return new Summary(
          choice,
          rows,
          (double) nonzeros / rows,
          (double) empty / rows,
          codingNanos / 1e9,
          seconds);
    }
  }
}
