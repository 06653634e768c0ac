package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.InputTransform;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.encoder.internal.fold.TrainableFold;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Denoising;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.lasso.Codes;
import io.sparsefold.models.internal.lasso.Dictionary;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.training.Optimizer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Giving the clean row for a corrupted one, through a decoder that learns along with the encoder.
 * The teacher's dictionary is only where both start, and the decoder takes its place in the model.
 * Atoms that the teacher was given as fixed do not move.
 */
public final class DenoisingTask implements TrainingTask {
  /** A denoiser goes on learning for far longer than an encoder of codes. */
  public static final Trainable.Defaults DEFAULTS = new Trainable.Defaults(6, 30, true);

  // These constants were tuned on patches of train400 with a noise of 25, against set12.
  private static final double DECODER_STEP = 1.2;
  private static final double WINDOW_STEP = 10;

  /**
   * Shares of the step sizes of distillation, whose gradients are far less noisy. With larger ones,
   * the inner layers become dead units.
   */
  private static final Map<String, Float> STEP_SHARES =
      Map.of("W", 0.6f, "S", 0.3f, "gains", 0.07f);

  /** The penalty on each atom of an inner code, as a share of the corruption's energy. */
  private static final double ATOM_PRICE = 3e-6;

  private static final float FREE_ATOMS = 10;

  private final Model teacher;
  private final TrainerConfig config;

  private final CleanExamples examples;
  private final NetworkSpec spec;
  private final Trainable kind;
  private final InputTransform inputs;
  private final Plan plan;
  private final LabeledRows validation;
  private final TrainingObjective.Fused judge;
  private final double energy;

  /** The mean squared distance from a corrupted row to its clean one. */
  private final double damage;

  private DenoisingTask(Model teacher, TrainerConfig config, CleanExamples examples) {
    this.teacher = teacher;
    if (fixedAtoms(teacher) && config.optimizer == Optimizer.SGD) {
      throw new InputException(
          "with `noise` or `drop`, `optimizer=sgd` would move the given atoms: leave it out, or give them as `initialDictionary`");
    }
    this.config = config;

    this.examples = examples;
    this.spec =
        TrainingTask.requireRoom(
            NetworkSpec.of(teacher, config.encoder, config.layers, config.graph).withDecoder(true));
    this.kind = Trainable.of(spec.kind());
    Dictionary dictionary = Dictionary.of(teacher.dictionaryMatrix());
    // The decoder has the width of the inputs, so wide rows are not reduced.
    boolean reduces = kind.inputs().width(dictionary) < spec.width();
    this.inputs =
        new InputTransform(dictionary, reduces ? InputTransform.Kind.WHOLE : kind.inputs());
    this.plan = Plan.of(examples.epochGroups(), examples.loss().group(), 2 * spec.width());
    CleanExamples.Pairs held = examples.heldOut();
    this.validation = labeled(held);
    this.judge = kind.objective(spec, examples.loss(), AuxiliaryLoss.NONE).fused();
    this.energy = error(Weights.zeros(spec), ExecutionContext.SERIAL);
    this.damage =
        IntStream.range(0, validation.size())
            .mapToDouble(
                i -> Kernels.squaredDistance(held.corrupted()[i], held.clean()[i], spec.width()))
            .average()
            .orElseThrow();
  }

  /** The task for raw rows, each restored alone. */
  public static DenoisingTask ofRows(Model teacher, Matrix rows, TrainerConfig config) {
    return new DenoisingTask(
        teacher, config, CleanExamples.ofRows(teacher.preprocessing(), rows, config));
  }

  /** The task for the images behind some patches, whose loss is on the reassembled picture. */
  public static DenoisingTask ofImages(
      Model teacher, Plane.Source images, TrainerConfig config, ExecutionContext context) {
    return new DenoisingTask(teacher, config, CleanImages.of(teacher, images, config, context));
  }

  @Override
  public NetworkSpec spec() {
    return spec;
  }

  @Override
  public Plan plan() {
    return plan;
  }

