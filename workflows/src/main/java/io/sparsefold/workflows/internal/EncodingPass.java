package io.sparsefold.workflows.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Dataset.Batch;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.Missing;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.GapCount;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.data.OutputFiles;
import io.sparsefold.data.internal.write.Header;
import io.sparsefold.data.internal.write.RowWriter;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.preprocessing.PreparedRows;
import io.sparsefold.models.internal.preprocessing.RowScales;
import io.sparsefold.teacher.internal.EncoderChoice;
import io.sparsefold.teacher.internal.GapFiller;
import io.sparsefold.workflows.EncodingResult;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One pass of a dataset through a model into files. Given more than one thread, it reads one batch
 * while it codes the one before and writes the one before that. Only the coding stage changes the
 * counts.
 */
public final class EncodingPass {
  /**
   * The files to write; null for one that is not wanted. Ids may be dropped where there is no room.
   */
  public record Outputs(
      @Nullable Path codes,
      @Nullable Path reconstruction,
      @Nullable Path filled,
      @Nullable Path scores,
      boolean dropIds) {
    /** Refuses a file that cannot be written, or is an input. */
    public void check(List<Path> inputs) {
      OutputFiles.check(inputs, codes, reconstruction, filled, scores);
      Stream.of(codes, reconstruction, filled, scores)
          .filter(Objects::nonNull)
          .forEach(RowWriter::requireWritable);
    }
  }

  /**
   * A batch and its codes. It is prepared here unless it has gaps, which only the encoder can take.
   */
  private record Coded(Batch batch, @Nullable PreparedRows prepared, SparseMatrix codes) {}

  private final Model model;
  private final EncoderChoice choice;
  private final Dataset data;
  private final ExecutionContext context;
  private final ExecutionContext coding;
  private final GapCount gaps;
  private final GapFiller filler;
  private long total;
  private long rows;
  private long nonzeros;
  private long empty;
  private long codingNanos;

  /** The dataset's columns must be the model's. */
  public EncodingPass(
      Model model, EncoderChoice choice, GapFiller filler, Dataset data, ExecutionContext context) {
    this.model = model;
    this.choice = choice;
    this.data = data;
    this.context = context;
    this.coding = choice.graph() == GraphMode.BATCH ? context : context.repeated();
    this.filler = filler;
    this.gaps = new GapCount(model.preprocessing().ignored());
  }

  /** Makes the pass. */
  public EncodingResult run(Outputs outputs) {
    long start = System.nanoTime();
    total = data.knownRows().orElse(0);

    RowScales scales = new RowScales(model);
    boolean scaled = outputs.codes != null && RowWriter.keepsScales(outputs.codes);
    Optional<Dataset.Table> table = outputs.filled == null ? Optional.empty() : data.table();
    Header like = Header.rows(model.inputWidth(), model.columns());
    try (RowWriter codes =
            open(
                outputs.codes,
                Header.codes(model.atoms(), model.atomNames()).withCells(scales.names()),
                outputs);
        RowWriter restored = open(outputs.reconstruction, like, outputs);
        RowWriter filled =
            open(
                outputs.filled,
                table.map(all -> like.withTable(all.names(), all.places())).orElse(like),
                outputs);
        RowWriter scores = open(outputs.scores, ScoreSheet.header(model), outputs)) {
      ScoreSheet scorer = new ScoreSheet(model, choice.exact(), context);
      stream(
          table.map(Dataset.Table::rows).orElse(data),
          coded -> {
            if (codes != null) {
              codes.write(
                  new Batch(
                      coded.codes,
                      coded.batch.ids(),
                      scaled ? scales.measure(coded.batch.rows(), coded.codes) : List.of()));
            }
            write(coded, restored, filled);
            if (coded.prepared != null) {
              scorer.watch(coded.prepared.rows(), coded.codes);
            }
            if (scores != null) {
              scores.write(
                  scorer.scores(coded.batch.rows(), coded.prepared, coded.codes),
                  coded.batch.ids());
            }
          });
      scorer.finish(scores != null);
      gaps.warnOfEmptyRows(context.listener());
      AtomicFile.together(
          () ->
              Stream.of(codes, restored, filled, scores)
                  .filter(Objects::nonNull)
                  .forEach(RowWriter::commit));
    }
    return new EncodingResult(
        choice.exact(),
        choice.name(),
        choice.graph(),
        rows,
        gaps.incomplete(),
        data.skippedRows().cardinality(),
        (double) nonzeros / rows,
        (double) empty / rows,
        choice.certificate().getAsDouble(),
        choice.fallbacks().getAsLong(),
        codingNanos / 1e9,
        (System.nanoTime() - start) / 1e9);
  }

  private @Nullable RowWriter open(@Nullable Path file, Header header, Outputs outputs) {
    return file == null ? null : RowWriter.open(file, header, data, outputs.dropIds);
  }

  private void stream(Dataset source, Consumer<Coded> sink) {
    boolean overlaps = context.threads() > 1;
    try (PipelineStage<Coded> writing = new PipelineStage<>(overlaps, sink);
        PipelineStage<Batch> coding =
            new PipelineStage<>(overlaps, batch -> writing.accept(code(batch)))) {
      if (choice.graph() == GraphMode.BATCH) {
        coding.accept(source.read());
      } else {
        int dense =
            model.preprocessing().keepsSparse()
                ? Integer.MAX_VALUE
                : Batches.denseRows(data.columns());
        source.forEachBatch(Math.min(dense, Batches.rowsFor(data)), coding);
      }
      coding.finish();
      writing.finish();
    }
    context.stopIfCancelled();
  }

  /** Where a batch lies, after so many rows, for a message that counts within the batch. */
  public static String place(Dataset data, long rows) {
    return rows == 0
        ? data.name()
        : (data.name().isEmpty() ? "" : data.name() + ", ") + "counting from row " + (rows + 1);
  }

  private Coded code(Batch batch) {
    long start = System.nanoTime();
    String place = place(data, rows);
    Coded coded = Locations.withLocation(place, () -> prepareAndCode(batch));
    SparseMatrix codes = coded.codes;
    codingNanos += System.nanoTime() - start;
    for (int i = 0; i < codes.rows(); i++) {
      nonzeros += codes.row(i).nonzeros();
      empty += codes.row(i).nonzeros() == 0 ? 1 : 0;
    }
    if (data.missing() == Missing.MASK) {
      gaps.add(batch.rows());
    }
    rows += codes.rows();
    context.progress("encoding", rows, total);
    return coded;
  }

  private Coded prepareAndCode(Batch batch) {
    if (data.missing() == Missing.MASK
        && Gaps.incomplete(batch.rows(), model.ignoredColumns()).length > 0) {
      return new Coded(batch, null, choice.encoder().encode(batch.rows()));
    }
    PreparedRows prepared = PreparedRows.of(model.preprocessing(), batch.rows(), context);
    return new Coded(batch, prepared, choice.coder().code(prepared.rows(), coding));
  }

  private void write(Coded coded, @Nullable RowWriter reconstructions, @Nullable RowWriter filled) {

    int count = coded.batch().size();
    int step = Batches.denseRows(model.inputWidth());
    for (int from = 0; from < count && (reconstructions != null || filled != null); from += step) {
      int to = Math.min(count, from + step);
      Batch part = coded.batch().slice(from, to);
      SparseMatrix codes = coded.codes().slice(from, to);
      if (reconstructions != null) {
        reconstructions.write(reconstruct(part.rows(), codes), part.ids());
      }
      if (filled != null) {
        filled.write(new Batch(filler.fill(part.rows(), codes), part.ids(), part.cells()));
      }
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
}
