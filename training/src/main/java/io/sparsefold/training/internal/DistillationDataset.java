package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Lazy;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.InputTransform;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Coder;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.Graphs;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.runtime.EncoderFactory;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.internal.CodingTask;
import io.sparsefold.teacher.internal.ExactCoder;
import io.sparsefold.teacher.internal.Stopwatch;
import io.sparsefold.teacher.internal.preparation.Moments;
import io.sparsefold.training.Comparison;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** A teacher and its rows, ready to give labelled rows. */
public final class DistillationDataset implements TrainingData {

  /** Fewer held-out rows than this would pick an epoch by chance, so they are augmented too. */
  private static final int FEW_HELD_OUT = 20;

  private static final int AUGMENTED_HELD_OUT = 128;
  private static final int JUDGED = 1024;

  /**
   * A row with so many times the ninth decile's energy would swamp the loss, and is left to the
   * guard.
   */
  private static final double FAR_OUT = 400;

  /** What keeping a code takes beside its values, in bytes. */
  private static final int KEPT_BYTES = 128;

  private final Model teacher;
  private final ExactCoder exact;
  private final Graphs graphs;
  private final Map<InputTransform.Kind, InputTransform> transforms = new ConcurrentHashMap<>();
  private final Matrix rows;
  private final String rawHash;
  private final int[] training;
  private final int[] heldOut;
  private final Lazy<NeighborAugmenter> augmenter;

  /** The true codes of the rows that trials have drawn, while there is room for them. */
  private final Map<Draw, SparseVector> known = new ConcurrentHashMap<>();

  private final AtomicLong room = new AtomicLong();

  /** Prepares raw rows, which have the given hash, and holds out a share of them. */
  public DistillationDataset(
      Model teacher,
      Matrix raw,
      String rawHash,
      double validation,
      long seed,
      ExecutionContext context) {
    context.progress("preparing", 0, 1);
    this.teacher = teacher;
    this.exact = ExactCoder.of(teacher);

    this.graphs = new Graphs(teacher);
    this.rows = teacher.preprocessing().apply(raw, context);
    this.rawHash = rawHash;
    double[] energies =
        IntStream.range(0, rows.rows()).mapToDouble(i -> Kernels.squaredLength(rows, i)).toArray();
    double usual = ErrorCalibration.quantile(energies, 0.9);
    Split split =
        Split.of(rows.rows(), validation, seed)
            .without(i -> usual > 0 && energies[i] > FAR_OUT * usual);
    this.heldOut = split.heldOut();
    this.training = split.training();
    Matrix anchors = teacher.method().usesGraph() ? teacher.requireReference().rows() : rows;
    var edges = teacher.problem().edges();
    this.augmenter =
        new Lazy<>(() -> new NeighborAugmenter(rows, anchors, training, edges, context));
    context.progress("preparing", 1, 1);
  }

  /**
   * Keeps the codes that it finds from now on, in up to an eighth of the heap, for the trials to
   * come.
   */
  public DistillationDataset shared() {
    room.set(Runtime.getRuntime().maxMemory() / 8);
    return this;
  }

  /** Finds every row's neighbours now, if a run with these settings is going to need them. */
  void prepare(TrainerConfig config) {
    if (teacher.method().usesGraph()
        || (config.epochs > 0 && config.augmentedRows(training.length) > 0)) {
      var unused = augmenter.get();
    }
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
    return rows(validationDraws(mode));
  }

  /** The held-out rows with their true codes, and after a few of them augmented ones. */
  LabeledRows validation(EncoderKind encoder, GraphMode mode, ExecutionContext context) {
    return label(validationDraws(mode), encoder, mode, context);
  }

  /** A batch graph would link the rows of one source, so it gets no augmented ones. */
  private List<Draw> validationDraws(GraphMode mode) {
    boolean enough = heldOut.length >= FEW_HELD_OUT || mode == GraphMode.BATCH;
    return draws(heldOut.length, enough ? heldOut.length : AUGMENTED_HELD_OUT);
  }

