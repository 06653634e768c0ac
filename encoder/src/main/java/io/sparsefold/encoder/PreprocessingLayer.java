package io.sparsefold.encoder;

import io.sparsefold.encoder.internal.PreprocessingLayerRuntime;
import io.sparsefold.encoder.internal.StoredStep;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.preprocessing.Preprocessing;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.deeplearning4j.nn.api.Layer;
import org.deeplearning4j.nn.conf.InputPreProcessor;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.layers.NoParamLayer;
import org.deeplearning4j.nn.conf.memory.LayerMemoryReport;
import org.deeplearning4j.nn.conf.memory.MemoryReport;
import org.deeplearning4j.optimize.api.TrainingListener;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.shade.jackson.annotation.JsonProperty;

/**
 * A model's preprocessing as a layer. It has no parameters, so training leaves it as it is, but it
 * passes gradients on to the layers before it. It prepares rows in float, on the CPU.
 */
public final class PreprocessingLayer extends NoParamLayer {

  @JsonProperty private int inputWidth;
  @JsonProperty private List<StoredStep> steps = new ArrayList<>();

  /** The layer that prepares raw rows as this model does. */
  public PreprocessingLayer(Model model) {
    Preprocessing preprocessing = model.preprocessing();
    inputWidth = preprocessing.inputWidth();
    preprocessing.steps().forEach(step -> steps.add(StoredStep.of(step)));
  }

  /** For Deeplearning4j, as it restores a configuration. */
  PreprocessingLayer() {}

  @Override
  public Layer instantiate(
      NeuralNetConfiguration conf,
      Collection<TrainingListener> listeners,
      int index,
      INDArray parameters,
      boolean initialize,
      DataType type) {
    PreprocessingLayerRuntime layer = new PreprocessingLayerRuntime(conf, type, preprocessing());
    layer.setListeners(listeners);
    layer.setIndex(index);
    return layer;
  }

  @Override
  public InputType getOutputType(int index, InputType input) {
    return InputType.feedForward(preprocessing().outputWidth());
  }

  @Override
  public @Nullable InputPreProcessor getPreProcessorForInputType(InputType input) {
    return new ListaLayer().getPreProcessorForInputType(input); // As for any layer of plain rows.
  }

  @Override
  public LayerMemoryReport getMemoryReport(InputType input) {
    return new LayerMemoryReport.Builder(layerName, getClass(), input, getOutputType(-1, input))
        .standardMemory(0, 0)
        .workingMemory(0, inputWidth, 0, 2L * inputWidth)
        .cacheMemory(MemoryReport.CACHE_MODE_ALL_ZEROS, MemoryReport.CACHE_MODE_ALL_ZEROS)
        .build();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PreprocessingLayer that
        && super.equals(that)
        && inputWidth == that.inputWidth
        && steps.equals(that.steps);
  }

  @Override
  public int hashCode() {
    return Objects.hash(super.hashCode(), inputWidth, steps);
  }

  /** Tells whoever reads the configuration that no solver stands behind the network. */
  @JsonProperty(value = "guard", access = JsonProperty.Access.READ_ONLY)
  String guard() {
    return "none";
  }

  private Preprocessing preprocessing() {
    return new Preprocessing(inputWidth, steps.stream().map(StoredStep::restore).toList());
  }
}
