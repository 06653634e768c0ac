package io.sparsefold.encoder.internal.plain;

import static org.nd4j.linalg.indexing.NDArrayIndex.all;
import static org.nd4j.linalg.indexing.NDArrayIndex.interval;

import io.sparsefold.encoder.internal.Penalties;
import io.sparsefold.models.internal.runtime.Layout;
import java.util.Map;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** One batch's way through a network and back, in dense ND4J operations. */
public final class PlainPass {
  private final Layout layout;
  private final Blocks weights;
  private final INDArray rows;
  private final PlainCell cell;
  private final INDArray codes;

  /** Runs the forward pass on rows that are followed by their second input, if there is one. */
  public PlainPass(
      Layout layout, Map<String, INDArray> parameters, INDArray input, Penalties penalties) {
    this.layout = layout;
    this.weights = new Blocks(parameters);
    this.rows = columns(input, 0, layout.width());
    INDArray drive = rows.mmul(weights.get("W").transpose());
    INDArray zeros = Nd4j.zerosLike(drive);
    int end = layout.width() + layout.atoms();
    INDArray votes = layout.neighbors() ? columns(input, layout.width(), end) : zeros;
    INDArray mean = input.columns() > end ? columns(input, end, input.columns()) : zeros;
    this.cell =
        switch (layout.kind()) {
          case LISTA -> new PlainLista(layout, weights);
          case DEEP_SRSC -> new PlainDeepSrsc(layout, weights, votes);
          case FOLD -> new PlainFold(layout, weights, votes, mean, penalties);
        };
    this.codes = cell.forward(drive);
  }

  /** The last layer's codes. */
  public INDArray codes() {
    return codes;
  }

  /** Adds to the parameters' gradients, and returns the gradient of the input. */
  public INDArray backprop(INDArray codeGradient, Map<String, INDArray> gradientViews) {
    Blocks gradients = new Blocks(gradientViews);
    INDArray driveGradient = cell.backward(codeGradient, gradients);
    gradients.get("W").addi(driveGradient.transpose().mmul(rows));
    INDArray inputGradient =
        Nd4j.zeros(rows.dataType(), rows.rows(), layout.width() + layout.neighborWidth());
    inputGradient
        .get(all(), interval(0, layout.width()))
        .assign(driveGradient.mmul(weights.get("W")));
    return inputGradient;
  }

  private static INDArray columns(INDArray input, int from, int to) {
    return input.get(all(), interval(from, to)).dup('c');
  }
}
