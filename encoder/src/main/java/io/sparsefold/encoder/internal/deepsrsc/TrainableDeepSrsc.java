package io.sparsefold.encoder.internal.deepsrsc;

import io.sparsefold.encoder.DeepSrscLayer;
import io.sparsefold.encoder.UnrolledLayer;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.OnnxGraph;
import io.sparsefold.encoder.internal.TrainableIteration;
import io.sparsefold.encoder.internal.fused.FusedBackward;
import io.sparsefold.encoder.internal.fused.IterationBackward;
import io.sparsefold.encoder.internal.nd4j.Nd4jCell;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.deepsrsc.DeepSrscCell;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.UnrolledNetwork;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Training and export of {@link DeepSrscCell}. */
public final class TrainableDeepSrsc extends TrainableIteration {
  @Override
  public UnrolledLayer layer(NetworkSpec spec) {
    DeepSrscLayer layer = new DeepSrscLayer();
    layer.setLambda(spec.problem().lambda());
    layer.setGamma(spec.problem().gamma());
    return layer;
  }

  @Override
  protected void initializeCell(Weights weights, double lipschitz) {
    weights.fill("logL", Math.log(lipschitz));
  }

  @Override
  protected void cellStepSizes(Weights sizes, double threshold, double scalar) {
    sizes.fill("logL", scalar);
  }

  @Override
  protected Nd4jCell cell(
      NetworkSpec spec,
      ParameterBlocks weights,
      @Nullable INDArray neighbors,
      AuxiliaryLoss auxiliary) {
    return new Nd4jDeepSrsc(spec, weights, Objects.requireNonNull(neighbors));
  }

  /** The threshold is λ/L, and an ε depends on nothing. */
  @Override
  protected FusedBackward backward(UnrolledNetwork network, AuxiliaryLoss auxiliary) {
    return new IterationBackward(network) {
      @Override
      protected boolean throughThreshold(int atom, float value, float gradient) {
        DeepSrscCell cell = (DeepSrscCell) network.cell();
        boolean passed = cell.passes(value);
        if (passed) {
          cellGradient[0] += Math.copySign(cell.threshold(), value) * gradient;
        }
        return passed;
      }
    };
  }

  @Override
  protected void exportLayers(
      OnnxGraph graph, Weights weights, String drive, @Nullable String neighbors) {
    String votes = Objects.requireNonNull(neighbors);
    NetworkSpec spec = weights.spec();
    double lipschitz = StrictMath.exp(weights.matrix("logL").row(0)[0]);
    double threshold = spec.problem().lambda() / lipschitz;
    String zero = graph.constant(0);
    String ceiling = graph.constant(threshold);
    String against = graph.apply("Sqrt", graph.apply("Relu", votes));
    String barrier = graph.constant(Math.sqrt(2 * spec.problem().gamma() / lipschitz));
    String bar = graph.apply("Add", graph.apply("Mul", against, barrier), ceiling);
    String inFavor = graph.apply("Less", votes, zero);
    String otherwise = graph.apply("Where", inFavor, graph.constant(DeepSrscCell.EPSILON), zero);
    UnaryOperator<String> magnitude;
    UnaryOperator<String> shrinkage;
    if (spec.nonNegative()) {
      magnitude = v -> v;
      shrinkage = v -> ceiling;
    } else {
      String floor = graph.constant(-threshold);
      magnitude = v -> graph.apply("Abs", v);
      shrinkage = v -> graph.apply("Clip", v, floor, ceiling);
    }
    repeat(
        graph,
        weights,
        drive,
        v ->
            graph.apply(
                "Where",
                graph.apply("Greater", magnitude.apply(v), bar),
                graph.apply("Sub", v, shrinkage.apply(v)),
                otherwise));
  }
}
