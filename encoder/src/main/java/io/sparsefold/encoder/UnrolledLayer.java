package io.sparsefold.encoder;

import io.sparsefold.core.InputException;
import io.sparsefold.core.internal.Internal;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.Require;
import io.sparsefold.encoder.internal.Dl4jNetworks;
import io.sparsefold.encoder.internal.UnrolledLayerRuntime;
import io.sparsefold.encoder.internal.UnrolledParamInitializer;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import java.util.Collection;
import java.util.Objects;
import org.deeplearning4j.nn.api.Layer;
import org.deeplearning4j.nn.api.ParamInitializer;
import org.deeplearning4j.nn.conf.GradientNormalization;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.layers.FeedForwardLayer;
import org.deeplearning4j.nn.conf.memory.LayerMemoryReport;
import org.deeplearning4j.nn.conf.memory.MemoryReport;
import org.deeplearning4j.optimize.api.TrainingListener;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.activations.impl.ActivationIdentity;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.learning.config.Adam;
import org.nd4j.shade.jackson.annotation.JsonProperty;

/**
 * A whole unrolled encoder as one layer: {@code nOut} atoms, {@code depth} steps.
 *
 * <p>Its {@code nIn} inputs are a prepared row and then, if it has one, the second input that
 * describes the row's neighbours. That second input is a constant, and gets no gradient. In float
 * on the CPU the layer runs on sparse fused kernels; otherwise on dense ND4J operations.
 */
