package io.sparsefold.encoder.internal;

import io.sparsefold.models.internal.fold.Gain;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.deeplearning4j.nn.api.ParamInitializer;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.Layer;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.indexing.NDArrayIndex;

/**
 * Cuts a layer's flat parameters into its named blocks, exactly as the runtime lays them out. A
 * layer that has no dictionary to start from starts as a random projection.
 */
public final class UnrolledParamInitializer implements ParamInitializer {
  private static final List<String> MATRICES = List.of("W", "S", "P");

  private final NetworkSpec spec;

  /** The initializer of a layer with this spec. */
  public UnrolledParamInitializer(NetworkSpec spec) {
    this.spec = spec;
  }

  @Override
  public long numParams(NeuralNetConfiguration conf) {
    return numParams(conf.getLayer());
  }

  @Override
  public long numParams(Layer layer) {
    return spec.size();
  }

  @Override
  public List<String> paramKeys(Layer layer) {
    return spec.blocks().stream().map(NetworkSpec.Block::name).toList();
  }

  @Override
  public List<String> weightKeys(Layer layer) {
    return paramKeys(layer).stream().filter(MATRICES::contains).toList();
  }

  @Override
  public List<String> biasKeys(Layer layer) {
    return paramKeys(layer).stream().filter(key -> isBiasParam(layer, key)).toList();
  }

  @Override
  public boolean isWeightParam(Layer layer, String key) {
    return MATRICES.contains(key);
  }

  @Override
  public boolean isBiasParam(Layer layer, String key) {
    return !isWeightParam(layer, key);
  }

  @Override
  public Map<String, INDArray> init(
      NeuralNetConfiguration conf, INDArray flat, boolean initialize) {
    Map<String, INDArray> views = getGradientsFromFlattened(conf, flat);
    views.forEach(
        (name, view) -> {
          conf.addVariable(name);
          if (initialize) {
            start(name, view);
          }
        });
    return views;
  }

  @Override
  public Map<String, INDArray> getGradientsFromFlattened(
      NeuralNetConfiguration conf, INDArray flat) {
    Map<String, INDArray> views = new LinkedHashMap<>();
    for (NetworkSpec.Block block : spec.blocks()) {
      INDArray part =
          flat.reshape(flat.length())
              .get(NDArrayIndex.interval(block.offset(), block.row(block.rows())));
      views.put(block.name(), part.reshape('c', block.rows(), block.columns()));
    }
    return views;
  }

  private static void start(String name, INDArray view) {
    switch (name) {
      case "W", "P" ->
          view.assign(Nd4j.randn(view.dataType(), view.shape()).divi(Math.sqrt(view.columns())));
      case "theta" -> view.assign(0.01);
      case "gains" -> {
        view.assign(0);
        view.getColumn(Gain.DRIVE.column, true).assign(1);
        view.getColumn(Gain.FEEDBACK.column, true).assign(1);
        view.getColumn(Gain.LOG_DAMPING.column, true).assign(Math.log(0.1));
      }
      default -> view.assign(0);
    }
  }
}
