package io.sparsefold.images.internal.restore;

import io.sparsefold.core.DenseMatrix;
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
final class NetworkRestorer implements PatchRestorer {
  private final int side;
  private final int layers;
  private final float gain;
  private final float[] window;
  private final PackedMatrix decoder;
  private final ThreadScratch<Network.Pass> passes;

  /** A restorer that multiplies patches by a gain, to bring their noise to the model's level. */
  NetworkRestorer(Model model, double gain) {
    Network network = Network.of(Weights.of(model));
    this.side = model.patch();
    this.layers = network.spec().layers();
    this.gain = (float) gain;
    this.window = Objects.requireNonNull(model.requireNetwork().denoising()).window();
    this.decoder = PackedMatrix.of(model.dictionaryMatrix());
    this.passes = new ThreadScratch<>(network::pass);
  }

  @Override
  public int side() {
    return side;
  }

  @Override
  public int stride() {
    return Denoising.stride(side);
  }

  @Override
  public float[] window() {
    return window;
  }

  @Override
  public float[] restore(float[][] patches) {
    float[] means = new float[patches.length];
    for (int i = 0; i < patches.length; i++) {
      means[i] = Plane.center(patches[i]);
      Kernels.scale(gain, patches[i], patches[i], window.length);
    }
    DenseMatrix rows = DenseMatrix.of(patches);
    float[] decoded = new float[decoder.stride()];
    float inverse = 1 / gain;
    for (int from = 0; from < patches.length; from += Network.BLOCK) {
      passes
          .get()
          .code(
              rows,
              from,
              Math.min(patches.length, from + Network.BLOCK),
              layers,
              null,
              (code, row) -> {
                decoder.combine(code.atoms, code.values, code.count, decoded);
                float[] patch = patches[row];
                float mean = means[row];
                for (int k = 0; k < patch.length; k++) {
                  patch[k] = mean + inverse * decoded[k];
                }
              });
    }
    float[] weights = new float[patches.length];
    Arrays.fill(weights, 1);
    return weights;
  }
}
