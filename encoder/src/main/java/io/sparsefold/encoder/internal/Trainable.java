package io.sparsefold.encoder.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.internal.deepsrsc.TrainableDeepSrsc;
import io.sparsefold.encoder.internal.fold.TrainableFold;
import io.sparsefold.encoder.internal.fused.FusedHelper;
import io.sparsefold.encoder.internal.lista.TrainableLista;
import io.sparsefold.encoder.internal.onnx.OnnxGraph;
import io.sparsefold.encoder.internal.onnx.OnnxValue;
import io.sparsefold.encoder.internal.shortlist.TrainableShortlist;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.internal.runtime.DenseWeights;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.tensor.Tensor;
import org.jspecify.annotations.Nullable;

/**
 * A kind of encoder, as far as training and export need to know it. Its other half is {@link
 * Architecture}.
 */
public interface Trainable {
  /** The description of a kind. */
  static Trainable of(EncoderKind kind) {
    return switch (kind) {
      case FOLD -> new TrainableFold();
      case LISTA -> new TrainableLista();
      case DEEP_SRSC -> new TrainableDeepSrsc();
      case SHORTLIST -> new TrainableShortlist();
    };
  }

  /**
   * An untrained network.
   *
   * @param contrast up to 1. Where many atoms are alike, a first layer may spread a row thinly over
   *     them all; thresholds and their steps must then be smaller by this factor
   */
  record Initialization(Weights weights, double contrast) {}

  /**
   * The units in which weights are measured.
   *
   * @param atomLength the root mean square length of the atoms as the network sees them
   * @param threshold the size of a typical threshold
   * @param batch the rows in a step
   */
  record Scales(double atomLength, double threshold, int batch) {}

  /** The settings that a trainer takes for it where none are given. */
  record Defaults(int layers, int epochs, boolean augments) {}

  /** Its defaults. */
  default Defaults defaults() {
    return new Defaults(6, 30, true);
  }

  /** What it sees of a row while it trains. */
  InputTransform.Kind inputs();

  /**
   * The weights to train from.
   *
   * @param rows typical inputs
   * @param unit the typical length of a true code
   */
  Initialization initialize(NetworkSpec spec, InputTransform inputs, DenseMatrix rows, double unit);

  /** The untrained weights, with what only a search can set fitted to a sample, sizes included. */
  default Weights calibrate(Weights start, TrainingBatch sample, ExecutionContext context) {
    return start;
  }

  /** Adam moves all weights about equally fast, so each has a step size in its own units. */
  Weights stepSizes(NetworkSpec spec, Scales scales);

  /** Whether its S is tied to its W in training, as S₀ − DW. */
  boolean tiesWeights();

  /**
   * The dense description of its codes, for a gradient.
   *
   * @param auxiliary what a trainer adds to the loss; null in a user's own network
   */
  default Tensor codes(
      DenseWeights weights,
      Tensor rows,
      @Nullable Tensor neighbors,
      @Nullable AuxiliaryLoss auxiliary) {
    return weights.spec().architecture().dense(weights, rows, neighbors);
  }

  /** Its forward and backward pass on the sparse CPU kernels, if it has one. */
  default @Nullable FusedHelper helper(NetworkSpec spec, AuxiliaryLoss auxiliary) {
    return null;
  }

  /**
   * What training minimises: the loss of its codes, unless the kind has an objective of its own.
   */
  TrainingObjective objective(NetworkSpec spec, Loss loss, AuxiliaryLoss auxiliary);

  /** Adds the operators from prepared rows to codes. */
  default OnnxValue export(
      OnnxGraph graph, Weights weights, Tensor rows, @Nullable Tensor neighbors) {
    DenseWeights known = DenseWeights.of(weights.spec(), Tensor.of(weights.values()));
    return graph.add(weights.spec().architecture().dense(known, rows, neighbors));
  }
}
