package io.sparsefold.encoder.internal;

import io.sparsefold.encoder.PreprocessingLayer;
import io.sparsefold.encoder.UnrolledLayer;
import io.sparsefold.models.internal.runtime.Weights;
import org.deeplearning4j.nn.conf.ComputationGraphConfiguration;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.LossLayer;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.learning.config.Adam;
import org.nd4j.linalg.lossfunctions.LossFunctions;

/** Translates between the runtime's specs and Deeplearning4j's layers and networks. */
public final class Dl4jNetworks {
  /** The name of a network's input of rows. */
  public static final String ROWS = "rows";

  /** The name of its second input. */
  public static final String NEIGHBORS = "neighbors";

  /** The name of its unrolled layer. */
  public static final String ENCODER = "encoder";

  /** The name of its output. */
  public static final String CODES = "codes";

  private Dl4jNetworks() {}

  /**
   * A network to codes, with these weights, whose loss is the squared error.
   *
   * @param preprocessing null for a network that takes prepared rows
   */
  public static ComputationGraph network(
      @Nullable PreprocessingLayer preprocessing,
      Weights weights,
      DataType type,
      boolean helperAllowed) {
    ComputationGraphConfiguration.GraphBuilder graph =
        new NeuralNetConfiguration.Builder()
            .dataType(type)
            .updater(new Adam(1e-4))
            .activation(Activation.IDENTITY)
            .graphBuilder()
            .addInputs(ROWS);
    String prepared = preprocessing == null ? ROWS : "preprocessing";
    if (preprocessing != null) {
      graph.addLayer(prepared, preprocessing, ROWS);
    }
    UnrolledLayer layer = UnrolledLayer.of(weights.spec(), helperAllowed);
    if (weights.spec().neighbors()) {
      graph.addInputs(NEIGHBORS).addLayer(ENCODER, layer, prepared, NEIGHBORS);
    } else {
      graph.addLayer(ENCODER, layer, prepared);
    }
    LossLayer loss =
        new LossLayer.Builder(LossFunctions.LossFunction.L2)
            .activation(Activation.IDENTITY)
            .build();
    ComputationGraph network =
        new ComputationGraph(graph.addLayer(CODES, loss, ENCODER).setOutputs(CODES).build());
    network.init();
    assign(network.getLayer(ENCODER).params(), weights.values());
    return network;
  }

  /** Overwrites an array with values in row order. */
  public static void assign(INDArray target, float[] values) {
    target.assign(
        Nd4j.createFromArray(values).castTo(target.dataType()).reshape('c', target.shape()));
  }

  /** An array's values in row order. */
  public static float[] values(INDArray array) {
    return array.castTo(DataType.FLOAT).dup('c').data().asFloat();
  }
}
