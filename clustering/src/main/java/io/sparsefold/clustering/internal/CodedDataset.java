package io.sparsefold.clustering.internal;

import io.sparsefold.core.Dataset;
import io.sparsefold.core.Listener;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Batches;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Gaps;
import io.sparsefold.core.internal.Locations;
import io.sparsefold.core.internal.MemoryDataset;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.Inputs;
import io.sparsefold.models.internal.ReferenceSet;
import io.sparsefold.models.internal.prediction.Features;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.TeachingResult;
import io.sparsefold.teacher.internal.EncoderChoice;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rows in memory, as a model prepares and codes them.
 *
 * @param exact whether the codes are the solver's, and not the network's
 */
public record CodedDataset(
    Model model, Matrix raw, Matrix prepared, SparseMatrix codes, boolean exact) {
  /** Reads all rows as the model takes them or, without one, as the teacher does. */
  public static Dataset read(
      Dataset data, @Nullable Model model, Teacher teacher, Listener listener) {
    Dataset rows =
        MemoryDataset.of(
            model != null ? Inputs.matched(model, data) : teacher.select(data, listener));
    int[] incomplete =
        Gaps.incomplete(
            rows.read().rows(), model != null ? model.ignoredColumns() : rows.ignoredColumns());
    if (incomplete.length > 0) {
      throw Locations.refusal(
          data.name(),
          "row %d has a gap, but clustering and classification compare whole rows: use `missing=skip`, or fill the gaps first"
              .formatted(incomplete[0] + 1));
    }
    return rows;
  }

  /** Teaches a model on rows from {@link #read}, whose ignored columns are already marked. */
  public static CodedDataset taught(Teacher teacher, Dataset rows, ExecutionContext context) {
    TeachingResult result =
        teacher.toBuilder().features().ignore().build().fit(rows, context.listener());
    SparseMatrix codes = result.codes().read().rows().toSparse();
    return new CodedDataset(
        result.model(), rows.read().rows(), prepare(result.model(), rows, context), codes, true);
  }

  /**
   * Codes rows with a model. Its own training rows keep their stored exact codes, since as new rows
   * each would be its own neighbour.
   */
  public static CodedDataset of(
      Model given, Dataset rows, boolean exact, GraphMode graph, ExecutionContext context) {
    Matrix raw = rows.read().rows();
    Matrix prepared = prepare(given, rows, context);
    boolean solved = exact || !given.hasEncoder();
    ReferenceSet reference = given.reference();
    if (solved && reference != null && reference.rows().equals(prepared)) {
      return new CodedDataset(given, raw, prepared, reference.codes(), true);
    }
    return new CodedDataset(
        given, raw, prepared, coder(given, solved, graph, context).code(prepared, context), solved);
  }

  /** The model's network or solver. Only a solver with a graph term uses the given graph. */
  public static Coder coder(Model model, boolean exact, GraphMode graph, ExecutionContext context) {
    GraphMode wanted = exact && model.method().usesGraph() ? graph : null;
    return new EncoderChoice.Options(exact, null, wanted).choose(model, context).coder();
  }

  /**
   * The rows in which neighbours are sought. A teacher scales rows to length 1 for its own sake,
   * but their lengths may be what tells groups apart, so that step is left out unless it was asked
   * for.
   */
  public static Features forNeighbors(Teacher teacher) {
    return teacher.settings().containsKey("normalize") ? Features.PREPARED : Features.UNSCALED;
  }

  /** The raw rows after the preprocessing of some features, without a needless copy. */
  public Matrix prepared(Features features, ExecutionContext context) {
    Preprocessing steps = features.preprocessing(model);
    return steps.equals(model.preprocessing()) ? prepared : prepared(steps, raw, context);
  }

  /** Raw rows after some steps, which are the same rows if there are none. */
  public static Matrix prepared(Preprocessing steps, Matrix raw, ExecutionContext context) {
    return steps.steps().isEmpty() ? raw : steps.apply(raw, context);
  }

  /** Whether the model alone can give any one row its code again. */
  public boolean repeatable() {
    return !exact && model.requireNetwork().graph() != GraphMode.BATCH;
  }

  /** The model's own copy if it has the same rows, so that only one is kept. */
  private static Matrix prepare(Model model, Dataset rows, ExecutionContext context) {
    Matrix raw = rows.read().rows();
    Matrix prepared =
        Locations.withLocation(rows.name(), () -> model.preprocessing().apply(raw, context));
    ReferenceSet reference = model.reference();
    return reference != null && reference.rows().equals(prepared) ? reference.rows() : prepared;
  }

  /** These rows and then any new ones, which are coded in the same way. */
  public CodedDataset with(@Nullable Dataset more, ExecutionContext context) {
    if (more == null) {
      return this;
    }
    CodedDataset bottom = of(model, more, exact, GraphMode.REFERENCE, context);
    return new CodedDataset(
        model,
        stacked(raw, bottom.raw),
        stacked(prepared, bottom.prepared),
        stacked(codes, bottom.codes).toSparse(),
        exact);
  }

  /** Some rows, and then others. */
  public static Matrix stacked(Matrix top, Matrix bottom) {
    return Batches.join(List.of(Dataset.Batch.of(top), Dataset.Batch.of(bottom)), top.columns())
        .rows();
  }

  /** The rows' own ids or, if they have none and some were skipped, their numbers in the file. */
  public static List<String> ids(Dataset.Batch rows, BitSet skipped) {
    if (!rows.ids().isEmpty() || skipped.isEmpty()) {
      return rows.ids();
    }
    return IntStream.iterate(skipped.nextClearBit(0), i -> skipped.nextClearBit(i + 1))
        .limit(rows.size())
        .mapToObj(i -> "" + (i + 1))
        .toList();
  }
}
