package io.sparsefold.encoder.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.preprocessing.Preprocessing;
import io.sparsefold.core.internal.preprocessing.Step;
import io.sparsefold.encoder.PreprocessingLayer;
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

/** A {@link PreprocessingLayer} inside a network: the runtime's own steps, and their adjoints. */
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
    float[] later = gradient(index + 1, out, prepared);
    float[] earlier = new float[in.length];
    if (step instanceof Step.CenterColumns) {
      return later;
    } else if (step instanceof Step.Ignore || step instanceof Step.Project) {
      return step.undo(later, earlier); // Their rows are orthonormal: undoing them transposes them.
    } else if (step instanceof Step.UnitLength) {
      float length = Kernels.dot(in, out, in.length);
      if (length > 0) {
        Kernels.scale(1 / length, later, earlier, in.length);
        Kernels.addScaled(-Kernels.dot(earlier, out, in.length), out, earlier, in.length);
      }
    } else {
      step.apply(later, in.length, earlier); // Centring a row and scaling columns are symmetric.
    }
    return earlier;
  }

  @Override
  public boolean isPretrainLayer() {
    return false;
  }

  @Override
  public void clearNoiseWeightParams() {}
}
