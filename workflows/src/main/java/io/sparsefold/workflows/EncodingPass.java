package io.sparsefold.workflows;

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
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.data.internal.write.Header;
import io.sparsefold.data.internal.write.RowWriter;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.RowScore;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.preprocessing.PreparedRows;
import io.sparsefold.models.internal.preprocessing.RowScales;
import io.sparsefold.models.internal.scores.DriftDetector;
import io.sparsefold.models.internal.scores.RowScorer;
import io.sparsefold.teacher.internal.EncoderChoice;
import io.sparsefold.teacher.internal.GapFiller;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One pass of a dataset through a model into files. Given more than one thread, it reads one batch
 * while it codes the one before and writes the one before that. Only the coding stage changes the
 * counts.
 */
final class EncodingPass {
  private static final Header SCORES =
      new Header(
          "scores",
          List.of("error", "percentile", "nonzeros", "score", "column"),
          null,
          Set.of(2, 4));

  /** So many rows of each batch are watched for drift, which costs little. */
  private static final int WATCHED = 256;

  /** A batch and its codes. One with gaps is not prepared, as only the encoder can take those. */
  private record Coded(Batch batch, @Nullable PreparedRows prepared, SparseMatrix codes) {}

  private final Model model;
  private final EncoderChoice choice;
  private final GapFiller filler;
  private final Dataset data;
  private final ExecutionContext context;
  private final GapCount gaps;
  private final DriftDetector drift;
  private long rows;
  private long nonzeros;
  private long empty;
  private long codingNanos;

  /** The dataset's columns must be the model's. */
  EncodingPass(
      Model model, EncoderChoice choice, GapFiller filler, Dataset data, ExecutionContext context) {
    this.model = model;
    this.choice = choice;
    this.filler = filler;
    this.data = data;
    this.context = context;
    this.gaps = new GapCount(model.preprocessing().ignored());
    this.drift = new DriftDetector(model.errors(choice.exact()));
  }

