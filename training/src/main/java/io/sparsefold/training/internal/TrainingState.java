package io.sparsefold.training.internal;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.encoder.internal.AuxiliaryLoss;
import io.sparsefold.encoder.internal.InputTransform;
import io.sparsefold.encoder.internal.SquaredError;
import io.sparsefold.encoder.internal.Trainable;
import io.sparsefold.encoder.internal.TrainingBatch;
import io.sparsefold.encoder.internal.TrainingObjective;
import io.sparsefold.models.internal.runtime.NeighborCodes;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** A network in training: its weights, and the steps that change them. */
final class TrainingState {
  /**
   * In a batch graph's training, every this-many-th row has no neighbours, as in the first pass.
   */
  private static final int ALONE = 4;

  private final Weights weights;
  private final TrainingObjective.Fused gradients;
  private final ParameterUpdater updater;
  private final float[] gradient;
  private long steps;

  /** An untrained network for a course, scaled to the true codes of a lesson. */
  TrainingState(
      DistillationDataset dataset,
      NetworkSpec spec,
      TrainerConfig settings,
      LabeledRows sample,
      int batch,
      ExecutionContext context) {
    InputTransform features = dataset.features(settings.encoder());
    Trainable kind = Trainable.of(spec.kind());
    double energy = sample.energy();
    double unit = energy > 1e-30 ? Math.sqrt(energy) : 1;
    Trainable.Initialization start = kind.initialize(spec, features, sample.rows(), unit);
    AuxiliaryLoss penalties = AuxiliaryLoss.like(sample.targets());
    // Among atoms that are alike, those that lose early would never pass a threshold again.
    this.gradients =
        GradientBackend.on(
            settings.device(),
            spec,
            kind.objective(
                spec,
                new SquaredError(),
                start.contrast() < 1 ? penalties.withMisses() : penalties),
            context);
    this.weights = start.weights();
    this.updater =
        new ParameterUpdater(
            settings.optimizer(),
            spec,
            features.of(features.original().atoms()),
            unit,
            start.contrast(),
            batch);
    this.gradient = new float[spec.size()];
  }

  NetworkSpec spec() {
    return weights.spec();
  }

  /** The network as it is now. */
  NetworkCoder coder() {
    return new NetworkCoder(weights);
  }

  /** Learns from some of a lesson's rows, and returns their summed squared error. */
  double step(
      LabeledRows labeled,
      @Nullable NeighborCodes links,
      int[] rows,
      double rate,
      ExecutionContext context) {
    boolean batch = links != null && labeled.anchors() == null;
    IntPredicate alone = i -> batch && i % ALONE == (int) (steps % ALONE);
    SparseVector[] targets = new SparseVector[rows.length];
    Arrays.setAll(
        targets, i -> (alone.test(i) ? labeled.firstPass() : labeled.targets()).row(rows[i]));
    Arrays.fill(gradient, 0);
    double error =
        gradients.gradient(
            weights,
            new TrainingBatch(
                labeled.rows().select(rows),
                links == null ? null : select(links, rows, alone),
                SparseMatrix.of(targets, spec().atoms())),
            gradient,
            context);
    updater.step(weights.values(), gradient, rows.length, steps++, rate, context);
    return error;
  }

  /** A copy of all that the next step depends on. */
  Snapshot snapshot() {
    return new Snapshot(weights.values().clone(), updater.moments(), steps);
  }

  /** Goes back to a snapshot. */
  void restore(Snapshot snapshot) {
    System.arraycopy(snapshot.weights(), 0, weights.values(), 0, gradient.length);
    updater.restore(snapshot.moments());
    steps = snapshot.steps();
  }

  private static NeighborCodes select(NeighborCodes links, int[] rows, IntPredicate alone) {
    Graph graph = new Graph(new int[rows.length][0], new float[rows.length][0]);
    for (int i = 0; i < rows.length; i++) {
      if (!alone.test(i)) {
        graph.neighbors()[i] = links.graph().neighbors()[rows[i]];
        graph.weights()[i] = links.graph().weights()[rows[i]];
      }
    }
    return new NeighborCodes(graph, links.codes());
  }

  /** The weights, the optimiser's running means, and the number of steps taken. */
  record Snapshot(float[] weights, float[] moments, long steps) {}
}
