package io.sparsefold.training.internal;

import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.core.internal.Run;
import io.sparsefold.core.internal.graph.Graph;
import io.sparsefold.encoder.internal.Penalties;
import io.sparsefold.models.internal.runtime.Layout;
import io.sparsefold.models.internal.runtime.Links;
import io.sparsefold.models.internal.runtime.NetworkCoder;
import io.sparsefold.models.internal.runtime.Unrolled;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** A network in training: its weights, and the steps that change them. */
final class Learner {
  /**
   * In a batch graph's training, every this-many-th row has no neighbours, as in the first pass.
   */
  private static final int ALONE = 4;

  private final Weights weights;
  private final Gradients gradients;
  private final Descent descent;
  private final float[] gradient;
  private long steps;

  /** An untrained network for a course, scaled to the true codes of a lesson. */
  Learner(Course course, Settings settings, Lesson sample, int batch, Run run) {
    Features features = course.features(settings.encoder());
    Layout layout =
        Layout.of(course.teacher(), settings.encoder(), settings.layers(), settings.graph())
            .withWidth(course.featureWidth());
    double energy = sample.energy();
    double unit = energy > 1e-30 ? Math.sqrt(energy) : 1;
    Start start = Start.of(layout, features, sample.rows(), unit);
    Penalties penalties = Penalties.like(sample.targets());
    // Among atoms that are alike, those that lose early would never pass a threshold again.
    this.gradients =
        Gradients.on(
            settings.device(),
            layout,
            start.contrast() < 1 ? penalties.withMisses() : penalties,
            run);
    this.weights = start.weights();
    this.descent =
        new Descent(
            settings.optimizer(),
            layout,
            features.of(features.original().atoms()),
            unit,
            start.contrast(),
            batch);
    this.gradient = new float[layout.size()];
  }

  Layout layout() {
    return weights.layout();
  }

  /** The network as it is now. */
  NetworkCoder coder() {
    return new NetworkCoder(new Unrolled(weights), layout().layers());
  }

  /** Learns from some of a lesson's rows, and returns their summed squared error. */
  double step(Lesson lesson, @Nullable Links links, int[] rows, double rate, Run run) {
    boolean batch = links != null && lesson.anchors() == null;
    IntPredicate alone = i -> batch && i % ALONE == (int) (steps % ALONE);
    SparseVector[] targets = new SparseVector[rows.length];
    Arrays.setAll(
        targets, i -> (alone.test(i) ? lesson.firstPass() : lesson.targets()).row(rows[i]));
    double error =
        gradients.squaredError(
            weights,
            lesson.rows().select(rows),
            links == null ? null : select(links, rows, alone),
            SparseMatrix.of(targets, layout().atoms()),
            gradient,
            run);
    descent.step(weights.values(), gradient, rows.length, steps++, rate, run);
    return error;
  }

  /** A copy of all that the next step depends on. */
  Snapshot snapshot() {
    return new Snapshot(weights.values().clone(), descent.moments(), steps);
  }

  /** Goes back to a snapshot. */
  void restore(Snapshot snapshot) {
    System.arraycopy(snapshot.weights(), 0, weights.values(), 0, gradient.length);
    descent.restore(snapshot.moments());
    steps = snapshot.steps();
  }

  private static Links select(Links links, int[] rows, IntPredicate alone) {
    Graph graph = new Graph(new int[rows.length][0], new float[rows.length][0]);
    for (int i = 0; i < rows.length; i++) {
      if (!alone.test(i)) {
        graph.neighbors()[i] = links.graph().neighbors()[rows[i]];
        graph.weights()[i] = links.graph().weights()[rows[i]];
      }
    }
    return new Links(graph, links.codes());
  }

  /** The weights, the optimiser's running means, and the number of steps taken. */
  record Snapshot(float[] weights, float[] moments, long steps) {}
}
