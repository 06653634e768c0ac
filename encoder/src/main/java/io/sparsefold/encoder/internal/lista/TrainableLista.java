package io.sparsefold.encoder.internal.lista;

import io.sparsefold.encoder.ListaLayer;
import io.sparsefold.encoder.UnrolledLayer;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.OnnxGraph;
import io.sparsefold.encoder.internal.TrainableIteration;
import io.sparsefold.encoder.internal.fused.FusedBackward;
import io.sparsefold.encoder.internal.fused.IterationBackward;
import io.sparsefold.encoder.internal.nd4j.Nd4jCell;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.lista.ListaCell;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.UnrolledNetwork;
import io.sparsefold.models.internal.runtime.Weights;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Training and export of {@link ListaCell}. */
public final class TrainableLista extends TrainableIteration {
  @Override
  public UnrolledLayer layer(NetworkSpec spec) {
    return new ListaLayer();
  }

  @Override
  protected void initializeCell(Weights weights, double lipschitz) {
    weights.fill("theta", weights.spec().problem().lambda() / lipschitz);
  }

  @Override
  protected void cellStepSizes(Weights sizes, double threshold, double scalar) {
    sizes.fill("theta", threshold);
  }

  @Override
  protected Nd4jCell cell(
      NetworkSpec spec,
      ParameterBlocks weights,
      @Nullable INDArray neighbors,
      AuxiliaryLoss auxiliary) {
    return new Nd4jLista(spec, weights);
  }

  @Override
  protected FusedBackward backward(UnrolledNetwork network, AuxiliaryLoss auxiliary) {
    return new IterationBackward(network) {
      @Override
      protected boolean throughThreshold(int atom, float value, float gradient) {
        if (((ListaCell) network.cell()).threshold(atom) > 0) {
          cellGradient[atom] -= Math.copySign(1, value) * gradient;
        }
        return true;
      }
    };
  }

  @Override
  protected void exportLayers(
      OnnxGraph graph, Weights weights, String drive, @Nullable String neighbors) {
    float[] upper = weights.matrix("theta").row(0);
    float[] lower = new float[upper.length];
    for (int atom = 0; atom < upper.length; atom++) {
      upper[atom] = Math.max(0, upper[atom]);
      lower[atom] = -upper[atom];
    }
    String ceiling = graph.constant(upper);
    if (weights.spec().nonNegative()) {
      repeat(graph, weights, graph.apply("Sub", drive, ceiling), v -> graph.apply("Relu", v));
      return;
    }
    String floor = graph.constant(lower);
    repeat(
        graph,
        weights,
        drive,
        v -> graph.apply("Sub", v, graph.apply("Min", graph.apply("Max", v, floor), ceiling)));
  }
}
