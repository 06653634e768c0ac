package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Shuffle;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.DistillationLoss;
import io.sparsefold.encoder.internal.InputTransform;
import io.sparsefold.encoder.internal.Loss;
import io.sparsefold.encoder.internal.SquaredError;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.ReconstructionErrors;
import io.sparsefold.models.internal.lasso.Codes;
import io.sparsefold.models.internal.pursuit.ByteGram;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.shortlist.ShortlistNetwork;
import io.sparsefold.models.internal.shortlist.ShortlistSizes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Predicting a teacher's codes. */
public final class DistillationTask implements TrainingTask {
  /** The share of the true codes' energy above which an error draws a warning. */
  private static final double POOR = 0.25;

  /** The same, for the share of the variance that only the true codes explain. */
  private static final double POOR_GAP = 0.1;

  /** The teacher codes a round in parts of about this size, each a batch with its own graph. */
  private static final int PART = 2048;

  /**
   * So many augmented rows in a row come from one real row, whose neighbours then stay in the
   * cache.
   */
  private static final int RUN = 8;

  private static final String STARTING = "starting";

  private final DistillationDataset dataset;
  private final TrainerConfig config;
  private final InputTransform inputs;
  private final int[] real;
  private final Plan plan;
  private final LabeledRows validation;
  private final double unit;
  private final Trainable.Initialization start;

  /** Only fold learns to rebuild the rows too. A kind from a paper keeps that paper's loss. */
  private final @Nullable OutputCalibration calibration;

  private final Loss loss;

  /** Codes the held-out rows, and scales the untrained network to their true codes. */
  public DistillationTask(
      DistillationDataset dataset, TrainerConfig config, ExecutionContext context) {
    this.dataset = dataset;
    this.config = config;
    NetworkSpec largest =
        TrainingTask.requireRoom(
            NetworkSpec.of(dataset.teacher(), config.encoder, config.layers, config.graph)
                .withWidth(dataset.inputWidth(config.encoder))
                .withSizes(sizes(dataset.teacher(), config)));
    dataset.prepare(config);
    context.progress(STARTING, 0, 1);
    this.inputs = dataset.inputs(config.encoder);
    this.real = dataset.trainingRows();
    long augmented = config.augmentedRows(real.length);
    this.plan = Plan.of(real.length + augmented, 1, largest.width());
    this.validation = dataset.validation(config.encoder, config.graph, context.quiet());
    this.unit = TrainingTask.unit(validation.energy());
    Trainable kind = Trainable.of(config.encoder);
    Trainable.Initialization plain = kind.initialize(largest, inputs, validation.rows(), unit);
    this.start =
        new Trainable.Initialization(
            kind.calibrate(plain.weights(), validation.examples(), context), plain.contrast());
    this.calibration =
        config.encoder == EncoderKind.FOLD
            ? new OutputCalibration(
                inputs.original(), dataset.validationRows(config.graph), validation)
            : null;
    this.loss = calibration == null ? new SquaredError() : calibration.loss();
    context.progress(STARTING, 0, 1);
  }

  /** The sizes that only a shortlist has, as far as they are known before it is calibrated. */
  private static Map<String, Integer> sizes(Model teacher, TrainerConfig config) {
    if (usesGram(teacher, config)) {
      return new ShortlistSizes(teacher.atoms(), 1, ShortlistSizes.MAX_SWEEPS).toMap(true);
    }
    return config.shortlist == null ? Map.of() : Map.of(ShortlistSizes.SHORTLIST, config.shortlist);
  }

  /** One round of pursuit, with no scorer to train or shortlist given, takes a Gram matrix. */
  static boolean usesGram(Model teacher, TrainerConfig config) {
    boolean oneRound = config.encoder == EncoderKind.SHORTLIST && config.layers == 1;
    boolean counted = teacher.method() == Method.OMP && teacher.problem().tolerance() == 0;
    boolean scorer = config.epochs > 0 || config.shortlist != null;
    return oneRound && counted && !scorer && teacher.atoms() <= ByteGram.MAX_ATOMS;
  }

  /**
   * What the untrained network's codes leave of the held-out rows, over what the true codes leave.
   */
  double misfit(ExecutionContext context) {
    DenseMatrix atoms = inputs.original().atoms();
    SparseMatrix codes = validation.codes(start.weights(), context);
    return ReconstructionErrors.sum(atoms, validation.rows(), codes)
        / ReconstructionErrors.sum(atoms, validation.rows(), validation.targets());
  }

  @Override
  public NetworkSpec spec() {
    return start.weights().spec();
  }

  @Override
  public Plan plan() {
    return plan;
  }