  @Override
  public Start start() {
    double unit = TrainingTask.unit(energy);
    Trainable.Initialization start = kind.initialize(spec, inputs, validation.rows(), unit);
    Weights weights = start.weights();
    if (spec.kind() == EncoderKind.FOLD) {
      TrainableFold.adaptToNoise(weights, start.contrast() * Math.sqrt(damage / spec.width()));
    }
    weights.set(NetworkSpec.DECODER, teacher.dictionaryMatrix());
    weights.set(NetworkSpec.WINDOW, DenseMatrix.of(new float[][] {examples.logWindow()}));
    AuxiliaryLoss sparsity = new AuxiliaryLoss((float) (ATOM_PRICE * damage), FREE_ATOMS, 0);
    DenseMatrix atoms = inputs.of(teacher.dictionaryMatrix());
    double decoderStep = fixedAtoms(teacher) ? 0 : DECODER_STEP * inputs.original().longest();
    return new Start(
        weights,
        kind.objective(spec, examples.loss(), sparsity),
        batch -> {
          UpdateRule rule = UpdateRule.of(config.optimizer, start, atoms, unit, batch);
          Weights sizes = rule.stepSizes();
          STEP_SHARES.forEach(sizes::scale);
          sizes.fill(NetworkSpec.DECODER, decoderStep);
          sizes.fill(NetworkSpec.WINDOW, WINDOW_STEP);
          return rule;
        });
  }

  /** Whether the teacher's atoms were given to stay as they are. */
  private static boolean fixedAtoms(Model teacher) {
    return Objects.equals(teacher.provenance().settings().get("learn_dictionary"), false);
  }

  @Override
  public LabeledRows round(int epoch, int round, ExecutionContext context) {
    int groups = plan.rows(round) / plan.group();
    return labeled(examples.training().apply(groups, config.random(epoch, round, 0)));
  }

  private LabeledRows labeled(CleanExamples.Pairs pairs) {
    SparseMatrix codes = Codes.zeros(pairs.clean().length, spec.atoms());
    DenseMatrix rows = DenseMatrix.of(pairs.corrupted());
    return new LabeledRows(
        inputs.of(rows), codes, null, null, codes, DenseMatrix.of(pairs.clean()));
  }

  @Override
  public LabeledRows validation() {
    return validation;
  }

  @Override
  public double error(Weights weights, ExecutionContext context) {
    return judge.gradient(weights, validation.examples(), new float[spec.size()], context)
        / validation.size();
  }

  @Override
  public double energy() {
    return energy;
  }

  @Override
  public Optional<String> doubt(Weights best, ExecutionContext context) {
    if (error(best, context) < damage) {
      return Optional.empty();
    }
    String fault = "restored rows are no nearer to the clean ones than the corrupted rows are: ";
    if (config.epochs < DEFAULTS.epochs()) {
      return Optional.of(fault + "train with more `epochs`");
    }
    throw new InputException(
        fault
            + "`noise` is in the rows' own units; if it is right, train with more `atoms` or more rows");
  }

  @Override
  public String dataHash() {
    return examples.hash();
  }

  @Override
  public Model finish(Weights best, List<EncoderInfo.Epoch> history, ExecutionContext context) {

    float[] window = best.matrix(NetworkSpec.WINDOW).row(0);
    for (int i = 0; i < window.length; i++) {
      window[i] = (float) StrictMath.exp(window[i]);
    }
    EncoderParameters network =
        config
            .network(inputs.forWholeRows(best), history, examples.hash(), examples.rows(), Map.of())
            .withDenoising(new Denoising(Objects.requireNonNull(config.corruption), window));
    // The teacher's stored codes, errors and predictor belong to its own dictionary.
    Model model =
        new Model(
                teacher.method().usesGraph() ? teacher.problem().lasso() : teacher.problem(),
                teacher.columns(),
                teacher.preprocessing(),
                best.matrix(NetworkSpec.DECODER),
                teacher.provenance())
            .withNetwork(network)
            .with(parts -> parts.patch = teacher.patch());

    return ErrorCalibration.of(model, DenseMatrix.of(examples.heldOut().corrupted()), context);
  }
}
