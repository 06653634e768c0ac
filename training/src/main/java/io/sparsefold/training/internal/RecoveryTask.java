package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.InputTransform;
import io.sparsefold.encoder.internal.SquaredError;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.encoder.internal.fold.FoldRecovery;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Model;
import io.sparsefold.models.Provenance;
import io.sparsefold.models.internal.fold.Gain;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.teacher.internal.LeastSquares;
import io.sparsefold.teacher.internal.preparation.Moments;
import io.sparsefold.training.Optimizer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * Predicting codes that are known to be true, with no teacher.
 *
 * <p>Fold starts from whichever does best on held-out rows: message passing or a linear map, each
 * at several ridges. Where the first is far ahead, the codes' sparsity is nearly all that there is
 * to know, and only the scalars learn. Elsewhere W, S and the thresholds learn what codes look
 * like.
 */
final class RecoveryTask implements TrainingTask {
  /** Message passing is far ahead below this share of the linear map's error. */
  private static final double FAR_AHEAD = 0.25;

  /**
   * The rows of an epoch for the scalars, and the least for all the weights, unless codes are few.
   */
  private static final int SHORT_EPOCH = 4096;

  /** The scalars take few steps, whose batches are large enough to hold a hard row. */
  private static final int SCALAR_BATCH = 128;

  /** The most times that an epoch takes each code. */
  private static final int MAX_REPEATS = 20;

  /** The share of the codes' energy that is rounding. */
  private static final double ROUNDING = 1e-13;

  /** The share of it above which an error draws a warning. */
  private static final double POOR = 0.5;

  /** Multiples of the step sizes of distillation, chosen on MNIST's training digits. */
  private static final Map<String, Double> STEP_SHARES =
      Map.of("W", 8.0, "S", 3.0, "theta", 0.3, "gains", 0.1);

  private final RecoveryDataset dataset;
  private final TrainerConfig config;
  private final Trainable kind;
  private final DenseMatrix atoms;
  private final Weights start;
  private final boolean scalarsAlone;

  /** Finds the best start. */
  RecoveryTask(RecoveryDataset dataset, TrainerConfig config, ExecutionContext context) {
    this.dataset = dataset;
    this.config = config;
    this.kind = Trainable.of(config.encoder);
    this.atoms = dataset.model.dictionaryMatrix();
    NetworkSpec plain =
        TrainingTask.requireRoom(
            NetworkSpec.of(dataset.model, config.encoder, config.layers, config.graph));
    if (config.encoder != EncoderKind.FOLD) {
      InputTransform inputs = new InputTransform(Dictionary.of(atoms), InputTransform.Kind.WHOLE);
      this.start = kind.initialize(plain, inputs, validation().rows(), 1).weights();
      this.scalarsAlone = false;
      return;
    }
    NetworkSpec spec = plain.withSizes(Gain.ALL);
    double load = (double) validation().targets().nonzeros() / validation().size() / spec.width();
    LeastSquares fitted = dataset.linearMaps(config.random(-1, 0, 2));
    LeastSquares inverses = LeastSquares.inverting(atoms);
    Weights passing =
        best(inverses, map -> FoldRecovery.messagePassing(spec, atoms, map, load), context);
    Weights linear = best(fitted, map -> FoldRecovery.linear(spec, atoms, map), context);
    double ratio = error(passing, context) / error(linear, context);
    this.start = ratio < 1 ? passing : linear;
    this.scalarsAlone = ratio < FAR_AHEAD;
  }

  private Weights best(
      LeastSquares maps, Function<DenseMatrix, Weights> network, ExecutionContext context) {
    return LeastSquares.RIDGES.stream()
        .map(ridge -> network.apply(maps.solve(ridge)))
        .map(weights -> Map.entry(error(weights, context), weights))
        .min(Map.Entry.comparingByKey())
        .orElseThrow()
        .getValue();
  }

  @Override
  public NetworkSpec spec() {
    return start.spec();
  }

  @Override
  public Plan plan() {
    int codes = dataset.trainingRows();
    long few = Math.min(SHORT_EPOCH, (long) MAX_REPEATS * codes);
    int group = scalarsAlone && config.batchSize == null ? SCALAR_BATCH : 1;
    long rows = scalarsAlone ? few : Math.max(few, codes);
    return Plan.of((rows + group - 1) / group, group, atoms.columns() + atoms.rows());
  }

  @Override
  public Start start() {
    float floor = (float) (ROUNDING * energy());
    return new Start(
        start,
        kind.objective(spec(), new SquaredError(), AuxiliaryLoss.NONE),
        batch ->
            scalarsAlone
                ? new UpdateRule(
                    Optimizer.ADAM, FoldRecovery.scalarSteps(spec()), null, floor, true)
                : new UpdateRule(Optimizer.ADAM, stepSizes(batch), atoms, floor, true));
  }

  /** Nothing is standardised, so a weight in W has a step in the units of its own column. */
  private Weights stepSizes(int batch) {
    double unit = TrainingTask.unit(energy());
    Weights sizes = kind.stepSizes(spec(), new Trainable.Scales(1, unit, batch));
    STEP_SHARES.forEach(sizes::scale);
    double[] energies = Moments.of(validation().rows()).energies();
    for (int i = 0; i < spec().block("W").size(); i++) {
      double energy = energies[i % energies.length] * energies.length;
      sizes.values()[i] *= (float) (energy > 0 ? unit / Math.sqrt(energy) : 0);
    }
    return sizes;
  }

  @Override
  public LabeledRows round(int epoch, int round, ExecutionContext context) {
    long from = plan().epochRows() * round / plan().rounds();
    return dataset.draw(
        from, plan().rows(round), config.random(epoch, -1, 0), config.random(epoch, round, 0));
  }

  @Override
  public LabeledRows validation() {
    return dataset.validation;
  }

  @Override
  public double error(Weights weights, ExecutionContext context) {
    return validation().error(validation().codes(weights, context));
  }

  @Override
  public double energy() {
    return validation().energy();
  }

  @Override
  public Optional<String> doubt(Weights best, ExecutionContext context) {
    double missed = error(best, context) / energy();
    return missed <= POOR
        ? Optional.empty()
        : Optional.of(
            "the encoder misses %d%% of the held-out codes' energy: check that each row belongs to its code; if so, it takes more codes, more measurements or less noise"
                .formatted(Math.round(100 * missed)));
  }

  @Override
  public String dataHash() {
    return dataset.hash;
  }

  @Override
  public Model finish(Weights best, List<EncoderInfo.Epoch> history, ExecutionContext context) {
    Provenance source = dataset.model.provenance();
    return dataset.model.withNetwork(
        config.network(best, history, dataset.hash, source.rows(), source.settings()));
  }
}
