package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.InputTransform;
import io.sparsefold.encoder.internal.SquaredError;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.StoredModel;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.List;
import java.util.Optional;

/** Predicting a teacher's codes. */
public final class DistillationTask implements TrainingTask {
  /** The share of the true codes' energy above which an error draws a warning. */
  private static final double POOR = 0.25;

  private final DistillationDataset dataset;
  private final TrainerConfig config;
  private final NetworkSpec spec;
  private final EpochSampler sampler;
  private final LabeledRows validation;

  /** Codes the held-out rows. */
  public DistillationTask(
      DistillationDataset dataset, TrainerConfig config, ExecutionContext context) {
    this.dataset = dataset;
    this.config = config;
    this.spec =
        TrainingTask.requireRoom(
            NetworkSpec.of(dataset.teacher(), config.encoder(), config.layers(), config.graph())
                .withWidth(dataset.inputWidth(config.encoder())));
    this.sampler = new EpochSampler(dataset, config);
    this.validation = dataset.validation(config.encoder(), config.graph(), context.quiet());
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

  /** The network is scaled to the held-out rows' true codes. */
  @Override
  public Start start() {
    InputTransform inputs = dataset.inputs(config.encoder());
    Trainable kind = Trainable.of(spec.kind());
    double energy = energy();
    double unit = energy > 1e-30 ? Math.sqrt(energy) : 1;
    Trainable.Initialization start = kind.initialize(spec, inputs, validation.rows(), unit);
    AuxiliaryLoss auxiliary = AuxiliaryLoss.like(validation.targets());
    // Among atoms that are alike, those that fall below a threshold early would stay dead units.
    TrainingObjective objective =
        kind.objective(
            spec, new SquaredError(), start.contrast() < 1 ? auxiliary.withMisses() : auxiliary);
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
  public int validationRows() {
    return validation.size();
  }

  @Override
  public double error(Weights weights, ExecutionContext context) {
    return validation.error(new NetworkCoder(weights), context);
  }

  @Override
  public double energy() {
    return validation.energy();
  }

  @Override
  public Optional<String> doubt(double error) {
    if (error <= POOR * energy()) {
      return Optional.empty();
    }
    String cure =
        dataset.inputs(EncoderKind.FOLD).isPreconditioned()
            ? "the rows are much alike, so teach with `standardize` or fewer `atoms`"
            : "train with more `epochs` or `layers`, or teach with fewer `atoms`";
    return Optional.of(
        "the encoder misses %d%% of the held-out codes' energy: %s; or use the exact codes (`exact`)"
            .formatted(Math.round(100 * error / energy()), cure));
  }

  @Override
  public Fingerprint fingerprint() {
    return new Fingerprint(config, List.of(), dataset);
  }

  @Override
  public StoredModel finish(
      Weights best, List<EncoderInfo.Epoch> history, ExecutionContext context) {
    Weights calibrated = OutputThresholdCalibration.of(best, validation, context);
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
                dataset.provenance(config)));
  }
}
