package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.kernels.Shrink;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.Dl4jNetworks;
import io.sparsefold.encoder.internal.UnrolledLayerRuntime;
import io.sparsefold.models.internal.runtime.NeighborCodes;
import io.sparsefold.models.internal.runtime.Neighborhood;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Gradients from a Deeplearning4j network in plain ND4J operations, on whatever backend it has. */
final class Dl4jGradientBackend implements GradientBackend {
  private final NetworkSpec spec;
  private final ComputationGraph network;

  Dl4jGradientBackend(NetworkSpec spec, AuxiliaryLoss penalties) {
    this.spec = spec;
    this.network =
        Dl4jNetworks.network(new Weights(spec, new float[spec.size()]), DataType.FLOAT, false);
    ((UnrolledLayerRuntime) network.getLayer(Dl4jNetworks.ENCODER)).penalize(penalties);
  }

  @Override
  public double squaredError(
      Weights weights,
      DenseMatrix rows,
      @Nullable NeighborCodes links,
      SparseMatrix targets,
      float[] gradient,
      ExecutionContext context) {
    Dl4jNetworks.assign(network.params(), weights.values());
    network.setInputs(inputs(spec, rows, links));
    network.setLabels(Nd4j.createFromArray(targets.toDense().array()));
    network.computeGradientAndScore();
    System.arraycopy(
        Dl4jNetworks.values(network.getFlattenedGradients()), 0, gradient, 0, gradient.length);
    return network.score() * rows.rows();
  }

  /** The network's inputs: the rows and, if it takes one, the second input. */
  static INDArray[] inputs(NetworkSpec spec, DenseMatrix rows, @Nullable NeighborCodes links) {
    INDArray first = Nd4j.createFromArray(rows.array());
    if (!spec.neighbors()) {
      return new INDArray[] {first};
    }
    Neighborhood near = new Neighborhood(spec.atoms(), new Shrink(spec.atoms(), false));
    float[][] second = new float[rows.rows()][spec.neighborWidth()];
    for (int i = 0; i < second.length; i++) {
      near.gather(links, i);
      near.write(second[i], 0, second[i].length);
    }
    return new INDArray[] {first, Nd4j.createFromArray(second)};
  }
}
