package io.sparsefold.training.internal;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.Run;
import io.sparsefold.core.internal.kernels.Adam;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.internal.runtime.Gain;
import io.sparsefold.models.internal.runtime.Layout;
import io.sparsefold.training.Optimizer;
import java.util.Arrays;

/** Turns gradients into changes of the weights. */
final class Descent {
  private final Optimizer optimizer;
  private final Coupling coupling;
  private final float[] stepSizes;
  private final float energy;
  private final float[] moments;

  /**
   * A descent that has taken no step.
   *
   * @param atoms the atoms as the network sees them
   * @param unit the typical length of a true code
   */
  Descent(Optimizer optimizer, Layout layout, DenseMatrix atoms, double unit) {
    this.optimizer = optimizer;
    this.coupling = new Coupling(layout, atoms);
    this.stepSizes = stepSizes(layout, atoms, unit);
    this.energy = (float) (unit * unit);
    this.moments = new float[2 * layout.size()];
  }

  /** Takes a step against a gradient that was summed over so many rows, and uses the array up. */
  void step(float[] weights, float[] gradient, int rows, long stepsTaken, double rate, Run run) {
    if (optimizer == Optimizer.SGD) {
      Kernels.addScaled((float) (-rate / rows), gradient, weights, weights.length);
      return;
    }
    coupling.gather(gradient, run);
    Adam.update(gradient, 1 / (rows * energy), moments, stepSizes, stepsTaken, run);
    coupling.spread(gradient, run);
    Kernels.addScaled((float) -rate, gradient, weights, weights.length);
  }

  /** A copy of Adam's running means. */
  float[] moments() {
    return moments.clone();
  }

  /** Goes back to earlier running means. */
  void restore(float[] earlier) {
    System.arraycopy(earlier, 0, moments, 0, moments.length);
  }

  /** Adam moves every weight about equally fast, so each kind gets a size in its own units. */
  private static float[] stepSizes(Layout layout, DenseMatrix atoms, double unit) {
    double longest =
        Math.sqrt(
            Arrays.stream(atoms.array())
                .mapToDouble(a -> Kernels.dot(a, a, a.length))
                .average()
                .orElse(1));
    boolean fold = layout.kind() == EncoderKind.FOLD;
    float[] sizes = new float[layout.size()];
    for (Layout.Block block : layout.blocks()) {
      double size =
          switch (block.name()) {
            case "W" -> X.f("lw", 0.7) / Math.max(1e-20, longest);
            case "S" -> X.f("ls", 0.45);
            case "theta" -> X.f("lt", 0.5) * unit;
            default -> X.f("lg", 16);
          };
      Arrays.fill(sizes, block.offset(), block.row(block.rows()), (float) size);
    }
    for (int layer = 0; fold && layer < layout.layers(); layer++) {
      int gains = layout.block("gains").row(layer);
      sizes[gains + Gain.PEAK.column] *= 0.5f;
      for (Gain threshold : new Gain[] {Gain.FLOOR, Gain.AGAINST, Gain.FOR}) {
        sizes[gains + threshold.column] *= (float) (0.2 * unit);
      }
    }
    return sizes;
  }
}
