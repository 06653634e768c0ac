package io.sparsefold.images.internal.restore;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.ExecutionContext;
import io.sparsefold.core.internal.Plane;
import io.sparsefold.core.internal.ThreadScratch;
import io.sparsefold.core.internal.kernels.Kernels;
import io.sparsefold.core.internal.kernels.PackedMatrix;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.Denoising;
import io.sparsefold.models.internal.runtime.Network;
import io.sparsefold.models.internal.runtime.Weights;
import java.util.Arrays;
import java.util.Objects;

/** Restores patches with an encoder and a decoder that were trained for it. */
final class NetworkRestorer extends PatchRestorer {

  private final int layers;
  private final float gain;

  private final PackedMatrix decoder;
  private final ThreadScratch<Network.Pass> passes;

  /** A restorer that multiplies patches by a gain, to bring their noise to the model's level. */
  NetworkRestorer(Model model, double gain) {
    super(
        model.patch(),
        Denoising.stride(model.patch()),
        Objects.requireNonNull(model.requireNetwork().denoising()).window());
    Network network = Network.of(Weights.of(model));
    this.layers = network.spec().layers();
    this.gain = (float) gain;

    this.decoder = PackedMatrix.of(model.dictionaryMatrix());
    this.passes = new ThreadScratch<>(network::pass);
  }

  /** The encoder makes other errors on a turned image, so the mean of the two is better. */
  @Override
  Plane restore(Plane plane, ExecutionContext context) {
    Plane whole = plane.interpolated();
    Plane restored = super.restore(whole, context.part(0, 0.5));
    Plane clockwise = super.restore(whole.turned(false, true, true), context.part(0.5, 1));
    float[] other = clockwise.turned(true, false, true).pixels();
    for (int i = 0; i < other.length; i++) {
      restored.pixels()[i] = (restored.pixels()[i] + other[i]) / 2;
    }
    return restored;
  }

  @Override
  float[] restore(float[][] patches) {
    float[] means = new float[patches.length];
    for (int i = 0; i < patches.length; i++) {
      means[i] = Plane.center(patches[i]);
      Kernels.scale(gain, patches[i], patches[i], patches[i].length);
    }
    DenseMatrix rows = DenseMatrix.of(patches);
    float[] decoded = new float[decoder.stride()];
    Network.Pass pass = passes.get();
    for (int from = 0; from < patches.length; from += Network.BLOCK) {
      int to = Math.min(patches.length, from + Network.BLOCK);
      pass.code(
          rows,
          from,
          to,
          layers,
          null,
          (code, row) -> {
            decoder.combine(code.atoms, code.values, code.count, decoded);
            Arrays.fill(patches[row], means[row]);
            Kernels.addScaled(1 / gain, decoded, patches[row], rows.columns());
          });
    }
    float[] weights = new float[patches.length];
    Arrays.fill(weights, 1);
    return weights;
  }
}
