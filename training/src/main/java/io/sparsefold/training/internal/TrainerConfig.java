package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Copyable;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.models.EncoderInfo;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.models.Provenance;
import io.sparsefold.models.internal.Config;
import io.sparsefold.models.internal.Corruption;
import io.sparsefold.models.internal.EncoderParameters;
import io.sparsefold.models.internal.ErrorDistribution;
import io.sparsefold.models.internal.Provenances;
import io.sparsefold.models.internal.runtime.Architecture;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.training.Backend;
import io.sparsefold.training.Device;
import io.sparsefold.training.Optimizer;
import io.sparsefold.training.Schedule;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What decides a training run's result, as {@code Trainer.Builder} documents it. */
public final class TrainerConfig extends Copyable<TrainerConfig> implements Config {
  // These date from the work on USPS: the warm-up's first multiplier and its share of all steps,
  // and an epoch's default augmented rows for each real one and in all.
  private static final double WARM_UP_START = 0.01;
  private static final double WARM_UP = 0.03;
  private static final long AUGMENTATION = 20;
  private static final long MAX_AUGMENTED = 60_000;

  private static final double LEARNING_RATE = 1e-3;

  public EncoderKind encoder = EncoderKind.FOLD;
  public int layers;
  public GraphMode graph = GraphMode.NONE;
  public int epochs;
  public @Nullable Integer batchSize;
  public double learningRate = LEARNING_RATE;
  public Optimizer optimizer = Optimizer.ADAM;
  public Schedule schedule = Schedule.LINEAR;
  public @Nullable Double augmentation;
  public double validation = 0.1;
  public int patience = 10;
  public Device device = Device.AUTO;
  public @Nullable Backend backend;
  public @Nullable Corruption corruption;
  public @Nullable Integer shortlist;
  public @Nullable InitialEncoder initialEncoder;
  public long seed;

  /** A checked copy with this depth and length or, for one that is not given, the usual. */
  public TrainerConfig sized(
      @Nullable Integer depth, @Nullable Integer length, Trainable.Defaults usual) {
    TrainerConfig copy = copy();
    copy.layers = Objects.requireNonNullElse(depth, usual.layers());
    copy.epochs = Objects.requireNonNullElse(length, usual.epochs());
    return copy.checked();
  }

  /** These settings, once their ranges are checked, and that the encoder can use the graph. */
  public TrainerConfig checked() {
    Require.between("layers", layers, 1, Limits.LAYERS);
    Require.between("epochs", epochs, 0, 1_000_000);
    Require.positive("`learningRate`", learningRate);
    Backend implied = device == Device.GPU ? Backend.OPENCL : Backend.ND4J;
    if ((device == Device.GPU || device == Device.CUDA) && backend != null && backend != implied) {
      throw new InputException(
          "`backend=%s` does not run on `device=%s`: leave it out, or use `device=cpu`"
              .formatted(Require.word(backend), Require.word(device)));
    }
    Require.atLeast("patience", patience, 0);
    Require.that(
        validation > 0 && validation <= 0.5, "validation", "above 0 and at most 0.5", validation);
    if (batchSize != null) {
      Require.between("`batchSize`", batchSize, 1, 1 << 16);
    }
    if (augmentation != null) {
      Require.that(
          augmentation >= 0 && augmentation <= 1000,
          "augmentation",
          "from 0 to 1000",
          augmentation);
    }
    if (corruption != null && graph != GraphMode.NONE) {
      throw new InputException(
          "with `noise` or `drop`, each row is restored alone: use `graph=none`, and `encoder=fold` or `encoder=lista`");
    }
    if (shortlist != null) {
      Require.between("`shortlist`", shortlist, 1, Limits.ATOMS);
      if (encoder != EncoderKind.SHORTLIST) {
        throw new InputException(
            "only a shortlist encoder takes `shortlist`: leave it out, or use `encoder=shortlist`");
      }
    }
    if (corruption != null && encoder == EncoderKind.SHORTLIST) {
      throw new InputException(
          "a shortlist encoder cannot learn from `noise` or `drop`: use `encoder=fold`");
    }
    if (initialEncoder != null) {
      if (corruption != null) {
        throw new InputException(
            "with `noise` or `drop`, training starts from the dictionary: leave out `initialEncoder`");
      }
      initialEncoder.requireSame(encoder, layers, graph);
    }
    List<GraphMode> graphs = Architecture.of(encoder).graphs();
    Require.that(
        graphs.contains(graph),
        "the graph of a " + Require.word(encoder) + " encoder",
        graphs.stream().map(Require::word).collect(Collectors.joining(" or ")),
        Require.word(graph));
    return this;
  }

