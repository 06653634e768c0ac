package io.sparsefold.encoder.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.PreprocessingLayer;
import io.sparsefold.encoder.internal.dense.Gradients;
import io.sparsefold.encoder.internal.dense.Nd4jProgram;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.tensor.Tensor;
import java.util.List;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.gradient.DefaultGradient;
import org.deeplearning4j.nn.gradient.Gradient;
import org.deeplearning4j.nn.layers.AbstractLayer;
import org.deeplearning4j.nn.workspace.ArrayType;
import org.deeplearning4j.nn.workspace.LayerWorkspaceMgr;
import org.nd4j.common.primitives.Pair;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** A {@link PreprocessingLayer} inside a network: the runtime's own steps, and their gradients. */
public final class PreprocessingLayerRuntime extends AbstractLayer<PreprocessingLayer> {
  private final transient Preprocessing preprocessing;

  /** The layer that a configuration describes. */
  public PreprocessingLayerRuntime(
      NeuralNetConfiguration conf, DataType type, Preprocessing preprocessing) {
    super(conf, type);
    this.preprocessing = preprocessing;
  }

  @Override
  public INDArray activate(boolean training, LayerWorkspaceMgr workspaces) {
    assertInputSet(false);
    DenseMatrix raw = UnrolledLayerRuntime.rows(input);
    float[][] prepared = preprocessing.apply(raw, ExecutionContext.SERIAL).toDense().array();
    return workspaces.dup(ArrayType.ACTIVATIONS, Nd4j.createFromArray(prepared).castTo(dataType));
  }

  @Override
  public Pair<Gradient, INDArray> backpropGradient(INDArray epsilon, LayerWorkspaceMgr workspaces) {
    assertInputSet(true);
    Tensor raw = Tensor.input(input.rows(), input.columns());
    Tensor seed = Tensor.input(epsilon.rows(), epsilon.columns());
    List<Tensor> slope = Gradients.of(preprocessing.dense(raw), seed, List.of(raw));
    // In double, no square of a float overflows.
    List<INDArray> given = List.of(input.castTo(DataType.DOUBLE), epsilon.castTo(DataType.DOUBLE));
    INDArray next =
        new Nd4jProgram(List.of(raw, seed), slope).compute(given).get(0).castTo(dataType);
    return new Pair<>(new DefaultGradient(), workspaces.dup(ArrayType.ACTIVATION_GRAD, next));
  }

  @Override
  public boolean isPretrainLayer() {
    return false;
  }

  @Override
  public void clearNoiseWeightParams() {}
}