public abstract sealed class UnrolledLayer extends FeedForwardLayer
    permits ListaLayer, DeepSrscLayer, FoldLayer, ShortlistLayer {
  /** The learning rate of a layer that is in no network with an updater, as an exported one is. */
  private static final double FALLBACK_RATE = 1e-4;

  @JsonProperty private int depth = 6;
  @JsonProperty private boolean nonNegative;
  @JsonProperty private boolean helperAllowed = true;
  @JsonProperty private double sparsityPenalty;

  /** Whether the updater was given to this layer's builder. */
  @JsonProperty private boolean ownUpdater;

  /** The weights that it starts from, or null for random ones. JSON does not hold them. */
  private float @Nullable [] initial;

  UnrolledLayer() {
    activationFn = new ActivationIdentity();
    inheritClipping();
  }

  UnrolledLayer(Builder<?> builder) {
    super(builder);
    refuse(builder.getWeightInitFn() != null, "weightInit");
    refuse(!Double.isNaN(builder.getBiasInit()), "biasInit");
    refuse(!Double.isNaN(builder.getGainInit()), "gainInit");
    activationFn =
        Objects.requireNonNullElseGet(builder.getActivationFn(), ActivationIdentity::new);
    requireIdentity();
    depth = builder.depth;
    nonNegative = builder.nonNegative;
    helperAllowed = builder.helperAllowed;
    sparsityPenalty = builder.sparsityPenalty;
    ownUpdater = builder.getIupdater() != null;
  }

  /** Ends a builder's work, once the settings of this kind of layer are in place. */
  final void start(Builder<?> builder) {
    LayerStart start = builder.start;
    if (start != null) {
      nOut = agreed("`nOut`", nOut, start.atoms().rows());
      nIn = agreed("`nIn`", nIn, start.atoms().columns() + spec().neighborWidth());
      initial = start.weights(spec()).values();
    }
    initializeConstraints(builder);
  }

  /** The network that the layer describes. */
  abstract NetworkSpec spec();

  /** The spec of a kind with this layer's sizes. */
  final NetworkSpec spec(EncoderKind kind, boolean neighbors, Problem problem) {
    NetworkSpec spec =
        new NetworkSpec(
            kind, 0, (int) nOut, depth, neighbors, problem.withNonNegative(nonNegative));
    return spec.withWidth((int) nIn - spec.neighborWidth());
  }

  /** The layer of a spec, whose weights are yet to be set. */
  @Internal
  public static UnrolledLayer of(NetworkSpec spec, boolean helperAllowed) {
    Builder<?> builder =
        switch (spec.kind()) {
          case FOLD -> new FoldLayer.Builder();
          case LISTA -> new ListaLayer.Builder();
          case DEEP_SRSC -> new DeepSrscLayer.Builder();
          case SHORTLIST -> new ShortlistLayer.Builder();
        };
    builder.nIn(spec.width() + spec.neighborWidth()).nOut(spec.atoms());
    return builder.adopt(spec).helperAllowed(helperAllowed).build();
  }

  @Override
  public Layer instantiate(
      NeuralNetConfiguration conf,
      Collection<TrainingListener> listeners,
      int index,
      INDArray parameters,
      boolean initialize,
      DataType type) {
    Require.that(
        type == DataType.FLOAT || type == DataType.DOUBLE,
        "the network's `dataType`, since half precision cannot hold this layer's gradients,",
        "FLOAT or DOUBLE",
        type);
    if (!initialize) { // Version 0.1.0 saved the network's activation here, and ignored it.
      activationFn = new ActivationIdentity();
    }
    requireIdentity();
    if (iUpdater == null) {
      iUpdater = new Adam(FALLBACK_RATE);
    }
    UnrolledLayerRuntime layer =
        new UnrolledLayerRuntime(conf, type, spec(), helperAllowed, sparsityPenalty);
    layer.setListeners(listeners);
    layer.setIndex(index);
    layer.setParamsViewArray(parameters);
    layer.setParamTable(initializer().init(conf, parameters, initialize));
    if (initialize && initial != null) {
      Require.that(
          initial.length == parameters.length(),
          "the number of the layer's weights, which `nIn`, `nOut` and `depth` set,",
          initial.length + " as in what it starts from",
          parameters.length());
      Dl4jNetworks.assign(parameters, initial);
    }
    return layer;
  }

  /**
   * A copy. That of an exported layer takes the updater and the gradient clipping of the network
   * that it is put in.
   */
  @Override
  public UnrolledLayer clone() {
    UnrolledLayer copy = (UnrolledLayer) super.clone();
    if (!ownUpdater && new Adam(FALLBACK_RATE).equals(iUpdater)) {
      copy.iUpdater = null;
      if (gradientNormalization == GradientNormalization.None) {
        copy.inheritClipping();
      }
    }
    return copy;
  }

  @Override
  public ParamInitializer initializer() {
    return new UnrolledParamInitializer(spec());
  }

  @Override
  public LayerMemoryReport getMemoryReport(InputType input) {
    long size = spec().size();
    return new LayerMemoryReport.Builder(layerName, getClass(), input, getOutputType(-1, input))
        .standardMemory(size, Objects.requireNonNullElseGet(iUpdater, Adam::new).stateSize(size))
        .workingMemory(0, 4 * nOut, 0, 4 * nOut * depth)
        .cacheMemory(MemoryReport.CACHE_MODE_ALL_ZEROS, MemoryReport.CACHE_MODE_ALL_ZEROS)
        .build();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof UnrolledLayer that
        && super.equals(that)
        && sparsityPenalty == that.sparsityPenalty
        && helperAllowed == that.helperAllowed
        && spec().equals(that.spec());
  }

  @Override
  public int hashCode() {
    return Objects.hash(super.hashCode(), spec());
  }

  private void inheritClipping() {
    gradientNormalization = null;
    gradientNormalizationThreshold = Double.NaN;
  }

  private void requireIdentity() {
    Require.that(
        activationFn == null || activationFn instanceof ActivationIdentity,
        "the layer's `activation`, since it has its own (add an ActivationLayer after it),",
        "identity",
        String.valueOf(activationFn));
  }

  private static void refuse(boolean given, String setting) {
    if (given) {
      throw new InputException(
          "`"
              + setting
              + "` does not apply to this layer: start it from a `dictionary` or a `model`");
    }
  }

  private static long agreed(String name, long given, int needed) {
    Require.that(
        given == 0 || given == needed, name, needed + ", as in what the layer starts from", given);
    return needed;
  }

  /**
   * The settings that all these layers share, beside Deeplearning4j's own. Those that are not
   * given, such as the updater, gradient clipping, regularisation and weight noise, are the
   * network's.
   *
   * @param <T> the builder of one kind of layer
   */
  public abstract static class Builder<T extends Builder<T>> extends FeedForwardLayer.Builder<T> {
    private int depth = 6;
    private boolean nonNegative;
    private boolean helperAllowed = true;
    private double sparsityPenalty;
    private @Nullable LayerStart start;

    Builder() {}

    /** Takes a network's settings. */
    T adopt(NetworkSpec spec) {
      return depth(spec.layers()).nonNegative(spec.nonNegative());
    }

    @SuppressWarnings("unchecked") // T is the class that extends this one.
    final T self() {
      return (T) this;
    }

    /** The number of steps; 6 by default. */
    public T depth(int steps) {
      depth = Require.between("`depth`", steps, 1, Limits.LAYERS);
      return self();
    }

    /** Whether codes are never below zero; false by default. */
    public T nonNegative(boolean wanted) {
      nonNegative = wanted;
      return self();
    }

    /** Whether the fused kernels may be used; true by default. */
    public T helperAllowed(boolean allowed) {
      helperAllowed = allowed;
      return self();
    }

    /**
     * What each nonzero of a code adds to its row's loss; 0 by default. They are counted smoothly,
     * by the Hoyer-square measure ‖z‖₁² / ‖z‖², which no scaling of the code can lower. Beside a
     * classifier's cross-entropy, try 0.01.
     */
    public T sparsityPenalty(double weight) {
      sparsityPenalty = Require.nonNegative("`sparsityPenalty`", weight);
      return self();
    }

    /**
     * Starts as the untrained encoder of a dictionary, for rows of about unit length, and takes its
     * sizes.
     *
     * @param atoms one to a row
     * @param lambda the weight of the ℓ1 term
     */
    public T dictionary(float[][] atoms, double lambda) {
      start = LayerStart.of(atoms, lambda);
      return self();
    }

    /**
     * Starts as a model's trained encoder or, if it has none, from its dictionary, and takes its
     * sizes and settings. The layer takes prepared rows, so put the model's {@link
     * PreprocessingLayer} before it.
     */
    public T model(Model model) {
      start = LayerStart.of(model);
      NetworkSpec spec =
          model.hasEncoder()
              ? NetworkSpec.of(model)
              : NetworkSpec.of(model, EncoderKind.FOLD, depth, GraphMode.NONE);
      return adopt(spec);
    }
  }
}
