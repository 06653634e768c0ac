package io.sparsefold.encoder.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.PreprocessingLayer;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import io.sparsefold.models.internal.preprocessing.Step;
import java.util.Arrays;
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
    DenseMatrix raw = UnrolledLayerRuntime.rows(input);
    DenseMatrix later = UnrolledLayerRuntime.rows(epsilon);
    float[][] earlier = new float[raw.rows()][];
    Arrays.setAll(earlier, i -> gradient(0, raw.row(i), later.row(i)));
    INDArray next = Nd4j.createFromArray(earlier).castTo(dataType);
    return new Pair<>(new DefaultGradient(), workspaces.dup(ArrayType.ACTIVATION_GRAD, next));
  }

  /** The gradient of the row that enters a step, given that of the prepared row. */
  private float[] gradient(int index, float[] in, float[] prepared) {
    if (index == preprocessing.steps().size()) {
      return prepared;
    }
    Step step = preprocessing.steps().get(index);
    float[] out = new float[step.outputWidth(in.length)];
    step.apply(in, in.length, out);
    return step.backward(in, out, gradient(index + 1, out, prepared));
  }

  @Override
  public boolean isPretrainLayer() {
    return false;
  }

  @Override
  public void clearNoiseWeightParams() {}
}
