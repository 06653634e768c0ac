package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.InputTransform;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.shortlist.ShortlistSizes;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Predicting a teacher's codes. */
public final class DistillationTask implements TrainingTask {
  /** The share of the true codes' energy above which an error draws a warning. */
  private static final double POOR = 0.25;

  /** The same, for the share of the variance that only the true codes explain. */
  private static final double POOR_GAP = 0.1;

  private static final String STARTING = "starting";

  private final DistillationDataset dataset;
  private final TrainerConfig config;
  private final NetworkSpec spec;
  private final EpochSampler sampler;
  private final LabeledRows validation;
  private final double unit;
  private final Trainable.Initialization start;
  private final DistillationCriterion criterion;

  /** Codes the held-out rows, and scales the untrained network to their true codes. */
  public DistillationTask(
      DistillationDataset dataset, TrainerConfig config, ExecutionContext context) {
    this.dataset = dataset;
    this.config = config;
    NetworkSpec largest =
        TrainingTask.requireRoom(
            NetworkSpec.of(dataset.teacher(), config.encoder(), config.layers(), config.graph())
                .withWidth(dataset.inputWidth(config.encoder()))
                .withSizes(
                    config.shortlist() == null
                        ? Map.of()
                        : Map.of(ShortlistSizes.SHORTLIST, config.shortlist())));
    dataset.prepare(config);
    context.progress(STARTING, 0, 1);
    this.sampler = new EpochSampler(dataset, config);
    this.validation = dataset.validation(config.encoder(), config.graph(), context.quiet());
    double energy = validation.energy();
    this.unit = energy > 1e-30 ? Math.sqrt(energy) : 1;
    Trainable kind = Trainable.of(config.encoder());
    Trainable.Initialization plain =
        kind.initialize(largest, dataset.inputs(config.encoder()), validation.rows(), unit);
    this.start =
        new Trainable.Initialization(
            kind.calibrate(plain.weights(), validation.examples(), context), plain.contrast());
    this.spec = start.weights().spec();
    this.criterion = DistillationCriterion.of(spec, dataset, validation);
    context.progress(STARTING, 0, 1);
  }

  @Override
  public NetworkSpec spec() {
    return spec;
  }

  @Override
  public Plan plan() {
    return new Plan(
        sampler.rounds(), sampler.roundRows(), sampler.passes(), sampler.epochRows(), 1);
  }

  @Override
  public Start start() {
    InputTransform inputs = dataset.inputs(config.encoder());
    Trainable kind = Trainable.of(spec.kind());
    AuxiliaryLoss auxiliary = AuxiliaryLoss.like(validation.targets());
    // Among atoms that are alike, those that fall below a threshold early would stay dead units.
    TrainingObjective objective =
        kind.objective(
            spec, criterion.loss(), start.contrast() < 1 ? auxiliary.withMisses() : auxiliary);
    DenseMatrix atoms = inputs.of(inputs.original().atoms());
    return new Start(
        start.weights(),
        objective,
        batch -> UpdateRule.of(config.optimizer(), start, atoms, unit, batch));
  }

  @Override
  public LabeledRows round(int epoch, int round, ExecutionContext context) {
    return sampler.round(epoch, round, context);
  }

  @Override
  public void anneal(double done) {
    criterion.anneal(done);
  }

  @Override
  public int validationRows() {
    return validation.size();
  }

  @Override
  public double error(Weights weights, ExecutionContext context) {
    return criterion.error(codes(weights, context));
  }

  @Override
  public double energy() {
    return criterion.energy();
  }

  @Override
  public Optional<String> doubt(Weights best, ExecutionContext context) {
    double missed = criterion.missedEnergy(codes(best, context));
    double lost = criterion.lostVariance(best, context);
    if (missed <= POOR && lost <= POOR_GAP) {
      return Optional.empty();
    }
    String fault =
        missed > POOR
            ? "misses %d%% of the held-out codes' energy".formatted(Math.round(100 * missed))
            : "explains less of the held-out rows' variance than the exact codes, by %d%% of it"
                .formatted(Math.round(100 * lost));
    String cure =
        spec.kind() == EncoderKind.SHORTLIST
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
    Weights calibrated = criterion.calibrated(best, context);
    Weights whole = dataset.inputs(config.encoder()).forWholeRows(calibrated);
    return dataset
        .teacher()
        .withNetwork(
            new EncoderParameters(
                    config.encoder(),
                    config.layers(),
                    config.graph(),
                    whole.matrices(),
                    history,
                    dataset.provenance(config))
                .withSizes(spec.sizes()));
  }

  private SparseMatrix codes(Weights weights, ExecutionContext context) {
    return validation.codes(new NetworkCoder(weights), validation.rows(), context);
  }
}
