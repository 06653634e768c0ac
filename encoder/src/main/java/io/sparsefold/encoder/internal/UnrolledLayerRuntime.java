package io.sparsefold.encoder.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.Require;
import io.sparsefold.encoder.UnrolledLayer;
import io.sparsefold.encoder.internal.fused.FusedHelper;
import io.sparsefold.encoder.internal.nd4j.Nd4jPass;
import io.sparsefold.encoder.internal.nd4j.Ops;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.gradient.DefaultGradient;
import org.deeplearning4j.nn.gradient.Gradient;
import org.deeplearning4j.nn.layers.BaseLayer;
import org.deeplearning4j.nn.workspace.ArrayType;
import org.deeplearning4j.nn.workspace.LayerWorkspaceMgr;
import org.jspecify.annotations.Nullable;
import org.nd4j.common.primitives.Pair;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** An {@link UnrolledLayer} inside a network: it runs on its helper if it can, and else on ND4J. */
public final class UnrolledLayerRuntime extends BaseLayer<UnrolledLayer> {
  /**
   * What the backward pass needs of the forward pass.
   *
   * @param pass null if the helper ran
   * @param penaltyGradient the sparsity penalty's gradient, if there is one
   */
  private record Forward(
      INDArray codes, @Nullable Nd4jPass pass, @Nullable INDArray penaltyGradient) {}

  private final transient NetworkSpec spec;
  private final transient @Nullable FusedHelper helper;
  private transient @Nullable Forward last;
  private double penalty;

  /** The layer that a configuration describes. */
  public UnrolledLayerRuntime(NeuralNetConfiguration conf, DataType type, NetworkSpec spec) {
    super(conf, type);
    this.spec = spec;
    boolean fused =
        ((UnrolledLayer) conf.getLayer()).isHelperAllowed()
            && type == DataType.FLOAT
            && Nd4j.getEnvironment().isCPU();
    helper = fused ? Trainable.of(spec.kind()).helper(spec, AuxiliaryLoss.NONE) : null;
  }

  @Override
  public @Nullable FusedHelper getHelper() {
    return helper;
  }

  @Override
  public void setInput(INDArray rows, LayerWorkspaceMgr workspaces) {
    super.setInput(rows, workspaces);
    last = null;
  }

  @Override
  public void clear() {
    super.clear();
    last = null;
  }

  @Override
  @SuppressWarnings("try") // Only the workspace's scope matters.
  public INDArray activate(boolean training, LayerWorkspaceMgr workspaces) {
    assertInputSet(false);
    int width = spec.width() + spec.neighborWidth();
    Require.that(
        input.rank() == 2 && input.columns() == width,
        "the layer's input",
        "a matrix of " + width + " columns",
        Arrays.toString(input.shape()));
    applyDropOutIfNecessary(training, workspaces);
    Map<String, INDArray> noisy = noisyWeights(training, workspaces);
    Forward forward;
    if (training) { // Activations last until the backward pass is done.
      try (MemoryWorkspace ignored = workspaces.notifyScopeBorrowed(ArrayType.ACTIVATIONS)) {
        forward = forward(noisy);
      }
    } else {
      forward = forward(noisy);
    }
    last = training ? forward : null;
    INDArray codes = workspaces.dup(ArrayType.ACTIVATIONS, forward.codes());
    if (maskArray != null) {
      applyMask(codes);
    }
    return codes;
  }

  @Override
  public Pair<Gradient, INDArray> backpropGradient(INDArray epsilon, LayerWorkspaceMgr workspaces) {
    assertInputSet(true);
    Forward forward = last != null ? last : forward(noisyWeights(true, workspaces));
    last = null;
    INDArray codeGradient = epsilon.castTo(dataType).dup('c');
    if (forward.penaltyGradient() != null) {
      codeGradient.addi(forward.penaltyGradient());
    }
    if (maskArray != null) {
      applyMask(codeGradient);
    }
    INDArray inputGradient;
    if (forward.pass() == null) {
      float[] gradient = new float[spec.size()];
      inputGradient =
          Nd4j.createFromArray(
              Objects.requireNonNull(helper)
                  .backprop(weights(), rows(input), rows(codeGradient), gradient));
      Dl4jNetworks.assign(gradientsFlattened, gradient);
    } else {
      gradientsFlattened.assign(0);
      inputGradient = Ops.zeros(codeGradient, input.shape());
      Ops.columns(inputGradient, 0, spec.width())
          .assign(forward.pass().backward(codeGradient, new ParameterBlocks(gradientViews)).get());
    }
    weightNoiseParams.clear();
    Gradient gradient = new DefaultGradient();
    gradient.gradientForVariable().putAll(gradientViews);
    INDArray next = workspaces.dup(ArrayType.ACTIVATION_GRAD, inputGradient);
    return new Pair<>(gradient, backpropDropOutIfPresent(next));
  }

  /** Adds the sparsity penalty of the last batch, as a mean over its rows. */
  @Override
  public double calcRegularizationScore(boolean backpropOnlyParams) {
    return super.calcRegularizationScore(backpropOnlyParams) + penalty;
  }

  /** The weights of this batch, or null if there is no weight noise. */
  private @Nullable Map<String, INDArray> noisyWeights(
      boolean training, LayerWorkspaceMgr workspaces) {
    if (!training || layerConf().getWeightNoise() == null) {
      return null;
    }
    Map<String, INDArray> noisy = new HashMap<>();
    params
        .keySet()
        .forEach(name -> noisy.put(name, getParamWithNoise(name, true, workspaces).detach()));
    return noisy;
  }

  private Forward forward(@Nullable Map<String, INDArray> noisy) {
    Nd4jPass pass = null;
    INDArray codes;
    if (helper != null && noisy == null) {
      codes = Nd4j.createFromArray(helper.activate(weights(), rows(input)));
    } else {
      INDArray neighbors = spec.neighbors() ? columns(spec.width(), input.columns()) : null;
      pass =
          Trainable.of(spec.kind())
              .forward(
                  spec,
                  new ParameterBlocks(noisy == null ? params : noisy),
                  columns(0, spec.width()),
                  neighbors,
                  AuxiliaryLoss.NONE);
      codes = pass.codes();
    }
    double weight = layerConf().getSparsityPenalty();
    INDArray gradient = weight > 0 ? Ops.like(codes) : null;
    penalty =
        gradient == null
            ? 0
            : weight
                * new AuxiliaryLoss((float) weight, 0, 0)
                    .hoyerGradient(codes, gradient)
                    .meanNumber()
                    .doubleValue();
    return new Forward(codes, pass, gradient);
  }

  private INDArray columns(int from, int to) {
    return Ops.columns(input.castTo(dataType), from, to).dup('c');
  }

  /** The blocks are in row order, whatever order Deeplearning4j assumes. */
  @Override
  protected void setParams(INDArray flat, char order) {
    paramsFlattened.assign(flat.reshape(paramsFlattened.shape()));
  }

  @Override
  public boolean isPretrainLayer() {
    return false;
  }

  @Override
  public boolean hasBias() {
    return false;
  }

  private Weights weights() {
    return new Weights(spec, Dl4jNetworks.values(paramsFlattened));
  }

  static DenseMatrix rows(INDArray matrix) {
    float[] values = Dl4jNetworks.values(matrix);
    int width = matrix.columns();
    float[][] rows = new float[matrix.rows()][];
    Arrays.setAll(rows, i -> Arrays.copyOfRange(values, i * width, (i + 1) * width));
    return DenseMatrix.of(rows, width);
  }
}
