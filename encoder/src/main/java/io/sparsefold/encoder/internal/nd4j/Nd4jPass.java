package io.sparsefold.encoder.internal.nd4j;

import static org.nd4j.linalg.indexing.NDArrayIndex.all;
import static org.nd4j.linalg.indexing.NDArrayIndex.interval;

import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import java.util.Map;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** One batch's way through a network and back, in dense ND4J operations. */
public final class Nd4jPass {
  private final NetworkSpec spec;
  private final ParameterBlocks weights;
  private final INDArray rows;
  private final Nd4jCell cell;
  private final INDArray codes;

  /** Runs the forward pass on rows that are followed by their second input, if there is one. */
  public Nd4jPass(
      NetworkSpec spec, Map<String, INDArray> parameters, INDArray input, AuxiliaryLoss penalties) {
    this.spec = spec;
    this.weights = new ParameterBlocks(parameters);
    this.rows = columns(input, 0, spec.width());
    INDArray drive = rows.mmul(weights.get("W").transpose());
    INDArray zeros = Nd4j.zerosLike(drive);
    int end = spec.width() + spec.atoms();
    INDArray votes = spec.neighbors() ? columns(input, spec.width(), end) : zeros;
    INDArray mean = input.columns() > end ? columns(input, end, input.columns()) : zeros;
    this.cell =
        switch (spec.kind()) {
          case LISTA -> new Nd4jLista(spec, weights);
          case DEEP_SRSC -> new Nd4jDeepSrsc(spec, weights, votes);
          case FOLD -> new Nd4jFold(spec, weights, votes, mean, penalties);
        };
    this.codes = cell.forward(drive);
  }

  /** The last layer's codes. */
  public INDArray codes() {
    return codes;
  }

  /** Adds to the parameters' gradients, and returns the gradient of the input. */
  public INDArray backprop(INDArray codeGradient, Map<String, INDArray> gradientViews) {
    ParameterBlocks gradients = new ParameterBlocks(gradientViews);
    INDArray driveGradient = cell.backward(codeGradient, gradients);
    gradients.get("W").addi(driveGradient.transpose().mmul(rows));
    INDArray inputGradient =
        Nd4j.zeros(rows.dataType(), rows.rows(), spec.width() + spec.neighborWidth());
    inputGradient
        .get(all(), interval(0, spec.width()))
        .assign(driveGradient.mmul(weights.get("W")));
    return inputGradient;
  }

  private static INDArray columns(INDArray input, int from, int to) {
    return input.get(all(), interval(from, to)).dup('c');
  }
}
