package io.sparsefold.encoder.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.Require;
import io.sparsefold.encoder.UnrolledLayer;
import io.sparsefold.encoder.internal.dense.Gradients;
import io.sparsefold.encoder.internal.dense.Nd4jProgram;
import io.sparsefold.encoder.internal.fused.FusedHelper;
import io.sparsefold.encoder.internal.shortlist.ShortlistPass;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.shortlist.ShortlistSizes;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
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
  private final transient NetworkSpec spec;
  private final double sparsityPenalty;

  /** Null where the dense description runs. */
  private final transient @Nullable HeapPass pass;

  /** The dense passes for the last size of batch. */
  private transient @Nullable Programs programs;

  /** The last training pass, which ends with its codes. */
  private transient @Nullable List<INDArray> last;

  private double penalty;

  private record Programs(int rows, Nd4jProgram forward, Nd4jProgram backward) {}

  /** The layer that a configuration describes. */
  public UnrolledLayerRuntime(
      NeuralNetConfiguration conf,
      DataType type,
      NetworkSpec spec,
      boolean helperAllowed,
      double sparsityPenalty) {
    super(conf, type);
    this.sparsityPenalty = sparsityPenalty;
    this.spec = spec;
    boolean fused = helperAllowed && type == DataType.FLOAT && Nd4j.getEnvironment().isCPU();
    boolean rounds =
        spec.kind() == EncoderKind.SHORTLIST && ShortlistSizes.of(spec).shortlist() > 0;
    pass =
        rounds
            ? new ShortlistPass()
            : fused ? Trainable.of(spec.kind()).helper(spec, AuxiliaryLoss.NONE) : null;
  }

  @Override
  public @Nullable FusedHelper getHelper() {
    return pass instanceof FusedHelper helper ? helper : null;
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
    INDArray weights = weights(training, workspaces);
    List<INDArray> forward;
    // In training, activations last until the backward pass is done.
    try (MemoryWorkspace ignored =
        training ? workspaces.notifyScopeBorrowed(ArrayType.ACTIVATIONS) : null) {
      forward = forward(weights);
    }
    last = training ? forward : null;
    INDArray codes = workspaces.dup(ArrayType.ACTIVATIONS, forward.get(forward.size() - 1));
    penalty = sparsityPenalty;
    if (penalty > 0) {
      INDArray mass = codes.norm1(1);
      penalty *=
          mass.mul(mass)
              .divi(codes.mul(codes).sum(1).addi(Float.MIN_NORMAL))
              .meanNumber()
              .doubleValue();
    }
    if (maskArray != null) {
      applyMask(codes);
    }
    return codes;
  }

  @Override
  public Pair<Gradient, INDArray> backpropGradient(INDArray epsilon, LayerWorkspaceMgr workspaces) {
    assertInputSet(true);
    List<INDArray> forward = last != null ? last : forward(weights(true, workspaces));
    last = null;
    INDArray codeGradient = epsilon.castTo(dataType).dup('c');
    if (sparsityPenalty > 0) {
      Tensor codes = Tensor.input(input.rows(), spec.atoms());
      Tensor slope = new AuxiliaryLoss((float) sparsityPenalty, 0, 0).hoyerGradient(codes);
      codeGradient.addi(
          new Nd4jProgram(List.of(codes), List.of(slope))
              .compute(List.of(forward.get(forward.size() - 1)))
              .get(0));
    }
    if (maskArray != null) {
      applyMask(codeGradient);
    }
    INDArray inputGradient;
    if (pass != null) {
      float[] gradient = new float[spec.size()];
      inputGradient =
          Nd4j.createFromArray(
              pass.backprop(onHeap(forward.get(0)), rows(input), rows(codeGradient), gradient));
      Dl4jNetworks.assign(gradientsFlattened, gradient);
    } else {
      List<INDArray> gradients =
          programs()
              .backward
              .compute(Stream.concat(forward.stream(), Stream.of(codeGradient)).toList());
      gradientsFlattened.assign(gradients.get(0).reshape(gradientsFlattened.shape()));
      inputGradient = gradients.get(1);
    }
    weightNoiseParams.clear();
    Gradient gradient = new DefaultGradient();
    gradient.gradientForVariable().putAll(gradientViews);
    INDArray next = workspaces.dup(ArrayType.ACTIVATION_GRAD, inputGradient.castTo(dataType));
    return new Pair<>(gradient, backpropDropOutIfPresent(next));
  }

  /** Adds the sparsity penalty of the last batch, as a mean over its rows. */
  @Override
  public double calcRegularizationScore(boolean backpropOnlyParams) {
    return super.calcRegularizationScore(backpropOnlyParams) + penalty;
  }

  /** The weights with any noise, which borrows a workspace of its own. */
  private INDArray weights(boolean training, LayerWorkspaceMgr workspaces) {
    if (!training || layerConf().getWeightNoise() == null) {
      return paramsFlattened;
    }
    Stream<INDArray> noisy =
        spec.blocks().stream().map(block -> getParamWithNoise(block.name(), true, workspaces));
    return Nd4j.toFlattened('c', noisy.toList()).detach();
  }

  /** The weights, then whatever else the backward pass needs, and last the codes. */
  private List<INDArray> forward(INDArray weights) {
    return pass != null
        ? List.of(
            weights,
            Nd4j.createFromArray(pass.activate(onHeap(weights), rows(input))).castTo(dataType))
        : programs()
            .forward
            .compute(List.of(weights.reshape(1, spec.size()), input.castTo(dataType)));
  }

  private Programs programs() {
    if (programs == null || programs.rows != input.rows()) {
      Tensor flat = Tensor.input(1, spec.size());
      Tensor whole = Tensor.input(input.rows(), input.columns());
      Tensor seed = Tensor.input(input.rows(), spec.atoms());
      DenseWeights weights = DenseWeights.of(spec, flat);
      Tensor neighbors =
          spec.neighbors() ? whole.detached().slice(spec.width(), whole.columns) : null;
      Tensor codes =
          Trainable.of(spec.kind()).codes(weights, whole.slice(0, spec.width()), neighbors, null);
      List<Tensor> all =
          Gradients.of(
              codes,
              seed,
              Stream.concat(Stream.of(whole), weights.blocks().values().stream()).toList());
      List<Tensor> trace = Tensor.order(List.of(codes), tensor -> tensor.operands);
      programs =
          new Programs(
              input.rows(),
              new Nd4jProgram(List.of(flat, whole), trace),
              new Nd4jProgram(
                  Stream.concat(trace.stream(), Stream.of(seed)).toList(),
                  List.of(Tensor.join(all.subList(1, all.size())), all.get(0))));
    }
    return programs;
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

  private Weights onHeap(INDArray weights) {
    return new Weights(spec, Dl4jNetworks.values(weights));
  }

  static DenseMatrix rows(INDArray matrix) {
    float[] values = Dl4jNetworks.values(matrix);
    int width = matrix.columns();
    float[][] rows = new float[matrix.rows()][];
    Arrays.setAll(rows, i -> Arrays.copyOfRange(values, i * width, (i + 1) * width));
    return DenseMatrix.of(rows, width);
  }
}
