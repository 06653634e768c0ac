package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.core.internal.kernels.Shrink;
import io.sparsefold.encoder.internal.Layers;
import io.sparsefold.encoder.internal.Penalties;
import io.sparsefold.encoder.internal.RunningLayer;
import io.sparsefold.models.internal.runtime.Layout;
import io.sparsefold.models.internal.runtime.Links;
import io.sparsefold.models.internal.runtime.Neighborhood;
import io.sparsefold.models.internal.runtime.Weights;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Gradients from a Deeplearning4j network in plain ND4J operations, on whatever backend it has. */
final class NetworkGradients implements Gradients {
  private final Layout layout;
  private final ComputationGraph network;

  NetworkGradients(Layout layout, Penalties penalties) {
    this.layout = layout;
    this.network =
        Layers.network(new Weights(layout, new float[layout.size()]), DataType.FLOAT, false);
    ((RunningLayer) network.getLayer(Layers.ENCODER)).penalize(penalties);
  }

  @Override
  public double squaredError(
      Weights weights,
      DenseMatrix rows,
      @Nullable Links links,
      SparseMatrix targets,
      float[] gradient,
      Run run) {
    Layers.assign(network.params(), weights.values());
    network.setInputs(inputs(layout, rows, links));
    network.setLabels(Nd4j.createFromArray(targets.toDense().array()));
    network.computeGradientAndScore();
    System.arraycopy(
        Layers.values(network.getFlattenedGradients()), 0, gradient, 0, gradient.length);
    return network.score() * rows.rows();
  }

  /** The network's inputs: the rows and, if it takes one, the second input. */
  static INDArray[] inputs(Layout layout, DenseMatrix rows, @Nullable Links links) {
    INDArray first = Nd4j.createFromArray(rows.array());
    if (!layout.neighbors()) {
      return new INDArray[] {first};
    }
    Neighborhood near = new Neighborhood(layout.atoms(), new Shrink(layout.atoms(), false));
    float[][] second = new float[rows.rows()][layout.neighborWidth()];
    for (int i = 0; i < second.length; i++) {
      near.gather(links, i);
      near.write(second[i], 0, second[i].length);
    }
    return new INDArray[] {first, Nd4j.createFromArray(second)};
  }
}
