package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Lazy;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.encoder.internal.InputTransform;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.Weighting;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.Graphs;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.teacher.internal.Solvers;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** A teacher and its rows, ready to give labelled rows. */
public final class DistillationDataset implements TrainingData {

  /** Fewer held-out rows than this would pick an epoch by chance, so they are augmented too. */
  private static final int FEW_HELD_OUT = 20;

  private static final int AUGMENTED_HELD_OUT = 128;

  private final Model teacher;
  private final ExactCoder exact;
  private final Graphs graphs;
  private final Map<InputTransform.Kind, InputTransform> transforms = new ConcurrentHashMap<>();
  private final Matrix rows;
  private final String rawHash;
  private final int[] training;
  private final int[] heldOut;
  private final Lazy<NeighborAugmenter> augmenter;

  private DistillationDataset(
      Model teacher,
      Matrix rows,
      String rawHash,
      double validation,
      long seed,
      ExecutionContext context) {
    this.teacher = teacher;
    this.exact = ExactCoder.of(teacher);

    this.graphs = new Graphs(teacher);
    this.rows = rows;
    this.rawHash = rawHash;
    Split split = Split.of(rows.rows(), validation, seed);
    this.heldOut = split.heldOut();
    this.training = split.training();
    Matrix anchors = teacher.method().usesGraph() ? teacher.requireReference().rows() : rows;
    var edges = teacher.problem().edges();
    this.augmenter =
        new Lazy<>(() -> new NeighborAugmenter(rows, anchors, training, edges, context));
  }

  /** Finds every row's neighbours now, if a run with these settings is going to need them. */
  void prepare(TrainerConfig config) {
    if (teacher.method().usesGraph()
        || (config.epochs() > 0 && config.augmentedRows(training.length) > 0)) {
      var unused = augmenter.get();
    }
  }

  /** Prepares raw rows, and holds out a share of them. */
  public static DistillationDataset of(
      Model teacher, Matrix raw, double validation, long seed, ExecutionContext context) {

    context.progress("preparing", 0, 1);
    String rawHash = Provenances.hash(raw);
    // The rows that a graph teacher learned from are in it already.
    boolean stored =
        teacher.storedRows() == raw.rows() && teacher.provenance().dataHash().equals(rawHash);
    Matrix prepared =
        stored ? teacher.requireReference().rows() : teacher.preprocessing().apply(raw, context);
    DistillationDataset dataset =
        new DistillationDataset(teacher, prepared, rawHash, validation, seed, context);
    context.progress("preparing", 1, 1);
    return dataset;
  }

  /** The model whose codes are learned. */
  public Model teacher() {
    return teacher;
  }

  /** The prepared rows that are held out. */
  Matrix heldOutRows() {
    return rows.select(heldOut);
  }

  /** The hash of the raw rows. */
  public String rawHash() {
    return rawHash;
  }

  /** The number of rows, held-out ones included. */
  int size() {
    return rows.rows();
  }

  /** The width of an encoder's inputs. It is known without making them. */
  int inputWidth(EncoderKind encoder) {
    return Trainable.of(encoder).inputs().width(exact.dictionary());
  }

  /** What an encoder sees of a row while it trains. */
  InputTransform inputs(EncoderKind encoder) {
    return transforms.computeIfAbsent(
        Trainable.of(encoder).inputs(), kind -> new InputTransform(exact.dictionary(), kind));
  }

  /** The rows that are not held out. */
  int[] trainingRows() {
    return training.clone();
  }

  /** The rows of {@link #validation}, prepared. */
  Matrix validationRows(GraphMode mode) {
    return draw(validationSources(mode), heldOut.length, new SplittableRandom(0));
  }

  /** The held-out rows with their true codes, and after a few of them augmented ones. */
  LabeledRows validation(EncoderKind encoder, GraphMode mode, ExecutionContext context) {
    return label(
        validationSources(mode), heldOut.length, encoder, mode, new SplittableRandom(0), context);
  }

  /** A batch graph would link the rows of one source, so it gets none. */
  private int[] validationSources(GraphMode mode) {
    return heldOut.length >= FEW_HELD_OUT || mode == GraphMode.BATCH
        ? heldOut
        : IntStream.range(0, AUGMENTED_HELD_OUT).map(i -> heldOut[i % heldOut.length]).toArray();
  }

  private Matrix draw(int[] chosen, int real, SplittableRandom random) {
    if (real == chosen.length) {
      return rows.select(chosen);
    }
    Matrix drawn = augmenter.get().draw(chosen, real, random);
    return teacher.problem().edges().weighting() == Weighting.INTERSECTION ? clipped(drawn) : drawn;
  }

  /** An augmented row may fall below zero, where it has no intersection with another. */
  private static Matrix clipped(Matrix drawn) {
    float[][] values = new float[drawn.rows()][drawn.columns()];
    for (int i = 0; i < values.length; i++) {
      drawn.copyRow(i, values[i]);
      for (int j = 0; j < values[i].length; j++) {
        values[i][j] = Math.max(0, values[i][j]);
      }
    }
    return drawn instanceof SparseMatrix
        ? DenseMatrix.of(values).toSparse()
        : DenseMatrix.of(values);
  }

  @Override
  public TrainingTask task(TrainerConfig config, ExecutionContext context) {
    return new DistillationTask(this, config, context);
  }

  @Override
  public Model finish(EncoderParameters network, ExecutionContext context) {
    return ErrorCalibration.guarded(teacher.withNetwork(network), this, context);
  }

  /**
   * Codes of matching pursuit are judged by their excess residual, and others by their distance.
   */
  @Override
  public ToDoubleFunction<Model> judge(boolean batch, ExecutionContext context) {
    GraphMode mode = batch ? GraphMode.BATCH : GraphMode.REFERENCE;
    Matrix held = validationRows(mode);
    LabeledRows labeled = validation(EncoderKind.FOLD, mode, context);
    return model -> {
      SparseMatrix codes = labeled.codes(new NetworkCoder(Weights.of(model)), held, context);
      return model.method() == Method.OMP
          ? labeled.excessResidual(held, codes, model.dictionaryMatrix(), context)
          : labeled.error(codes);
    };
  }

  /** Some real rows, and after them one augmented row for each of the other rows chosen. */
  LabeledRows label(
      int[] chosen,
      int real,
      EncoderKind encoder,
      GraphMode mode,
      SplittableRandom random,
      ExecutionContext context) {
    Matrix drawn = draw(chosen, real, random);
    CodingTask task = CodingTask.of(exact.dictionary(), teacher.problem(), drawn);
    DenseMatrix seen = inputs(encoder).of(drawn);
    if (mode == GraphMode.BATCH) {
      Graph graph = graphs.batch(drawn, context);
      SparseMatrix lasso = exact.lasso(drawn, context);
      SparseMatrix targets = Solvers.solve(task.withGraph(graph).withStart(lasso), context).codes();
      return new LabeledRows(seen, targets, graph, null, lasso, null);
    }
    Graph graph = null;
    SparseMatrix anchors = null;
    if (teacher.method().usesGraph()) {
      graph = graphs.reference(drawn, augmenter.get().nearest(drawn, chosen));
      anchors = teacher.requireReference().codes();
      task = task.withReference(graph, anchors);
    }
    SparseMatrix targets = Solvers.solve(task, context).codes();
    return new LabeledRows(
        seen, targets, mode == GraphMode.NONE ? null : graph, anchors, targets, null);
  }
}
