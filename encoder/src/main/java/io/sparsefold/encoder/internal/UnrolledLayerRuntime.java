package io.sparsefold.encoder.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.Require;
import io.sparsefold.encoder.UnrolledLayer;
import io.sparsefold.encoder.internal.fused.FusedHelper;
import io.sparsefold.encoder.internal.nd4j.Nd4jPass;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.Arrays;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.gradient.DefaultGradient;
import org.deeplearning4j.nn.gradient.Gradient;
import org.deeplearning4j.nn.layers.BaseLayer;
import org.deeplearning4j.nn.workspace.ArrayType;
import org.deeplearning4j.nn.workspace.LayerWorkspaceMgr;
import org.jspecify.annotations.Nullable;
import org.nd4j.common.primitives.Pair;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.indexing.NDArrayIndex;

/** An {@link UnrolledLayer} inside a network: it runs on its helper if it can, and else on ND4J. */
public final class UnrolledLayerRuntime extends BaseLayer<UnrolledLayer> {
  private final transient NetworkSpec spec;
  private final transient @Nullable FusedHelper helper;
  private final transient AuxiliaryLoss auxiliary = AuxiliaryLoss.NONE;

  /** The layer that a configuration describes. */
  public UnrolledLayerRuntime(NeuralNetConfiguration conf, DataType type, NetworkSpec spec) {
    super(conf, type);
    UnrolledLayer layer = (UnrolledLayer) conf.getLayer();
    this.spec = spec;
    boolean fused =
        layer.isHelperAllowed() && type == DataType.FLOAT && Nd4j.getEnvironment().isCPU();
    helper = fused ? Trainable.of(spec.kind()).helper(spec, auxiliary) : null;
  }

  @Override
  public @Nullable FusedHelper getHelper() {
    return helper;
  }

  @Override
  public INDArray activate(boolean training, LayerWorkspaceMgr workspaces) {
    assertInputSet(false);
    int width = spec.width() + spec.neighborWidth();
    Require.that(
        input.rank() == 2 && input.columns() == width,
        "the layer's input",
        "a matrix of " + width + " columns",
        Arrays.toString(input.shape()));
    applyDropOutIfNecessary(training, workspaces);
    INDArray codes =
        helper != null
            ? Nd4j.createFromArray(helper.activate(weights(), rows(input)))
            : forward().codes();
    if (maskArray != null) {
      applyMask(codes);
    }
    return workspaces.dup(ArrayType.ACTIVATIONS, codes);
  }

  @Override
  public Pair<Gradient, INDArray> backpropGradient(INDArray epsilon, LayerWorkspaceMgr workspaces) {
    assertInputSet(true);
    if (maskArray != null) {
      applyMask(epsilon);
    }
    INDArray inputGradient;
    if (helper != null) {
      float[] gradient = new float[spec.size()];
      inputGradient =
          Nd4j.createFromArray(helper.backprop(weights(), rows(input), rows(epsilon), gradient));
      Dl4jNetworks.assign(gradientsFlattened, gradient);
    } else {
      gradientsFlattened.assign(0);
      INDArray rows = forward().backward(epsilon, new ParameterBlocks(gradientViews)).get();
      inputGradient = Nd4j.zeros(dataType, input.shape());
      inputGradient.get(NDArrayIndex.all(), NDArrayIndex.interval(0, spec.width())).assign(rows);
    }
    Gradient gradient = new DefaultGradient();
    gradient.gradientForVariable().putAll(gradientViews);
    INDArray next = workspaces.dup(ArrayType.ACTIVATION_GRAD, inputGradient);
    return new Pair<>(gradient, backpropDropOutIfPresent(next));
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

  private Nd4jPass forward() {
    INDArray neighbors = spec.neighbors() ? columns(spec.width(), input.columns()) : null;
    return Trainable.of(spec.kind())
        .forward(spec, new ParameterBlocks(params), columns(0, spec.width()), neighbors, auxiliary);
  }

  private INDArray columns(int from, int to) {
    return input.castTo(dataType).get(NDArrayIndex.all(), NDArrayIndex.interval(from, to)).dup('c');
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
