package io.sparsefold.encoder.internal.shortlist;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.InputTransform;
import io.sparsefold.encoder.internal.Loss;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.encoder.internal.TrainingBatch;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.encoder.internal.onnx.OnnxGraph;
import io.sparsefold.encoder.internal.onnx.OnnxShortlist;
import io.sparsefold.encoder.internal.onnx.OnnxValue;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import io.sparsefold.models.internal.shortlist.ShortlistNetwork;
import io.sparsefold.models.internal.tensor.Tensor;
import org.jspecify.annotations.Nullable;

/** Training and export of {@link ShortlistNetwork}. */
public final class TrainableShortlist implements Trainable {
  /** A step size over a weight's own size. Tried on GloVe and WordNet with 2,048 atoms. */
  private static final double STEP = 3;

  @Override
  public Defaults defaults() {
    return new Defaults(4, 2, false); // The start is good, so more training gains next to nothing.
  }

  @Override
  public InputTransform.Kind inputs() {
    return InputTransform.Kind.WHOLE;
  }

  @Override
  public Initialization initialize(
      NetworkSpec spec, InputTransform inputs, DenseMatrix rows, double unit) {
    return new Initialization(ScorerInitializer.of(spec, inputs.original().atoms()), 1);
  }

  @Override
  public Weights calibrate(Weights start, TrainingBatch sample, ExecutionContext context) {
    return new ShortlistCalibration(start, sample.rows(), sample.targets(), context).run();
  }

  @Override
  public Weights stepSizes(NetworkSpec spec, Scales scales) {
    Weights sizes = Weights.zeros(spec);
    for (String name : new String[] {"P", "W"}) { // Their rows start with a length of about 1.
      sizes.fill(name, STEP / Math.sqrt(spec.block(name).columns()));
    }
    return sizes;
  }

  @Override
  public boolean tiesWeights() {
    return false;
  }

  @Override
  public TrainingObjective objective(NetworkSpec spec, Loss loss, AuxiliaryLoss auxiliary) {
    return new RankingObjective(spec);
  }

  /** The rounds need loops and selections, which only ONNX has. */
  @Override
  public OnnxValue export(
      OnnxGraph graph, Weights weights, Tensor rows, @Nullable Tensor neighbors) {
    return OnnxShortlist.add(graph, ShortlistNetwork.coder(weights), graph.add(rows));
  }
}