  /** Whether a setting was given that only training steps would use. */
  boolean describesSteps() {
    return learningRate != LEARNING_RATE
        || optimizer != Optimizer.ADAM
        || schedule != Schedule.LINEAR
        || Stream.of(batchSize, augmentation, backend).anyMatch(Objects::nonNull);
  }

  /** The graph of an encoder for which none was chosen. */
  public static GraphMode defaultGraph(EncoderKind encoder) {
    return Architecture.of(encoder).graphs().get(0);
  }

  /** Refuses a teacher's method that this encoder cannot learn from. */
  public void requireSuited(Method method) {
    String teacher = "the teacher's method is " + Require.word(method);
    Architecture architecture = Architecture.of(encoder);
    if (!architecture.suits(method)) {
      String suited =
          Stream.of(Method.values())
              .filter(architecture::suits)
              .map(Method::name)
              .collect(Collectors.joining(" or "));
      throw new InputException(
          "%s unrolls %s, but %s: use `encoder=fold`"
              .formatted(Require.word(encoder), suited, teacher));
    }
    if (graph != GraphMode.NONE && !method.usesGraph()) {
      throw new InputException(teacher + ", whose codes ignore neighbours: use `graph=none`");
    }
  }

  /** Refuses the settings that mean nothing without a teacher. */
  public void requireSuitedToTrueCodes() {
    String with = "with true codes, ";
    Require.that(
        encoder == EncoderKind.FOLD || encoder == EncoderKind.LISTA,
        with + "`encoder`",
        "fold or lista",
        Require.word(encoder));
    Require.that(graph == GraphMode.NONE, with + "`graph`", "none", Require.word(graph));
    Require.that(optimizer == Optimizer.ADAM, with + "`optimizer`", "adam", "sgd");
    Require.that(augmentation == null, with + "`augmentation`", "left out", "given");
    Require.that(initialEncoder == null, with + "`initialEncoder`", "left out", "given");
    Require.that(corruption == null || corruption.drop() == 0, with + "`drop`", "0", "given");
  }

  /** The settings that tell runs apart. A run may move to another device or backend. */
  public Map<String, Object> fingerprint() {
    Map<String, Object> values = new TreeMap<>(toMap());
    values.keySet().removeAll(List.of("device", "backend"));
    return values;
  }

  /** The augmented rows of an epoch, for so many real ones. */
  public long augmentedRows(int real) {
    if (augmentation != null) {
      return Math.round(augmentation * real);
    }
    return Trainable.of(encoder).defaults().augments()
        ? Math.min(AUGMENTATION * real, MAX_AUGMENTED)
        : 0;
  }

  /**
   * The encoder that a run on so many rows ends with, less any decoder that it trained.
   *
   * @param source what its provenance holds beside these settings
   */
  EncoderParameters network(
      Weights weights,
      List<EncoderInfo.Epoch> history,
      String hash,
      int rows,
      Map<String, Object> source) {
    Map<String, Object> settings = new LinkedHashMap<>(toMap());
    settings.putAll(source);
    Map<String, DenseMatrix> blocks = weights.matrices();
    blocks.keySet().removeAll(List.of(NetworkSpec.DECODER, NetworkSpec.WINDOW));
    Provenance provenance =
        new Provenance(hash, rows, seed, Provenances.currentVersion(), settings);
    return new EncoderParameters(
        encoder,
        layers,
        graph,
        blocks,
        history,
        provenance,
        ErrorDistribution.UNKNOWN,
        null,
        weights.spec().sizes(),
        null);
  }

  /** A stream of random numbers of its own for each epoch, round and purpose. */
  SplittableRandom random(int epoch, int round, int purpose) {
    long mixed = new SplittableRandom(seed).nextLong();
    for (int part : new int[] {epoch, round, purpose}) {
      mixed = new SplittableRandom(mixed + part).nextLong();
    }
    return new SplittableRandom(mixed);
  }

  /** The multiplier of the learning rate when this share of all steps is done. */
  double learningRateMultiplier(double done) {
    return switch (schedule) {
      case LINEAR -> Math.min(1, WARM_UP_START + done / WARM_UP) * (1 - done);
      case STEP -> Math.pow(0.1, Math.floor(3 * done));
    };
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TrainerConfig that && toMap().equals(that.toMap());
  }

  @Override
  public int hashCode() {
    return toMap().hashCode();
  }
}