  private List<Draw> draws(int real, int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> new Draw(heldOut[i % heldOut.length], i < real ? Draw.REAL : i + 1))
        .toList();
  }

  private Matrix rows(List<Draw> draws) {
    return draws.stream().allMatch(Draw::isReal)
        ? rows.select(draws.stream().mapToInt(Draw::source).toArray())
        : augmenter.get().rows(draws);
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
    // Rows that the atoms learned from have half the error of new ones. Augmented ones do not.
    boolean seen =
        teacher.provenance().dataHash().equals(rawHash) && teacher.method() != Method.OMP;
    List<Draw> draws = seen && !batch ? draws(0, JUDGED) : validationDraws(mode);
    Matrix held = rows(draws);
    LabeledRows labeled = label(draws, EncoderKind.FOLD, mode, context);
    return model -> {
      SparseMatrix codes = labeled.codes(new NetworkCoder(Weights.of(model)), held, context);
      return model.method() == Method.OMP
          ? labeled.excessResidual(held, codes, model.dictionaryMatrix())
          : labeled.error(codes);
    };
  }

  /** Measures a finished encoder beside the exact solver. */
  public Comparison compare(Model model, ExecutionContext context) {
    boolean batch = model.requireNetwork().graph() == GraphMode.BATCH;
    GraphMode mode = batch ? GraphMode.BATCH : GraphMode.REFERENCE;
    ExecutionContext quiet = context.quiet();
    Matrix held = validationRows(mode);
    LabeledRows labeled = validation(EncoderKind.FOLD, mode, quiet);
    double variance = Moments.of(held).variance() * held.rows();
    ToDoubleFunction<SparseMatrix> explained =
        some -> 1 - ReconstructionErrors.sum(model.dictionaryMatrix(), held, some) / variance;
    List<Coder> coders = List.of(EncoderFactory.coder(model), exact.coder(mode));
    double[] microseconds = Stopwatch.microseconds(coders, rows, context);
    double error = judge(batch, quiet).applyAsDouble(model);
    SparseMatrix codes = labeled.codes(new NetworkCoder(Weights.of(model)), held, quiet);
    return new Comparison(
        error,
        error > 0 ? error / labeled.energy() : 0,
        new Comparison.Side(explained.applyAsDouble(codes), microseconds[0]),
        new Comparison.Side(explained.applyAsDouble(labeled.targets()), microseconds[1]));
  }

  /** Real and augmented rows, with their true codes. */
  LabeledRows label(
      List<Draw> draws, EncoderKind encoder, GraphMode mode, ExecutionContext context) {
    Matrix drawn = rows(draws);

    DenseMatrix seen = inputs(encoder).of(drawn);
    if (mode == GraphMode.BATCH) {
      Graph graph = graphs.batch(drawn, context);
      SparseMatrix lasso = exact.lasso(drawn, context);
      SparseMatrix targets = task(drawn).withGraph(graph).withStart(lasso).codes(context);
      return new LabeledRows(seen, targets, graph, null, lasso, null);
    }

    SparseVector[] codes = draws.stream().map(known::get).toArray(SparseVector[]::new);
    int[] unknown = IntStream.range(0, codes.length).filter(i -> codes[i] == null).toArray();
    boolean usesGraph = teacher.method().usesGraph();
    Graph graph = usesGraph && mode != GraphMode.NONE ? neighbors(drawn, draws) : null;
    Matrix fresh = drawn.select(unknown);
    CodingTask task = task(fresh);
    if (usesGraph) {
      Graph near =
          graph != null
              ? graph.select(unknown)
              : neighbors(fresh, IntStream.of(unknown).mapToObj(draws::get).toList());
      task = task.withReference(near, teacher.requireReference().codes());
    }
    SparseMatrix solved = task.codes(context);
    for (int i = 0; i < unknown.length; i++) {
      codes[unknown[i]] = solved.row(i);
      if (room.get() > 0) {
        room.addAndGet(-KEPT_BYTES - 8L * solved.row(i).nonzeros());
        known.put(draws.get(unknown[i]), solved.row(i));
      }
    }
    SparseMatrix targets = SparseMatrix.of(codes, teacher.atoms());
    SparseMatrix anchors = graph == null ? null : teacher.requireReference().codes();
    return new LabeledRows(seen, targets, graph, anchors, targets, null);
  }

  private CodingTask task(Matrix drawn) {
    return CodingTask.of(exact.dictionary(), teacher.problem(), drawn);
  }

  private Graph neighbors(Matrix drawn, List<Draw> draws) {
    return graphs.reference(drawn, augmenter.get().nearest(drawn, draws));
  }
}