  EncodingResult run(Encoding.Builder outputs) {
    long start = System.nanoTime();
    RowScales scales = new RowScales(model);
    boolean scaled = outputs.codes != null && RowWriter.keepsScales(outputs.codes);
    Optional<Dataset.Table> table = outputs.filled == null ? Optional.empty() : data.table();
    Header atoms = Header.codes(model.atoms(), model.atomNames()).withCells(scales.names());
    Header like = Header.rows(model.inputWidth(), model.columns());
    Header whole = table.map(all -> like.withTable(all.names(), all.places())).orElse(like);
    Header blamed = model.columns().isEmpty() ? SCORES : SCORES.withWords(4, model.columns());
    RowScorer scorer = outputs.scores == null ? null : new RowScorer(model, choice.exact());
    try (RowWriter codes = open(outputs.codes, atoms, outputs.dropIds);
        RowWriter restored = open(outputs.reconstruction, like, outputs.dropIds);
        RowWriter filled = open(outputs.filled, whole, outputs.dropIds);
        RowWriter scores = open(outputs.scores, blamed, outputs.dropIds)) {
      stream(
          table.map(Dataset.Table::rows).orElse(data),
          coded -> {
            Batch batch = coded.batch;
            if (codes != null) {
              List<List<String>> cells =
                  scaled ? scales.measure(batch.rows(), coded.codes) : List.of();
              codes.write(new Batch(coded.codes, batch.ids(), cells));
            }
            write(coded, restored, filled);
            watch(coded);
            if (scores != null && scorer != null) {
              scores.write(scores(scorer, coded), batch.ids());
            }
          });
      drift.warning().ifPresent(context.listener()::warning);
      if (scorer != null && !scorer.isCalibrated()) {
        context.warning(
            "the model records no scores of held-out rows, so these have no percentiles: make it again, from 5 rows or more");
      }
      gaps.warnOfEmptyRows(context.listener());
      Stream<RowWriter> writers =
          Stream.of(codes, restored, filled, scores).filter(Objects::nonNull);
      AtomicFile.together(() -> writers.forEach(RowWriter::commit));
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

  private @Nullable RowWriter open(@Nullable Path file, Header header, boolean dropIds) {
    return file == null ? null : RowWriter.open(file, header, data, dropIds);
  }

  private void stream(Dataset source, Consumer<Coded> sink) {
    Executor executor = context.background();
    boolean coupled = choice.graph() == GraphMode.BATCH;
    ExecutionContext each = coupled ? context : context.repeated();
    long total = data.knownRows().orElse(0);
    try (PipelineStage<Coded> writing = new PipelineStage<>(executor, sink);
        PipelineStage<Batch> coding =
            new PipelineStage<>(executor, batch -> writing.accept(code(batch, total, each)))) {
      if (coupled) {
        coding.accept(source.read());
      } else {
        source.forEachBatch(batchSize(model, data), coding);
      }
      coding.finish();
      writing.finish();
    }
    context.stopIfCancelled();
  }

  /** The rows that a batch can have, once a model has prepared them. */
  static int batchSize(Model model, Dataset data) {
    int dense = Math.min(Batches.rowsFor(data), Batches.denseRows(data.columns()));
    return model.preprocessing().keepsSparse() ? Batches.rowsFor(data) : dense;
  }

  /** Where a batch lies, after so many rows, for a message that counts within the batch. */
  static String place(Dataset data, long rows) {
    return rows == 0
        ? data.name()
        : (data.name().isEmpty() ? "" : data.name() + ", ") + "counting from row " + (rows + 1);
  }

  private Coded code(Batch batch, long total, ExecutionContext each) {
    long start = System.nanoTime();
    Coded coded = Locations.withLocation(place(data, rows), () -> prepareAndCode(batch, each));
    codingNanos += System.nanoTime() - start;
    nonzeros += coded.codes.nonzeros();
    empty +=
        IntStream.range(0, batch.size()).filter(i -> coded.codes.row(i).nonzeros() == 0).count();
    rows += batch.size();
    context.progress("encoding", rows, total);
    return coded;
  }

  private Coded prepareAndCode(Batch batch, ExecutionContext each) {
    if (data.missing() == Missing.MASK) {
      gaps.add(batch.rows());
      if (Gaps.incomplete(batch.rows(), model.ignoredColumns()).length > 0) {
        return new Coded(batch, null, choice.encoder().encode(batch.rows()));
      }
    }
    PreparedRows prepared = PreparedRows.of(model.preprocessing(), batch.rows(), context);
    return new Coded(batch, prepared, choice.coder().code(prepared.rows(), each));
  }

  private void watch(Coded coded) {
    if (coded.prepared != null) {
      int[] some = Shuffle.sample(coded.batch.size(), WATCHED, new SplittableRandom(0));
      Matrix few = coded.prepared.rows().select(some);
      drift.add(
          ReconstructionErrors.of(
              model.dictionaryMatrix(), few, coded.codes.select(some), context));
    }
  }

  private DenseMatrix scores(RowScorer scorer, Coded coded) {
    RowScore[] scores =
        coded.prepared == null
            ? scorer.score(coded.batch.rows(), coded.codes, context)
            : scorer.score(coded.prepared, coded.codes, context);
    return DenseMatrix.of(scores.length, SCORES.names().size(), i -> line(scores[i]));
  }

  private static float[] line(RowScore row) {
    return new float[] {
      (float) row.error(),
      (float) row.percentile(),
      row.nonzeros(),
      (float) row.score(),
      row.column() + 1
    };
  }

  private void write(Coded coded, @Nullable RowWriter reconstructions, @Nullable RowWriter filled) {
    int count = coded.batch().size();
    int step = Batches.denseRows(model.inputWidth());
    for (int from = 0; from < count && (reconstructions != null || filled != null); from += step) {
      Batch part = coded.batch().slice(from, Math.min(count, from + step));
      SparseMatrix codes = coded.codes().slice(from, from + part.size());
      if (reconstructions != null) {
        DenseMatrix raw = part.rows().toDense();
        float[][] restored = new float[raw.rows()][];
        IntConsumer one = i -> restored[i] = model.reconstruct(raw.row(i), codes.row(i));
        context.forEach(raw.rows(), 256, one);
        reconstructions.write(DenseMatrix.of(restored), part.ids());
      }
      if (filled != null) {
        filled.write(new Batch(filler.fill(part.rows(), codes), part.ids(), part.cells()));
      }
    }
  }
}