  @Override
  public Start start() {
    AuxiliaryLoss auxiliary = AuxiliaryLoss.like(validation.targets());
    // Among atoms that are alike, those that fall below a threshold early would stay dead units.
    TrainingObjective objective =
        Trainable.of(config.encoder)
            .objective(spec(), loss, start.contrast() < 1 ? auxiliary.withMisses() : auxiliary);
    DenseMatrix atoms = inputs.of(inputs.original().atoms());
    return new Start(
        start.weights(),
        objective,
        batch -> UpdateRule.of(config.optimizer, start, atoms, unit, batch));
  }

  @Override
  public LabeledRows round(int epoch, int round, ExecutionContext context) {
    long total = plan.epochRows();
    int[] order = Shuffle.order(real.length, config.random(epoch, -1, 0));
    long seed = config.random(epoch, -1, 1).nextLong();
    long from = total * round / plan.rounds();
    int size = plan.rows(round);
    // No part is longer than the real rows, so none holds two rows from one source.
    int partSize = config.graph == GraphMode.BATCH ? Math.min(PART, real.length) : PART;
    LabeledRows[] parts = new LabeledRows[(size + partSize - 1) / partSize];
    context.blocks(
        parts.length,
        1,
        (part, next) -> {
          long first = from + (long) size * part / parts.length;
          long last = from + (long) size * next / parts.length;
          int firstReal = (int) (first * real.length / total);
          int reals = (int) (last * real.length / total) - firstReal;
          // An epoch's nth augmented row is the same in every trial of a search, which can then
          // share its code.
          long augmented = first - firstReal;

          List<Draw> draws = new ArrayList<>();
          for (int i = 0; i < reals; i++) {
            draws.add(new Draw(real[order[firstReal + i]], Draw.REAL));
          }
          for (int i = 0; i < last - first - reals; i++) {
            long source =
                config.graph == GraphMode.BATCH ? firstReal + reals + i : (augmented + i) / RUN;
            draws.add(new Draw(real[order[(int) (source % real.length)]], seed + augmented + i));
          }
          parts[part] = dataset.label(draws, config.encoder, config.graph, ExecutionContext.SERIAL);
        });
    return LabeledRows.join(List.of(parts));
  }

  @Override
  public void anneal(double done) {
    if (loss instanceof DistillationLoss gradual) {
      gradual.anneal(done);
    }
  }

  @Override
  public LabeledRows validation() {
    return validation;
  }

  @Override
  public double error(Weights weights, ExecutionContext context) {
    return error(validation.codes(weights, context));
  }

  @Override
  public double energy() {
    return pursues() ? validation.energy() : error(Codes.zeros(validation.size(), spec().atoms()));
  }

  private double error(SparseMatrix codes) {
    return loss instanceof DistillationLoss both
        ? both.error(codes, validation.targets())
        : missed(codes);
  }

  private double missed(SparseMatrix codes) {
    return pursues()
        ? validation.excessResidual(validation.rows(), codes, inputs.original().atoms())
        : validation.error(codes);
  }

  private boolean pursues() {
    return config.encoder == EncoderKind.SHORTLIST && ShortlistNetwork.pursues(spec());
  }

  @Override
  public Optional<String> doubt(Weights best, ExecutionContext context) {
    double missed = missed(validation.codes(best, context)) / validation.energy();
    double lost = calibration == null ? 0 : calibration.lostVariance(best, context);
    if (missed <= POOR && lost <= POOR_GAP) {
      return Optional.empty();
    }
    String fault =
        missed > POOR
            ? "misses %d%% of the held-out codes' energy".formatted(Math.round(100 * missed))
            : "explains less of the held-out rows' variance than the exact codes, by %d%% of it"
                .formatted(Math.round(100 * lost));
    String cure =
        config.encoder == EncoderKind.SHORTLIST
            ? "train with more `layers` or a longer `shortlist`"
            : dataset.inputs(EncoderKind.FOLD).isPreconditioned()
                ? "the rows are much alike, so teach with `standardize` or fewer `atoms`"
                : "train with more `epochs` or `layers`, or teach with fewer `atoms`";
    return Optional.of(
        "the encoder %s: %s; or use the exact codes (`exact`)".formatted(fault, cure));
  }

  @Override
  public String dataHash() {
    return dataset.rawHash();
  }

  @Override
  public Model finish(Weights best, List<EncoderInfo.Epoch> history, ExecutionContext context) {
    context.progress("finishing", 0, 1);
    Weights whole =
        inputs.forWholeRows(calibration == null ? best : calibration.apply(best, context));
    return dataset
        .teacher()
        .withNetwork(config.network(whole, history, dataHash(), dataset.size(), Map.of()));
  }
}
