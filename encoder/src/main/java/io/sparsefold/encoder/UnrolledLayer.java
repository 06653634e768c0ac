package io.sparsefold.encoder;

import io.sparsefold.encoder.internal.UnrolledLayerRuntime;
import io.sparsefold.encoder.internal.UnrolledParamInitializer;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import java.util.Collection;
import java.util.Objects;
import org.deeplearning4j.nn.api.Layer;
import org.deeplearning4j.nn.api.ParamInitializer;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.layers.FeedForwardLayer;
import org.deeplearning4j.nn.conf.memory.LayerMemoryReport;
import org.deeplearning4j.nn.conf.memory.MemoryReport;
import org.deeplearning4j.optimize.api.TrainingListener;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * A whole unrolled encoder as one layer: {@code nOut} atoms, {@link #getDepth} steps.
 *
 * <p>Its {@code nIn} inputs are a prepared row and then, if it has one, the second input that
 * describes the row's neighbours. That second input is a constant, and gets no gradient. In float
 * on the CPU the layer runs on sparse fused kernels; otherwise on plain ND4J operations.
 */
public abstract sealed class UnrolledLayer extends FeedForwardLayer
    permits ListaLayer, DeepSrscLayer, FoldLayer {
  private int depth = 6;
  private boolean nonNegative;
  private boolean helperAllowed = true;

  UnrolledLayer() {}

  /** The network that the layer describes. */
  abstract NetworkSpec spec();

  /** The spec of a kind with this layer's sizes. */
  final NetworkSpec spec(EncoderKind kind, boolean neighbors, Problem problem) {
    NetworkSpec spec =
        new NetworkSpec(
            kind, 0, (int) nOut, depth, neighbors, problem.withNonNegative(nonNegative));
    return spec.withWidth((int) nIn - spec.neighborWidth());
  }

  /** The number of steps. */
  public int getDepth() {
    return depth;
  }

  /** Sets the number of steps. */
  public void setDepth(int depth) {
    this.depth = depth;
  }

  /** Whether codes are never below zero. */
  public boolean isNonNegative() {
    return nonNegative;
  }

  /** Sets whether codes are never below zero. */
  public void setNonNegative(boolean nonNegative) {
    this.nonNegative = nonNegative;
  }

  /** Whether the fused kernels may be used. */
  public boolean isHelperAllowed() {
    return helperAllowed;
  }

  /** Sets whether the fused kernels may be used. */
  public void setHelperAllowed(boolean helperAllowed) {
    this.helperAllowed = helperAllowed;
  }

  @Override
  public Layer instantiate(
      NeuralNetConfiguration conf,
      Collection<TrainingListener> listeners,
      int index,
      INDArray parameters,
      boolean initialize,
      DataType type) {
    UnrolledLayerRuntime layer = new UnrolledLayerRuntime(conf, type, spec());
    layer.setListeners(listeners);
    layer.setIndex(index);
    layer.setParamsViewArray(parameters);
    layer.setParamTable(initializer().init(conf, parameters, initialize));
    return layer;
  }

  @Override
  public ParamInitializer initializer() {
    return new UnrolledParamInitializer(spec());
  }

  @Override
  public LayerMemoryReport getMemoryReport(InputType input) {
    long size = spec().size();
    return new LayerMemoryReport.Builder(layerName, getClass(), input, getOutputType(-1, input))
        .standardMemory(size, getIUpdater().stateSize(size))
        .workingMemory(0, 4 * nOut, 0, 4 * nOut * depth)
        .cacheMemory(MemoryReport.CACHE_MODE_ALL_ZEROS, MemoryReport.CACHE_MODE_ALL_ZEROS)
        .build();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof UnrolledLayer that
        && super.equals(that)
        && helperAllowed == that.helperAllowed
        && spec().equals(that.spec());
  }

  @Override
  public int hashCode() {
    return Objects.hash(super.hashCode(), spec());
  }
}
