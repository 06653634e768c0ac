package io.sparsefold.encoder.internal;

import io.sparsefold.encoder.internal.fused.FusedBackward;
import io.sparsefold.encoder.internal.fused.FusedHelper;
import io.sparsefold.encoder.internal.nd4j.Nd4jCell;
import io.sparsefold.encoder.internal.nd4j.Nd4jPass;
import io.sparsefold.encoder.internal.nd4j.Ops;
import io.sparsefold.encoder.internal.nd4j.ParameterBlocks;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.UnrolledNetwork;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** What the kinds that repeat z ← cell(xW, zS) have in common. */
public abstract class TrainableUnrolled implements Trainable {
  // Adam's step sizes, as multiples of the learning rate. They date from the work on USPS.
  private static final double INPUT_STEP = 0.7;
  private static final double RECURRENT_STEP = 0.45;
  private static final double SCALAR_STEP = 70;
  private static final double SCALAR_STEP_BATCH = 512;

  /** The layers in ND4J operations, for one batch. */
  protected abstract Nd4jCell cell(
      NetworkSpec spec,
      ParameterBlocks weights,
      @Nullable INDArray neighbors,
      AuxiliaryLoss auxiliary);

  /** The backward pass through the layers on the CPU kernels. */
  protected abstract FusedBackward backward(UnrolledNetwork network, AuxiliaryLoss auxiliary);

  /** Sets the step sizes of the cell's own weights, given the size that suits a scalar. */
  protected abstract void cellStepSizes(Weights sizes, double threshold, double scalar);

  /** Adds the layers as ONNX operators, given xW. */
  protected abstract void exportLayers(
      OnnxGraph graph, Weights weights, String drive, @Nullable String neighbors);

  /** A scalar learns from every row, and so can move far faster, the more so in a large batch. */
  @Override
  public final Weights stepSizes(NetworkSpec spec, Scales scales) {
    Weights sizes = Weights.zeros(spec);
    sizes.fill("W", INPUT_STEP / Math.max(1e-20, scales.atomLength()));
    sizes.fill("S", RECURRENT_STEP);
    double scalar = SCALAR_STEP * Math.sqrt(Math.min(1, scales.batch() / SCALAR_STEP_BATCH));
    cellStepSizes(sizes, scales.threshold(), scalar);
    return sizes;
  }

  @Override
  public final boolean tiesWeights() {
    return true;
  }

  @Override
  public final Nd4jPass forward(
      NetworkSpec spec,
      ParameterBlocks weights,
      INDArray rows,
      @Nullable INDArray neighbors,
      AuxiliaryLoss auxiliary) {
    Nd4jCell cell = cell(spec, weights, neighbors, auxiliary);
    INDArray codes = cell.forward(Ops.product(rows, weights.get("W"), Ops.Transpose.RIGHT));
    return new Nd4jPass() {
      @Override
      public INDArray codes() {
        return codes;
      }

      @Override
      public Supplier<INDArray> backward(INDArray codeGradient, ParameterBlocks gradients) {
        INDArray driveGradient = cell.backward(codeGradient, gradients);
        Ops.addProduct(1, driveGradient, rows, Ops.Transpose.LEFT, gradients.get("W"));
        return () -> Ops.product(driveGradient, weights.get("W"), Ops.Transpose.NONE);
      }
    };
  }

  @Override
  public final FusedHelper helper(NetworkSpec spec, AuxiliaryLoss auxiliary) {
    return new FusedHelper(spec, network -> backward(network, auxiliary));
  }

  @Override
  public final void export(
      OnnxGraph graph, Weights weights, String rows, @Nullable String neighbors) {
    String input = graph.constant(weights.matrix("W").array());
    exportLayers(graph, weights, graph.apply("Gemm", Map.of("transB", 1), rows, input), neighbors);
  }
}
